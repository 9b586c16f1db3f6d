/** AT&T's names for the sign extensions. GNU's Intel syntax takes them too, and NASM's explains them. */
export const ATT_NAMES: Readonly<Record<string, string>> = {
  cbtw: "cbw",
  cwtl: "cwde",
  cltq: "cdqe",
  cwtd: "cwd",
  cltd: "cdq",
  cqto: "cqo",
};

import type { Extension, Row } from "../row.js";

const atomic = (prefix: string): Row[] => [["mY, rY", "MR", `${prefix} 0F 38 FC /r`]];

export const raoInt: Extension = {
  title: "RAO-INT: remote atomic operations",
  feature: "RAO-INT",
  table: () => ({
    aadd: atomic("NP"),
    aand: atomic("66"),
    aor: atomic("F2"),
    axor: atomic("F3"),
  }),
};

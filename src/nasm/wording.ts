import type { AbsoluteAddress, Wording } from "../object/conventions.js";

function positionIndependenceHelp({ name: given, isInCode, isNarrow, hasRelativeAddresses }: AbsoluteAddress): string {
  const name = given || "$";
  if (!isInCode) {
    if (isNarrow) return `store all 64 bits with \`dq\`, or a distance: \`dd ${name} - $\``;
    return `move it to a writable section, such as \`section .data.rel.ro write\`, or store a distance: \`dd ${name} - $\``;
  }
  if (!hasRelativeAddresses) return `reach it from the GOT's address: \`[ebx + ${name} wrt ..gotoff]\``;
  return `take its address with \`lea rax, [rel ${name}]\`; in a table, store a distance: \`dd ${name} - $\``;
}

export const NASM_WORDING: Wording = {
  exportDirective: "global",
  reserveDirective: "resb",
  codeSectionHelp: (attribute) =>
    `go back to \`section .text\`, or add \`${attribute}\` to the section's first declaration`,
  modifier: (name) => `wrt ..${name}`,
  positionIndependenceHelp,
};

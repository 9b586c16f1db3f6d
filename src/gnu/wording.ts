import type { AbsoluteAddress, Wording } from "../object/conventions.js";

function positionIndependenceHelp({ name: given, isInCode, hasRelativeAddresses }: AbsoluteAddress): string {
  const name = given || ".";
  if (!isInCode) {
    return `store the whole address in a writable section, such as \`.data.rel.ro\`, or a distance: \`.long ${name} - .\``;
  }
  if (!hasRelativeAddresses) return `reach it from the GOT's address: \`[ebx + ${name}@GOTOFF]\``;
  return `write \`[rip + ${name}]\`; to index it or take its address, use \`lea rax, [rip + ${name}]\``;
}

export const GNU_WORDING: Wording = {
  exportDirective: ".globl",
  reserveDirective: ".zero",
  codeSectionHelp: () => 'go back to `.text`, or give the section the flags `"ax"`',
  modifier: (name) => `@${name.toUpperCase()}`,
  positionIndependenceHelp,
};

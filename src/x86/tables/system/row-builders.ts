import type { Row } from "../row.js";

/** An instruction without operands. */
export const bare = (opcode: string, flags?: string): Row[] => [["", "ZO", opcode, flags]];

/** An instruction whose one operand is an address or a structure, for which no size keyword is wrong. */
export const memory = (opcode: string, flags?: string): Row[] => [["m", "M", opcode, flags]];

/** An instruction that reads an address from rAX. Naming that register, and then the `others`, sets the address size. */
export const addressedBy = (others: string, opcode: string, flags = ""): Row[] => [
  ["", "ZO", opcode, `${flags} reads=rax`],
  [`ax|eax|rax${others}`, "ZO", `a16|a32|a64 ${opcode}`, `${flags} access=r`],
];

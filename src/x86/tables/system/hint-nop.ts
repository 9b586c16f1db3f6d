import { type Extension, hex, type Row, type Table } from "../row.js";

/** Opcodes 0F 18 to 0F 1F do nothing until an extension claims one. Their 64 digits are numbered in order. */
function numbered(): Table {
  const table: Record<string, Row[]> = {};
  for (let n = 0; n < 64; n++) table[`hint_nop${n}`] = [["r/mV", "M", `0F ${hex(0x18 + (n >> 3))} /${n & 7}`]];
  // In this spelling the first operand is the opcode, and a register gives the digit.
  table.hint_nop = [];
  for (let opcode = 0x18; opcode < 0x20; opcode++)
    table.hint_nop.push([`${opcode}, rV, r/mV`, "RM", `0F ${hex(opcode)} /r`]);
  return table;
}

export const hintNop: Extension = {
  title: "Reserved hinting no-ops",
  feature: "P6 access=-,-,-",
  table: numbered,
};

import { type Extension, hex, type Row, type Table } from "../row.js";

/** Opcodes 0F 18 to 0F 1F do nothing until an extension claims one. Their 64 digits are numbered in order. */
function numbered(): Table {
  const table: Record<string, Row[]> = {};
  for (let n = 0; n < 64; n++) table[`hint_nop${n}`] = [["r/mV", "M", `0F ${hex(0x18 + (n >> 3))} /${n & 7}`]];
  return table;
}

export const hintNop: Extension = {
  title: "Reserved hinting no-ops",
  feature: "P6",
  table: numbered,
};

import type { Row, Table } from "../row.js";

/** The instructions of opcodes 00 to 3F and 80 to 83, indexed by their ModRM digit (`/0` to `/7`). */
export const ARITHMETIC: readonly string[] = ["add", "or", "adc", "sbb", "and", "sub", "xor", "cmp"];

/** The instructions of opcodes C0, C1 and D0 to D3, with their digits. */
export const SHIFTS: Readonly<Record<string, number>> = {
  rol: 0,
  ror: 1,
  rcl: 2,
  rcr: 3,
  shl: 4,
  sal: 4,
  shr: 5,
  sar: 7,
};

/** Builds a table of instructions that differ in their ModRM digit. In a list, a name's index is its digit. */
export function byDigit(
  names: readonly string[] | Readonly<Record<string, number>>,
  rows: (digit: number, name: string) => readonly Row[],
): Table {
  const table: Record<string, readonly Row[]> = {};
  const entries = Array.isArray(names) ? names.map((name, digit) => [name, digit]) : Object.entries(names);
  for (const [name, digit] of entries) table[name] = rows(digit, name);
  return table;
}

/** A stack instruction with a suffix for each operand size; the bare mnemonic has the mode's own. */
export function suffixed(name: string, shared: string, rows: readonly Row[]): Table {
  const sized = (size: string, flags: string): Row[] =>
    rows.map(([operands, encoding, opcode]) => [operands, encoding, size + opcode, `${shared} ${flags}`]);
  return {
    [name]: sized("o16|o32|d64 ", "native fixed-word |no64|"),
    [`${name}w`]: sized("o16 ", ""),
    [`${name}d`]: sized("o32 ", "no64"),
    [`${name}q`]: sized("d64 ", ""),
  };
}

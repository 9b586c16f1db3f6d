import { hex, type Row, type Table } from "../row.js";

/** The type of a vector's elements, and what it changes in a row. */
export interface Element {
  /** The suffix that stands for it in mnemonics. */
  readonly name: string;
  readonly bits: number;
  /** The mandatory prefix of its arithmetic. */
  readonly prefix: string;
  /** EVEX.W, which mostly tells the two types that share an opcode apart. */
  readonly w: string;
  /** The notation of its EVEX broadcast. It is empty for bytes, words and scalars, which have none. */
  readonly broadcast: string;
}

export const B16 = "/m16bcst";
export const B32 = "/m32bcst";
export const B64 = "/m64bcst";

export const BYTE: Element = { name: "b", bits: 8, prefix: "66", w: "W0", broadcast: "" };
export const WORD: Element = { name: "w", bits: 16, prefix: "66", w: "W1", broadcast: "" };
export const DWORD: Element = { name: "d", bits: 32, prefix: "66", w: "W0", broadcast: B32 };
export const QWORD: Element = { name: "q", bits: 64, prefix: "66", w: "W1", broadcast: B64 };
export const PH: Element = { name: "ph", bits: 16, prefix: "NP", w: "W0", broadcast: B16 };
export const PS: Element = { name: "ps", bits: 32, prefix: "NP", w: "W0", broadcast: B32 };
export const PD: Element = { name: "pd", bits: 64, prefix: "66", w: "W1", broadcast: B64 };
export const SH: Element = { name: "sh", bits: 16, prefix: "F3", w: "W0", broadcast: "" };
export const SS: Element = { name: "ss", bits: 32, prefix: "F3", w: "W0", broadcast: "" };
export const SD: Element = { name: "sd", bits: 64, prefix: "F2", w: "W1", broadcast: "" };

/** Opcodes by mnemonic, for instructions that differ in nothing else. */
export type Opcodes = Readonly<Record<string, string>>;

export function each(opcodes: Opcodes, rows: (opcode: string) => readonly Row[], namePrefix = ""): Table {
  const table: Record<string, readonly Row[]> = {};
  for (const name in opcodes) table[namePrefix + name] = rows(opcodes[name]);
  return table;
}

/**
 * A table for each member, whose name stands in for the first `*` of the mnemonics: `vadd*` gives `vaddps` and
 * `vaddpd`. No two members may give the same mnemonic.
 */
export function family<Member extends { readonly name: string }>(
  members: readonly Member[],
  table: (member: Member, position: number) => Table,
): Table {
  const named: Record<string, readonly Row[]> = {};
  for (let position = 0; position < members.length; position++) {
    const member = members[position];
    const patterns = table(member, position);
    for (const pattern in patterns) named[pattern.replace("*", member.name)] = patterns[pattern];
  }
  return named;
}

/** The opcode byte `step` places after `opcode`. */
export const plus = (opcode: string, step: number): string => hex(Number.parseInt(opcode, 16) + step);

/** Adds a last, 8-bit immediate operand. */
export function withImmediate(rows: readonly Row[]): Row[] {
  return rows.map((row) => [`${row[0]}, imm8`, `${row[1]}I`, `${row[2]} ib`, row[3]]);
}

/** Makes a pseudo-op, whose mnemonic gives the immediate. */
export function withFixedImmediate(value: number, rows: readonly Row[]): Row[] {
  return rows.map((row) => [row[0], row[1], `${row[2]} ${hex(value)}`, row[3] ? `${row[3]} alias` : "alias"]);
}

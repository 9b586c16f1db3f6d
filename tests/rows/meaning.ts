import type { Bits } from "../../src/settings/settings.js";
import type { Form } from "../../src/x86/form.js";
import { equivalents, speltOut } from "./equivalents.js";
import type { Argument, MemoryArgument, Statement } from "./statement.js";
import { meaningOf } from "./synonyms.js";

/** An instruction as a disassembler reads it. Only iced-x86 gives the optional facts. */
export interface Reading extends Statement {
  operands: (Argument & { implicit?: boolean })[];
  /** In bits; 0 where the instruction has none. */
  operandSize?: number;
  addressSize?: number;
  features?: string[];
}

const registerBits = (name: string): number =>
  name.startsWith("e") || name.endsWith("d") ? 32 : name.startsWith("r") ? 64 : 16;

function addressBits({ base, index }: MemoryArgument, bits: Bits): number {
  const name = base ?? (index?.includes("mm") ? undefined : index);
  return name === undefined ? bits : registerBits(name);
}

function sameMemory(written: MemoryArgument, read: MemoryArgument, bits: Bits): boolean {
  const size = written.keywords?.includes("far") && written.size ? written.size + 2 : written.size;
  return (
    written.segment === read.segment &&
    written.base === read.base &&
    written.index === read.index &&
    (!written.index || written.scale === read.scale) &&
    BigInt.asUintN(addressBits(written, bits), written.displacement - read.displacement) === 0n &&
    written.broadcast === read.broadcast &&
    (!size || !read.size || size === read.size)
  );
}

/** A disassembler may show an immediate as signed or unsigned, at the width of the field or of the operation. */
function sameValue(written: bigint, read: bigint, width: number): boolean {
  return written === read || BigInt.asUintN(width, written - read) === 0n;
}

function sameOperand(written: Argument, read: Argument, bits: Bits, width: number): boolean {
  if (written.kind === "register") return read.kind === "register" && written.name === read.name;
  if (written.kind === "memory") return read.kind === "memory" && sameMemory(written, read, bits);
  return read.kind === written.kind && sameValue(written.value, read.value, width);
}

/** The width to which the processor extends an immediate. */
function immediateWidth(form: Form, position: number): number {
  const wanted = form.operands[position];
  if (!wanted) return 8;
  return wanted.text.includes("S") || wanted.text.includes("U")
    ? form.opcode.operandSize || 64
    : wanted.immediateSize * 8 || 8;
}

function withImmediate({ mnemonic, operands }: Reading): Reading["operands"] {
  const { immediate } = meaningOf(mnemonic);
  return immediate === undefined ? operands : [...operands, { kind: "immediate", value: BigInt(immediate) }];
}

/** Either side may have operands that the opcode implies, and a shorthand leaves out a repeated register. */
function sameOperands(statement: Statement, reading: Reading, form: Form, bits: Bits): boolean {
  const written = withImmediate(statement);
  const read = withImmediate(reading);
  const from = (w: number, r: number): boolean => {
    if (w === written.length && r === read.length) return true;
    if (written[w] && read[r] && sameOperand(written[w], read[r], bits, immediateWidth(form, w)) && from(w + 1, r + 1))
      return true;
    if (written.length - w > read.length - r) return form.operands[w]?.fixed !== undefined && from(w + 1, r);
    if (written.length - w === read.length - r) return false;
    const repeats =
      form.shorthand && r > 0 && read[r].kind === "register" && sameOperand(read[r], read[r - 1], bits, 8);
    return (read[r].implicit || repeats) && from(w, r + 1);
  };
  return from(0, 0);
}

const effects = ({ prefixes }: Statement): string =>
  prefixes
    .filter((each) => ["lock", "{nf}", "{zu}"].includes(each))
    .sort()
    .join();

function sameSizes(statement: Statement, reading: Reading, bits: Bits): boolean {
  const named = meaningOf(statement.mnemonic);
  const prefix = statement.prefixes.find((each) => /^o\d/.test(each));
  const operandSize = prefix ? Number(prefix.slice(1)) : named.operandSize;
  // These name the register that holds an address only to give its size.
  const [first] = statement.operands;
  const addressed =
    first?.kind === "register" && /^(monitorx?|clzero|invlpga|vm(run|load|save))$/.test(statement.mnemonic);
  const addressSize = addressed ? registerBits(first.name) : named.addressSize;
  const equal = (written?: number, read?: number): boolean =>
    !written || read === undefined || written === (read || bits);
  return equal(operandSize, reading.operandSize) && equal(addressSize, reading.addressSize);
}

/** Whether a disassembler read what was written. `form` says only which operands may be implied. */
export function sameMeaning(written: Statement, read: Reading, form: Form, bits: Bits): boolean {
  if (agree(written, read, form, bits)) return true;
  const reading = speltOut(read);
  return equivalents(speltOut(written)).some((statement) => agree(statement, reading, form, bits));
}

function agree(statement: Statement, reading: Reading, form: Form, bits: Bits): boolean {
  return (
    meaningOf(statement.mnemonic).mnemonic === meaningOf(reading.mnemonic).mnemonic &&
    statement.mask === reading.mask &&
    !statement.zeroing === !reading.zeroing &&
    statement.rounding === reading.rounding &&
    effects(statement) === effects(reading) &&
    sameSizes(statement, reading, bits) &&
    sameOperands(statement, reading, form, bits)
  );
}

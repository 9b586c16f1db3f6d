import type { Int } from "../../primitives/integer.js";
import { type FormOperand, ImmediateKind, MemoryKind } from "../form.js";
import { type Operand, OperandKind } from "../instruction.js";
import { isVector, type Register } from "../registers.js";

const SIZE_KEYWORDS: Readonly<Record<number, string>> = {
  1: "byte",
  2: "word",
  4: "dword",
  6: "fword",
  8: "qword",
  10: "tword",
  16: "oword",
  32: "yword",
  64: "zword",
};

const GNU_SIZE_KEYWORDS: Readonly<Record<number, string>> = {
  10: "tbyte",
  16: "xmmword",
  32: "ymmword",
  64: "zmmword",
};

export function sizeKeyword(bytes: number, withPtr = false): string {
  return withPtr ? `${GNU_SIZE_KEYWORDS[bytes] ?? SIZE_KEYWORDS[bytes]} ptr` : SIZE_KEYWORDS[bytes];
}

/** How messages describe a register, indexed by `RegisterClass`. */
const CLASS_PHRASES = [
  "an 8-bit register",
  "a 16-bit register",
  "a 32-bit register",
  "a 64-bit register",
  "a segment register",
  "a control register",
  "a debug register",
  "a test register",
  "an x87 register",
  "an MMX register",
  "a mask register",
  "a bound register",
  "a tile register",
  "an xmm register",
  "a ymm register",
  "a zmm register",
];

/** Joins the choices as "a, b or c", leaving out repeats. */
export function either(choices: readonly string[], conjunction = "or"): string {
  const distinct = [...new Set(choices)];
  const last = distinct.pop() ?? "";
  return distinct.length === 0 ? last : `${distinct.join(", ")} ${conjunction} ${last}`;
}

/** Like `either`, but drops the sizes from a long list. */
export function summarize(phrases: readonly string[]): string {
  if (new Set(phrases).size <= 3) return either(phrases);
  const general = (phrase: string): string =>
    phrase.replace(/^an? \d+-bit register$/, "a general register").replace(/^\d+-bit memory$/, "memory");
  return either(phrases.map(general));
}

export function formatValue(value: Int): string {
  if (value > -4096 && value < 4096) return String(value);
  return value < 0 ? `-0x${(-value).toString(16)}` : `0x${value.toString(16)}`;
}

/** Describes an operand as it was written, such as "a 32-bit register". */
export function describeOperand(operand: Operand): string {
  if (operand.kind === OperandKind.Register) return CLASS_PHRASES[(operand.register as Register).class];
  if (operand.kind === OperandKind.Immediate) return "an immediate";
  if (operand.broadcast !== 0) return "a broadcast";
  const vector = [operand.index, operand.register].find((each) => each !== undefined && isVector(each.class));
  const memory = operand.size === 0 ? "memory" : `${operand.size * 8}-bit memory`;
  return vector === undefined ? memory : `${memory} indexed by ${CLASS_PHRASES[vector.class]}`;
}

function describeMemory({ memory, memorySize, vectorIndex }: FormOperand): string {
  if (vectorIndex !== undefined) return `${memorySize * 8}-bit memory indexed by ${CLASS_PHRASES[vectorIndex]}`;
  if (memory === MemoryKind.Far) return "`far` memory";
  if (memory === MemoryKind.Offset) return "an address without registers";
  return memorySize === 0 ? "memory" : `${memorySize * 8}-bit memory`;
}

/** Describes each thing that a form's operand may be. */
export function describeWanted(wanted: FormOperand): string[] {
  if (wanted.fixed !== undefined) return [`\`${wanted.fixed.name}\``];
  if (wanted.immediate === ImmediateKind.Literal && wanted.literal !== 1) return [wanted.text];
  if (wanted.immediate === ImmediateKind.Relative) return ["a label"];
  if (wanted.immediate !== ImmediateKind.None) return ["an immediate"];
  const registers = wanted.registers.map((kind) => CLASS_PHRASES[kind]);
  return wanted.memory === MemoryKind.None ? registers : [...registers, describeMemory(wanted)];
}

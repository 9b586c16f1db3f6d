// GNU's syntax can give an operand's size by a suffix, or count it otherwise than the instruction tables do. These
// functions convert such sizes.

import { type Instruction, type Operand, OperandKind } from "../x86/instruction.js";
import { addPrefix, Prefix } from "../x86/prefixes.js";
import { isGeneral, isVector, type Register } from "../x86/registers.js";
import { badOperand } from "./operands.js";

/** The size in bytes that each suffix of a mnemonic stands for. */
export const SUFFIX_SIZES: Readonly<Record<string, number>> = { b: 1, w: 2, d: 4, l: 4, q: 8, t: 10 };

export const isRegister = (operand: Operand): boolean => operand.kind === OperandKind.Register;
export const isGeneralRegister = (operand: Operand): boolean =>
  isRegister(operand) && isGeneral((operand.register as Register).class);
export const operandsOf = ({ operands, count }: Instruction): Operand[] => operands.slice(0, count);

export function withPrefix(instruction: Instruction, prefix: Prefix): void {
  instruction.prefixes = addPrefix(instruction.prefixes, prefix);
}

/** Applies an operand size that a suffix or an immediate's `ptr` gave. */
export function applySize(instruction: Instruction, size: number, bits: number): void {
  const operands = operandsOf(instruction);
  const [first] = operands;
  const sized = operands.find((each) => each.kind === OperandKind.Memory) ?? operands.find(isGeneralRegister);
  const own =
    first !== undefined && isGeneralRegister(first) ? first.register?.size : sized?.size || sized?.register?.size;
  if (sized?.kind === OperandKind.Memory && sized.size === 0 && !isGeneralRegister(first)) sized.size = size;
  else if (sized === undefined && size === (bits === 16 ? 4 : 2))
    withPrefix(instruction, size === 2 ? Prefix.O16 : Prefix.O32);
  else if (size !== (own ?? bits / 8))
    throw badOperand(0, `this operand does not go with an operand size of ${8 * size} bits`);
}

/** Gives a size to one operand if it is memory with none, and otherwise checks that it has that size. */
export function sizeOperand(instruction: Instruction, index: number, size: number): void {
  if (index < 0 || index >= instruction.count) return;
  const operand = instruction.operands[index];
  if (operand.kind === OperandKind.Memory && operand.size === 0) operand.size = size;
  else if (size !== (isRegister(operand) ? operand.register?.size : operand.size)) {
    throw badOperand(index, `this operand must have ${8 * size} bits`);
  }
}

/** The tables take the smaller size for a source in memory that has none, as NASM does. GNU as does not guess. */
export function requireSourceSize({ operands, count, mnemonic }: Instruction, choices: string): void {
  const source = operands[count - 1];
  if (source?.kind !== OperandKind.Memory || source.size !== 0) return;
  throw badOperand(
    count - 1,
    `\`${mnemonic?.name}\` needs the size of its memory operand`,
    `write ${choices} before it`,
  );
}

/** The tables size a gather's or scatter's memory by one element. LLVM up to 19 sizes it by all of them together. */
export function acceptTotalSize(instruction: Instruction, indexSize: number, elementSize: number): void {
  const operands = operandsOf(instruction);
  const memory = operands.find(({ kind }) => kind === OperandKind.Memory);
  const data = operands.find(isRegister)?.register;
  const index = [memory?.index, memory?.register].find((each) => each !== undefined && isVector(each.class));
  if (memory === undefined || data === undefined || index === undefined) return;
  const elements = Math.min(index.size / indexSize, data.size / elementSize);
  if (memory.size === elements * elementSize) memory.size = elementSize;
}

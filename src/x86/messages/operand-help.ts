import type { Code } from "../../diagnostics/catalogue/index.js";
import { type Details, Problem } from "../../diagnostics/problem.js";
import { type FormOperand, MemoryKind } from "../form.js";
import { type Instruction, type Operand, OperandKind, ValueKind } from "../instruction.js";
import { isGeneral, registersOf } from "../registers.js";
import { sizeKeyword } from "./words.js";

/** What to do about a wrong operand. */
export interface OperandHelp {
  readonly text: string;
  /** The same help as corrected code in NASM's syntax, given the operands as they were written. */
  readonly rewrite?: (written: readonly string[]) => string;
}

/** A problem with one operand. A front end that has the line's text can call `rewrite` to show corrected code. */
export class OperandProblem extends Problem {
  constructor(
    code: Code,
    message: string,
    details: Details,
    readonly rewrite: (written: readonly string[]) => string | undefined,
  ) {
    super(code, message, details);
  }
}

/** The operand that does not fit, with what the nearest forms take in its place. */
interface WrongOperand {
  readonly name: string;
  readonly operands: readonly Operand[];
  readonly position: number;
  readonly wanted: readonly FormOperand[];
}

const quoted = (name: string, operands: readonly string[]): string => `\`${name} ${operands.join(", ")}\``;

function twoMemoryOperands({ name, operands }: WrongOperand, bits: number): OperandHelp {
  const text = "only one operand can be memory: load the other into a register first";
  const size = operands[0].size || operands[1].size || (bits === 16 ? 2 : 4);
  const takesMemoryFirst = /^(?:mov|ad[cd]|sbb|sub|and|x?or|cmp|test)$/.test(name);
  if (!takesMemoryFirst || operands.length !== 2 || ![1, 2, 4, 8].includes(size)) return { text };
  // The register must not be one that the destination's address still needs.
  const taken = [operands[0].register?.number, operands[0].index?.number];
  const spare = registersOf(Math.log2(size)).find(({ number }) => !taken.includes(number))?.name ?? "";
  return {
    text,
    rewrite: ([to, from]) =>
      `only one operand can be memory: go through a register, as in ${quoted("mov", [spare, from])} and then ${quoted(name, [to, spare])}`,
  };
}

function missingBrackets({ name, operands, position, wanted }: WrongOperand): OperandHelp {
  const sizes = [...new Set(wanted.filter(({ memory }) => memory !== MemoryKind.None).map((each) => each.memorySize))];
  const needsSize = sizes.length > 1 && operands[position].size === 0;
  const size = needsSize ? `${sizeKeyword(sizes.includes(4) ? 4 : Math.max(...sizes))} ` : "";
  const lead = "a bare name is an address; for the memory there, write";
  // A name that is defined further down may yet prove to be a constant.
  const mayBeNumber = name === "cmp" && operands[position].valueKind === ValueKind.Unknown;
  const otherwise = mayBeNumber ? "; if it is a constant, swap the operands, and the condition that follows" : "";
  return {
    text: `${lead} it in brackets${otherwise}`,
    rewrite: (written) => {
      const inBrackets = written[position].replace(/^((?:byte|[dqtoyz]?word)\s+)?(.*)$/is, `$1${size}[$2]`);
      const line = written.map((each, i) => (i === position ? inBrackets : each));
      return `${lead} ${quoted(name, line)}${needsSize ? ", with the size that it has" : ""}${otherwise}`;
    },
  };
}

function numberFirst({ name, operands }: WrongOperand): OperandHelp {
  if (operands[1].kind === OperandKind.Immediate) {
    return { text: "the first operand must be a register, or memory in brackets" };
  }
  const isPair = operands.length === 2;
  const size = operands[1].kind === OperandKind.Memory && operands[1].size === 0 ? "dword " : "";
  const swapped = (written: readonly string[]): string => quoted(name, [size + written[1], written[0]]);
  if (name === "cmp" && isPair) {
    const condition = "and the condition that follows: `jl` with `jg`, `jb` with `ja`";
    return {
      text: `a number comes second: swap the operands, ${condition}`,
      rewrite: (written) => `a number comes second: swap the operands, as in ${swapped(written)}, ${condition}`,
    };
  }
  if (name === "test" && isPair) {
    const text = "a number comes second: swap the operands";
    return { text, rewrite: (written) => `${text}, as in ${swapped(written)}` };
  }
  const brackets = "to mean the memory at an address, write it in brackets";
  const canSwap = isPair && /^(?:mov|ad[cd]|sbb|sub|and|x?or|imul|s[ah][lr]|r[co][lr])$/.test(name);
  return {
    text: `the destination comes first; ${brackets}`,
    rewrite: canSwap ? (written) => `the destination comes first, as in ${swapped(written)}; ${brackets}` : undefined,
  };
}

function misplacedImmediate(wrong: WrongOperand): OperandHelp {
  const { operands, position, wanted } = wrong;
  const takesMemory = wanted.some(({ memory }) => memory !== MemoryKind.None);
  if (wrong.name === "lea" && position === 0)
    return { text: "`lea` puts an address into a register, which comes first" };
  if (operands[position].valueKind !== ValueKind.Constant) {
    if (operands.some(({ kind }) => kind === OperandKind.Memory)) {
      return { text: "a bare name is an address, and only one operand can be memory: go through a register" };
    }
    if (takesMemory) return missingBrackets(wrong);
  }
  if (position === 0 && operands.length > 1) return numberFirst(wrong);
  if (wanted.some(({ registers }) => registers.some(isGeneral)))
    return { text: "load the value into a register first" };
  if (operands[position].valueKind === ValueKind.Constant && takesMemory) {
    return { text: "put the value in data, and write its label here, in brackets" };
  }
  return wanted.some(({ registers }) => registers.length > 0)
    ? { text: "load the value into a register first" }
    : { text: "to mean the memory at an address, write it in brackets" };
}

/** `wanted` is what the nearest forms take at `position`. */
export function operandHelp(
  name: string,
  instruction: Instruction,
  position: number,
  wanted: readonly FormOperand[],
  bits: number,
): OperandHelp | undefined {
  const operands = instruction.operands.slice(0, instruction.count);
  const wrong = { name, operands, position, wanted };
  const { kind } = operands[position];
  if (kind === OperandKind.Memory && operands.filter((each) => each.kind === kind).length > 1) {
    return twoMemoryOperands(wrong, bits);
  }
  if (kind === OperandKind.Immediate && !wanted.some((each) => each.immediate)) return misplacedImmediate(wrong);
  if (kind === OperandKind.Register && wanted.some((each) => each.fixed?.name === "cl")) {
    return { text: "a variable count must be in `cl`" };
  }
  if (name === "mov" && operands.some((each) => each.register?.name.includes("mm"))) {
    return { text: "vector registers are moved by `movd`, `movq`, `movaps`, `movdqu` and their kin" };
  }
  return undefined;
}

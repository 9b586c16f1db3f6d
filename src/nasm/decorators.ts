import { Problem } from "../diagnostics/problem.js";
import { nearest } from "../diagnostics/suggest.js";
import { didYouMean } from "../diagnostics/wording.js";
import { type Instruction, type Operand, OperandKind, Rounding } from "../x86/instruction.js";
import { addPrefix, findBracedPrefix } from "../x86/prefixes.js";
import { findRegister } from "../x86/registers.js";

const ROUNDINGS: ReadonlyMap<string, Rounding> = new Map([
  ["rn-sae", Rounding.Nearest],
  ["rd-sae", Rounding.Down],
  ["ru-sae", Rounding.Up],
  ["rz-sae", Rounding.Zero],
  ["sae", Rounding.Suppress],
]);

/** The bit of each flag in `{dfv=…}`. The processor sets the parity flag from the carry flag's bit. */
const FLAGS: ReadonlyMap<string, number> = new Map(Object.entries({ of: 8, sf: 4, zf: 2, cf: 1, pf: 1 }));

function badDecorator(text: string, complaint: string, help?: string): Problem {
  return new Problem("bad-decorator", `\`{${text}}\` ${complaint}`, { focus: [{ text }], help });
}

function unknownDecorator(text: string): Problem {
  const guess = nearest(text, [
    ...ROUNDINGS.keys(),
    "z",
    "k1",
    "1to4",
    "1to8",
    "1to16",
    "vex",
    "evex",
    "rex",
    "rex2",
    "nf",
    "zu",
  ]);
  return badDecorator(text, "is no decorator that can stand here", didYouMean(guess && `{${guess}}`));
}

/** Returns the value of APX's default flags, which are written as in `{dfv=of,cf}`. */
export function defaultFlags(text: string): number {
  if (!text.startsWith("dfv=")) throw unknownDecorator(text);
  let value = 0;
  for (const name of text.slice(4).split(",").filter(Boolean)) {
    const flag = FLAGS.get(name);
    if (flag === undefined) throw badDecorator(text, "may list only of, sf, zf and cf");
    value |= flag;
  }
  return value;
}

function setRounding(instruction: Instruction, text: string): boolean {
  const rounding = ROUNDINGS.get(text);
  if (rounding === undefined) return false;
  if (instruction.rounding !== Rounding.None) throw badDecorator(text, "is a second rounding mode");
  instruction.rounding = rounding;
  return true;
}

export function applyBracedPrefix(instruction: Instruction, text: string): void {
  const prefix = findBracedPrefix(text);
  if (prefix === undefined) throw unknownDecorator(text);
  instruction.prefixes = addPrefix(instruction.prefixes, prefix);
}

/** Applies a decorator before an operand: a rounding mode or, just after the mnemonic, a prefix or default flags. */
export function applyLeading(instruction: Instruction, text: string): void {
  if (setRounding(instruction, text)) return;
  if (text.startsWith("dfv=")) instruction.add(OperandKind.Immediate).value = defaultFlags(text);
  else if (instruction.count === 0 || instruction.operands[0].kind === OperandKind.Immediate)
    applyBracedPrefix(instruction, text);
  else throw unknownDecorator(text);
}

/** Applies a decorator that follows `operand`, the last one added: a mask, `{z}`, a broadcast or a rounding mode. */
export function applyTrailing(instruction: Instruction, operand: Operand, text: string): void {
  const isMask = text.length === 2 && text[0] === "k" && text[1] >= "0" && text[1] <= "7";
  if (isMask || text === "z") {
    if (instruction.count > 1) throw badDecorator(text, "belongs after the first operand");
    if (isMask ? instruction.mask !== undefined : instruction.zeroing)
      throw badDecorator(text, "repeats what is already given");
    if (isMask) instruction.mask = findRegister(text);
    else instruction.zeroing = true;
  } else if (/^1to(2|4|8|16|32)$/.test(text)) {
    if (operand.kind !== OperandKind.Memory)
      throw badDecorator(text, "broadcasts from memory, and this operand is not in memory");
    if (operand.broadcast !== 0) throw badDecorator(text, "repeats what is already given");
    operand.broadcast = Number(text.slice(3));
  } else if (!setRounding(instruction, text)) {
    throw unknownDecorator(text);
  }
}

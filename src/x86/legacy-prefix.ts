import { Problem } from "../diagnostics/problem.js";
import { type Form, FormFlag, type Opcode, Scheme } from "./form.js";
import { type Instruction, OperandKind } from "./instruction.js";
import { Prefix, prefixName, requestedOperandSize } from "./prefixes.js";
import type { Register } from "./registers.js";
import type { Writer } from "./writer.js";

/** The override prefix of each segment register, indexed by its number. */
const SEGMENT_BYTES = [0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65];

const LOCK = 0xf0;

export function segmentByte(segment: Register): number {
  if (segment.number < SEGMENT_BYTES.length) return SEGMENT_BYTES[segment.number];
  throw new Problem("invalid-prefix", `there is no prefix for \`${segment.name}\``, {
    focus: [{ text: segment.name }],
  });
}

/** Whether an operand size needs a `66` byte. */
export const overridesSize = (size: number, bits: number): boolean => size === (bits === 16 ? 32 : 16);

function repeatByte(prefixes: number): number {
  if (prefixes & (Prefix.Rep | Prefix.Xrelease)) return 0xf3;
  return prefixes & (Prefix.Repne | Prefix.Xacquire | Prefix.Bnd) ? 0xf2 : 0;
}

/** Whether a `66` byte is needed. An operand-size prefix in the source overrides the opcode's own size. */
function needs66(opcode: Opcode | undefined, prefixes: number, bits: number): boolean {
  const size = requestedOperandSize(prefixes, bits) || (opcode?.operandSize ?? 0);
  return opcode?.prefix66 || (overridesSize(size, bits) && !opcode?.noPrefix);
}

/** Writes the lock, operand-size and repeat prefixes of an instruction whose source line has prefixes. */
export function writeNamedPrefixes(
  writer: Writer,
  opcode: Opcode | undefined,
  prefixes: number,
  bits: number,
  writesLockLast: boolean,
): void {
  const repeat = repeatByte(prefixes);
  if (prefixes & Prefix.Lock && !writesLockLast) writer.byte(LOCK);
  if (opcode !== undefined && opcode.scheme !== Scheme.Legacy) return;
  if (needs66(opcode, prefixes, bits)) writer.byte(0x66);
  if (repeat !== 0 && repeat !== opcode?.repeatPrefix) writer.byte(repeat);
  if (prefixes & Prefix.Lock && writesLockLast) writer.byte(LOCK);
  if (opcode?.repeatPrefix) writer.byte(opcode.repeatPrefix);
}

/** Gives the byte of a branch hint or `notrack`, or 0. They reuse the bytes of the `cs` and `ds` overrides. */
export function hintByte(form: Form | undefined, prefixes: number): number {
  if (prefixes & Prefix.NoTrack) return 0x3e;
  if (form !== undefined && !(form.flags & FormFlag.Conditional)) return 0;
  return prefixes & Prefix.Taken ? 0x3e : prefixes & Prefix.NotTaken ? 0x2e : 0;
}

function prefixProblem(code: Problem["code"], prefix: number, message: string, help?: string): Problem {
  const name = prefixName(prefix);
  return new Problem(code, `\`${name}\` ${message}`, { focus: [{ text: name }], help });
}

export function checkPrefixMode(prefixes: number, bits: number): void {
  const absent = prefixes & (bits === 64 ? Prefix.A16 : Prefix.O64 | Prefix.A64 | Prefix.Rex | Prefix.Rex2);
  if (absent) throw prefixProblem("wrong-mode", absent, `does not exist in ${bits}-bit mode`);
}

function checkLocking(form: Form, instruction: Instruction, warnings: Problem[]): void {
  const { prefixes } = instruction;
  const toMemory = form.rm >= 0 && instruction.operands[form.rm].kind === OperandKind.Memory;
  const lockable = toMemory && (form.flags & FormFlag.Lock) !== 0;
  if (prefixes & Prefix.Lock && !lockable) {
    const mayLock = instruction.mnemonic?.forms.some((each) => each.flags & FormFlag.Lock);
    const help = mayLock ? "the destination must be in memory" : "leave it out: only a read-modify-write can be locked";
    warnings.push(prefixProblem("invalid-lock", Prefix.Lock, `makes this \`${form.mnemonic}\` fault`, help));
  }
  const hint = prefixes & (Prefix.Xacquire | Prefix.Xrelease);
  const unlocked = toMemory && form.flags & FormFlag.Hle && (lockable || hint === Prefix.Xrelease);
  if (hint && !unlocked && !(lockable && prefixes & Prefix.Lock)) {
    const help = lockable ? "add `lock`" : undefined;
    warnings.push(prefixProblem("hle-prefix", hint, `has no effect on this \`${form.mnemonic}\``, help));
  }
}

function checkOperandSize({ opcode, mnemonic }: Form, prefixes: number, bits: number, warnings: Problem[]): void {
  const prefix = prefixes & Prefix.OperandSizes;
  const size = requestedOperandSize(prefixes, bits);
  if (opcode.scheme !== Scheme.Legacy || (opcode.noPrefix && size !== 64)) {
    warnings.push(prefixProblem("stray-prefix", prefix, `has no meaning on \`${mnemonic}\`, and is left out`));
  } else if (opcode.operandSize !== 0 && opcode.operandSize !== size) {
    warnings.push(
      prefixProblem("operand-size-prefix", prefix, `contradicts the operand size of ${opcode.operandSize} bits`),
    );
  }
}

/** Throws for a prefix that the form cannot have, and warns of one that does not do what it says. */
export function checkPrefixes(form: Form, instruction: Instruction, bits: number, warnings: Problem[]): void {
  const { prefixes } = instruction;
  const { opcode, flags, mnemonic } = form;
  const repeat = prefixes & Prefix.Repeats & ~Prefix.NoBnd;
  let invalid = flags & FormFlag.Bnd ? 0 : prefixes & Prefix.Bnd;
  if (!(flags & FormFlag.NoTrack)) invalid |= prefixes & Prefix.NoTrack;
  if (opcode.scheme !== Scheme.Legacy) invalid |= repeat | (prefixes & Prefix.Lock);
  if (opcode.repeatPrefix !== 0 && repeatByte(prefixes) !== opcode.repeatPrefix) invalid |= repeat;
  if (invalid) throw prefixProblem("invalid-prefix", invalid, `cannot be used with this \`${mnemonic}\``);

  if (repeat & (Prefix.Rep | Prefix.Repne) && (opcode.noPrefix || opcode.prefix66)) {
    warnings.push(prefixProblem("stray-prefix", repeat, `turns \`${mnemonic}\` into another instruction`));
  }
  if (prefixes & (Prefix.Taken | Prefix.NotTaken) && !(flags & FormFlag.Conditional)) {
    warnings.push(prefixProblem("stray-prefix", prefixes & Prefix.Hints, "is for conditional jumps, and is left out"));
  }
  if (prefixes & Prefix.OperandSizes) checkOperandSize(form, prefixes, bits, warnings);
  checkLocking(form, instruction, warnings);
}

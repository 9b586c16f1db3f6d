import { fitsField, fitsSigned, fitsUnsigned, type Int } from "../primitives/integer.js";
import type { Optimization } from "../settings/settings.js";
import { wantsRelative } from "./address.js";
import type { EncodingConventions } from "./conventions.js";
import {
  type Form,
  FormFlag,
  type FormOperand,
  ImmediateKind,
  isVectorForm,
  MEMORY_SIZES,
  MemoryKind,
  Shape,
} from "./form.js";
import { type Instruction, type Operand, OperandFlag, OperandKind, ValueKind } from "./instruction.js";
import { Prefix, requestedAddressSize, requestedOperandSize } from "./prefixes.js";
import { isVector, type Register, RegisterClass } from "./registers.js";

/** The settings that decide whether an operand matches a form. */
export interface OperandSettings {
  readonly bits: number;
  readonly optimization: Optimization;
  readonly conventions: EncodingConventions;
}

/** The shape of a memory operand, indexed by its size in bytes. */
const MEMORY_SHAPES = new Uint8Array(65).fill(Shape.UnsizedMemory);
for (let i = 0; i < MEMORY_SIZES.length; i++) MEMORY_SHAPES[MEMORY_SIZES[i]] = Shape.UnsizedMemory + i;

export function shapeOf(operand: Operand): number {
  if (operand.kind === OperandKind.Register) return (operand.register as Register).class;
  if (operand.kind === OperandKind.Immediate) return Shape.Immediate;
  const { register, index } = operand;
  if (operand.broadcast !== 0) return Shape.Broadcast;
  if (index !== undefined && isVector(index.class)) return Shape.VsibXmm + index.class - RegisterClass.Xmm;
  if (register !== undefined && isVector(register.class)) return Shape.VsibXmm + register.class - RegisterClass.Xmm;
  return MEMORY_SHAPES[operand.size];
}

/** The low 32 bits, as a signed number. */
export const low32 = (value: Int): number => (typeof value === "number" ? value | 0 : Number(BigInt.asIntN(32, value)));

/** Whether a value is a sign-extended byte once it is cut to an immediate of the operand size. */
function isSignedByte(value: Int, operandSize: number): boolean {
  const cut = operandSize === 16 ? (low32(value) << 16) >> 16 : low32(value);
  return cut >= -128 && cut < 128;
}

/** Whether the immediate, once the processor has extended it, equals the value that was written. */
export function holdsValue({ immediate, immediateSize }: FormOperand, operandSize: number, value: Int): boolean {
  if (immediate === ImmediateKind.Unsigned) return fitsUnsigned(value, immediateSize);
  if (immediate !== ImmediateKind.Signed) return fitsField(value, immediateSize);
  if (operandSize !== 16 && operandSize !== 32) return fitsSigned(value, immediateSize);
  return isSignedByte(value, operandSize) && fitsField(value, operandSize >> 3);
}

/**
 * Stack operations and branches (`d64` in the tables) have 64 bits without REX.W, and no 32-bit size in 64-bit mode.
 */
const defaultsTo64 = ({ opcode }: Form): boolean => opcode.operandSize === 64 && !opcode.w;

/**
 * Whether a size keyword agrees with the operand size. On a form with no 32-bit size, `dword` is the immediate's size.
 */
const namesOperandSize = (form: Form, size: number): boolean =>
  size * 8 === form.opcode.operandSize || (size === 4 && defaultsTo64(form));

function matchesSignedByte(form: Form, operand: Operand, settings: OperandSettings): boolean {
  const { operandSize } = form.opcode;
  if (operand.size === 1) return true;
  if (operand.size !== 0 && !namesOperandSize(form, operand.size)) return false;
  if (operand.flags & OperandFlag.Strict || settings.optimization === "0") return false;
  if (operand.valueKind !== ValueKind.Constant) return operand.valueKind === ValueKind.Unknown;
  return isSignedByte(operand.value, operandSize);
}

function matchesExtendedDword(form: Form, wanted: FormOperand, operand: Operand, settings: OperandSettings): boolean {
  if (operand.size !== 0 && operand.size !== 4 && operand.size !== 8) return false;
  if (!(form.flags & FormFlag.IfFits)) return true;
  if (operand.flags & OperandFlag.Strict) return false;
  if (operand.valueKind === ValueKind.Constant) return holdsValue(wanted, 64, operand.value);
  return operand.valueKind === ValueKind.Unknown || settings.conventions.narrowsAddressImmediates;
}

/** A size keyword on a branch target is the operand size, except that `byte` means `short`. */
function matchesTarget(form: Form, wanted: FormOperand, { flags, size }: Operand): boolean {
  if (flags & OperandFlag.Abs) return false;
  const short = (flags & OperandFlag.Short) !== 0 || size === 1;
  if (wanted.immediateSize === 1 ? flags & OperandFlag.Near && form.flags & FormFlag.Relax : short) return false;
  return size <= 1 || namesOperandSize(form, size) || size === wanted.immediateSize;
}

function matchesImmediate(form: Form, wanted: FormOperand, operand: Operand, settings: OperandSettings): boolean {
  switch (wanted.immediate) {
    case ImmediateKind.Signed:
    case ImmediateKind.Unsigned:
      if (wanted.immediateSize === 1) return matchesSignedByte(form, operand, settings);
      return matchesExtendedDword(form, wanted, operand, settings);
    case ImmediateKind.Relative:
      return matchesTarget(form, wanted, operand);
    case ImmediateKind.Literal:
      if (operand.size > 1 || (operand.size === 1 && operand.flags & OperandFlag.Strict)) return false;
      return (
        operand.valueKind === ValueKind.Unknown ||
        (operand.valueKind === ValueKind.Constant && operand.value === wanted.literal)
      );
    case ImmediateKind.Plain:
      if (form.flags & FormFlag.Abs && !(operand.flags & OperandFlag.Abs)) return false;
      if (operand.size === 0 || operand.size === wanted.immediateSize) return true;
      // On a far pointer's segment the keyword is the operand size; on a vector instruction NASM ignores it.
      if (wanted.colon) return operand.size * 8 === form.opcode.operandSize;
      return isVectorForm(form);
    default:
      return true;
  }
}

/** In 64-bit mode a `moffs` is longer than a ModRM address, so it has to be asked for. */
function matchesOffset(
  form: Form,
  operand: Operand,
  prefixes: number,
  { bits, conventions }: OperandSettings,
): boolean {
  if (operand.register !== undefined || operand.index !== undefined || operand.displacementSize === 1) return false;
  // A linker that relaxes `x@GOT` expects a ModRM byte, which the GNU front end asks for in this way.
  if (conventions.displacementSizeForcesModRm && operand.displacementSize === 4) return false;
  // Only the ModRM form of a store takes part in lock elision.
  if (prefixes & (Prefix.Xacquire | Prefix.Xrelease)) return false;
  if (bits !== 64) return true;
  if (form.opcode.addressSize === 64) return !(operand.flags & (OperandFlag.Rel | OperandFlag.RawRip));
  if (wantsRelative(operand, bits)) return false;
  const narrow = requestedAddressSize(prefixes, bits) === 32;
  if (operand.displacementSize === 8) return !narrow;
  return narrow || (conventions.widensFarOffsets && !fitsSigned(operand.value, 4));
}

function matchesMemory(
  form: Form,
  wanted: FormOperand,
  operand: Operand,
  prefixes: number,
  settings: OperandSettings,
): boolean {
  if (operand.broadcast !== 0) {
    if (operand.size !== 0 && operand.size !== wanted.broadcastSize) return false;
    return operand.broadcast < 0 || operand.broadcast * wanted.broadcastSize === wanted.memorySize;
  }
  switch (wanted.memory) {
    case MemoryKind.Offset:
      return matchesOffset(form, operand, prefixes, settings);
    case MemoryKind.Far:
      return (operand.flags & OperandFlag.Far) !== 0;
    case MemoryKind.Vsib:
      return operand.size === 0 || operand.size === wanted.memorySize;
    default:
      return true;
  }
}

/** Whether an operand matches the form, given that its `Shape` does. */
export function matchesOperand(
  form: Form,
  position: number,
  instruction: Instruction,
  settings: OperandSettings,
): boolean {
  const wanted = form.operands[position];
  const operand = instruction.operands[position];
  if (wanted.colon && !(operand.flags & OperandFlag.Colon)) return false;
  if (operand.kind === OperandKind.Immediate) return matchesImmediate(form, wanted, operand, settings);
  if (operand.kind === OperandKind.Memory) return matchesMemory(form, wanted, operand, instruction.prefixes, settings);
  if (wanted.to && !(operand.flags & OperandFlag.To)) return false;
  if (wanted.group > 1) return operand.value === 0 || operand.value === wanted.group - 1;
  if (wanted.maskSize !== 0) return operand.size === 0 || operand.size === wanted.maskSize;
  if (wanted.fixed !== undefined) return operand.register === wanted.fixed;
  // In 64-bit mode `xchg eax, eax` clears the upper half of rax, which 90, the `nop`, does not.
  return !(form.flags & FormFlag.NotNop && settings.bits === 64 && operand.register?.name === "eax");
}

/** Whether a form flagged `native` has the right operand size. If no operand shows it, a prefix or the mode decides. */
export function matchesNativeSize(form: Form, instruction: Instruction, bits: number): boolean {
  for (let i = 0; i < instruction.count; i++) {
    const operand = instruction.operands[i];
    const { fixed, immediate, immediateSize } = form.operands[i];
    if (operand.kind === OperandKind.Register ? fixed !== undefined : operand.size <= 1) continue;
    // The word of `ret` and `enter` is a word at every operand size; that of `push` and `jmp` is not.
    if (!(immediate === ImmediateKind.Plain && immediateSize === 2 && form.flags & FormFlag.FixedWord)) return true;
  }
  const requested = instruction.prefixes === 0 ? 0 : requestedOperandSize(instruction.prefixes, bits);
  if (form.opcode.operandSize === (requested || bits)) return true;
  // A prefix for a size that the mode does not have is passed on with a warning.
  const branches = (form.flags & FormFlag.NoTrack) !== 0 || form.operands[0]?.immediate === ImmediateKind.Relative;
  return defaultsTo64(form) && (requested === 32 || branches);
}

import type { Bits } from "../../settings/settings.js";
import {
  Decorator,
  type Form,
  FormFlag,
  type FormOperand,
  isVectorForm,
  MemoryKind,
  type Opcode,
  Scheme,
} from "../form.js";
import { RegisterClass } from "../registers.js";
import { Trait } from "../traits.js";

const ALL_MODES: readonly Bits[] = [16, 32, 64];
const LEGACY_MODES: readonly Bits[] = [16, 32];
const LONG_MODE: readonly Bits[] = [64];
const MODE_16: readonly Bits[] = [16];

const LONG_CLASSES = (1 << RegisterClass.R64) | (1 << RegisterClass.Tile);

export function modesOf(operands: readonly FormOperand[], opcode: Opcode, flags: number): readonly Bits[] {
  const only64 =
    (flags & FormFlag.Only64) !== 0 ||
    opcode.operandSize === 64 ||
    opcode.addressSize === 64 ||
    opcode.rex2 ||
    opcode.apx ||
    (opcode.w && opcode.scheme === Scheme.Legacy) ||
    operands.some((operand) => (operand.shapes & ~LONG_CLASSES) === 0);
  if (flags & FormFlag.Only16) return MODE_16;
  if (!(flags & FormFlag.No64) && opcode.addressSize !== 16) return only64 ? LONG_MODE : ALL_MODES;
  if (only64) throw new Error("no mode has it");
  return LEGACY_MODES;
}

/** Gives the features that the row states, and those that follow from the form's operand size or vector length. */
export function featuresOf(form: Form, stated: readonly string[], lengthFamily: boolean): readonly string[] {
  const { opcode, operands } = form;
  const [first] = stated;
  if (first === "8086" || first === "186" || first === "286" || first === "386") {
    if (form.modes === LONG_MODE) return ["X64"];
    const wide = opcode.operandSize === 32 || operands.some((operand) => operand.shapes === 1 << RegisterClass.R32);
    return wide || opcode.addressSize === 32 ? ["386"] : stated;
  }
  const short = lengthFamily && opcode.scheme === Scheme.Evex && opcode.length < 64;
  const needsVl = short && stated.some((name) => name.startsWith("AVX512")) && !stated.includes("AVX512VL");
  return needsVl ? [...stated, "AVX512VL"] : stated;
}

/** REX2 can prefix opcode maps 0 and 1, except for the rows of each map that have no register to extend. */
function takesRex2({ map, bytes, rex2 }: Opcode): boolean {
  const row = bytes[0] >> 4;
  if (map === 0) return rex2 || (row !== 0x4 && row !== 0x7 && row !== 0xa && row !== 0xe);
  return map === 1 && row !== 0x3 && row !== 0x8;
}

function forbiddenByScheme({ opcode, flags }: Form): number {
  const rex = Trait.WantsRex | Trait.WantsRex2;
  if (opcode.scheme === Scheme.Evex) return rex | Trait.WantsVex | Trait.EvexOff;
  const evexOnly = Trait.WantsEvex | Trait.ExtendedVector;
  if (opcode.scheme !== Scheme.Legacy) return evexOnly | rex | Trait.ExtendedGeneral | Trait.VexOff;
  const rex2 = takesRex2(opcode) && !(flags & FormFlag.NoRex2);
  return evexOnly | Trait.WantsVex | (rex2 ? 0 : Trait.WantsRex2 | Trait.ExtendedGeneral);
}

/** The traits of an instruction that this form cannot encode. */
export function forbiddenTraits(form: Form): number {
  const { flags, decorators, modes } = form;
  let forbidden = forbiddenByScheme(form) | Trait.Modes | Trait.Colon | Trait.Far | Trait.To | Trait.Group;
  // Bits 0 to 2 stand for the modes 16, 32 and 64.
  for (const mode of modes) forbidden &= ~(mode >> 4);
  for (const operand of form.operands) {
    if (operand.colon) forbidden &= ~(Trait.Colon | Trait.Far);
    if (operand.group > 1) forbidden &= ~Trait.Group;
    if (operand.to) forbidden &= ~Trait.To;
    if (operand.memory === MemoryKind.Far || (operand.memory && !operand.memorySize)) forbidden &= ~Trait.Far;
  }
  if (!(decorators & Decorator.Mask)) forbidden |= Trait.Mask;
  if (!(decorators & Decorator.Zeroing)) forbidden |= Trait.Zeroing;
  if (!(decorators & Decorator.Rounding)) forbidden |= Trait.Rounding;
  if (!(decorators & Decorator.Sae)) forbidden |= Trait.Sae;
  if (flags & FormFlag.NeedsNoFlags) forbidden |= Trait.SetsFlags;
  else if (!(flags & (FormFlag.NoFlags | FormFlag.KeepsFlags))) forbidden |= Trait.NoFlags;
  if (!(flags & FormFlag.ZeroUpper)) forbidden |= Trait.ZeroUpper;
  // These read a byte register's number as that of a whole register, so `ah` would be `esp`.
  if (isVectorForm(form)) forbidden |= Trait.HighByte;
  if (flags & FormFlag.Late) forbidden |= Trait.LateVexOff;
  if (flags & FormFlag.Optimized) forbidden |= Trait.Unoptimized | Trait.GnuStyle;
  if (flags & FormFlag.Nasm) forbidden |= Trait.GnuStyle;
  if (flags & FormFlag.Gnu) forbidden |= Trait.NasmStyle;
  return forbidden;
}

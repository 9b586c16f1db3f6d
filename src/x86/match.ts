import type { Bits, Optimization } from "../settings/settings.js";
import type { EncodingConventions } from "./conventions.js";
import { type Cpu, hasFeatures } from "./cpu.js";
import { type Form, FormFlag, isVectorForm, Scheme, Shape } from "./form.js";
import { type Instruction, OperandFlag, OperandKind, Rounding } from "./instruction.js";
import { matchesNativeSize, matchesOperand, shapeOf } from "./match-operand.js";
import type { Mnemonic } from "./mnemonics.js";
import { Prefix } from "./prefixes.js";
import { Trait } from "./traits.js";

export interface MatchSettings {
  readonly bits: Bits;
  readonly optimization: Optimization;
  readonly conventions: EncodingConventions;
  readonly cpu: Cpu;
}

const MAX_OPERANDS = 5;

function settingTraits({ bits, optimization, conventions, cpu }: MatchSettings): number {
  let traits = (bits >> 4) | Trait.SetsFlags | conventions.rowTrait;
  if (optimization !== "x") traits |= Trait.Unoptimized;
  if (!cpu.vex) traits |= Trait.VexOff;
  if (!cpu.evex) traits |= Trait.EvexOff;
  else if (!cpu.latevex) traits |= Trait.LateVexOff;
  return traits;
}

function withPrefixTraits(others: number, prefixes: number): number {
  let traits = others;
  if (prefixes & (Prefix.Vex | Prefix.Vex2 | Prefix.Vex3)) {
    traits = (traits | Trait.WantsVex) & ~(Trait.VexOff | Trait.LateVexOff);
  }
  if (prefixes & Prefix.Evex) traits = (traits | Trait.WantsEvex) & ~Trait.EvexOff;
  if (prefixes & Prefix.Rex) traits |= Trait.WantsRex;
  if (prefixes & Prefix.Rex2) traits |= Trait.WantsRex2;
  if (prefixes & Prefix.NoFlags) traits ^= Trait.NoFlags | Trait.SetsFlags;
  if (prefixes & Prefix.ZeroUpper) traits |= Trait.ZeroUpper;
  return traits;
}

function keywordTraits(flags: number): number {
  let traits = flags & OperandFlag.Colon ? Trait.Colon : 0;
  if (flags & OperandFlag.Far) traits |= Trait.Far;
  if (flags & OperandFlag.To) traits |= Trait.To;
  return traits;
}

/** Picks an instruction's form. Its properties describe the last instruction that it was given. */
export class Matcher {
  /** The instruction's set of `Trait` bits. */
  traits = 0;
  /** The index of a memory operand that has no size keyword, or -1. */
  unsized = -1;
  /** Whether the instruction is a jump that may be short or near, so that `shortBranch` decided its form. */
  relaxable = false;
  /** If the match failed because a memory operand has no size, these are the forms that it could mean. */
  ambiguous: readonly Form[] | undefined = undefined;
  private shortBranch = false;

  constructor(readonly settings: MatchSettings) {}

  match(mnemonic: Mnemonic, instruction: Instruction, shortBranch: boolean): Form | undefined {
    const signature = this.classify(instruction);
    this.shortBranch = shortBranch;
    this.relaxable = false;
    this.ambiguous = undefined;
    if (instruction.count > MAX_OPERANDS) return undefined;
    const { groups } = mnemonic;
    for (let g = 0; g < groups.length; g++) {
      const forms = groups[g].candidates(signature);
      for (let i = 0; i < forms.length; i++) {
        const form = forms[i];
        if (!this.accepts(form, instruction)) continue;
        if (i + 1 === forms.length) return form;
        if (this.unsized >= 0) return this.chooseForUnsized(forms, i, instruction);
        const swappable = form.opcode.scheme === Scheme.Vex && this.settings.conventions.swapsVexOperands;
        return swappable ? this.shorterVex(forms, form, instruction) : form;
      }
    }
    return undefined;
  }

  /** After a failed match, finds an MMX or SSE form that would match if the memory operand had no size keyword. */
  matchAnySize(mnemonic: Mnemonic, instruction: Instruction): Form | undefined {
    const matchesButForSize = (form: Form): boolean =>
      form.operands.every(({ shapes }, i) => {
        const shape = shapeOf(instruction.operands[i]);
        const sized = shape > Shape.UnsizedMemory && shape < Shape.Broadcast;
        return shapes & (1 << (sized ? Shape.UnsizedMemory : shape));
      });
    const isLenient = (form: Form): boolean =>
      isVectorForm(form) && (form.opcode.scheme === Scheme.Legacy || form.operands.some(({ group }) => group > 1));
    const forms = mnemonic.forms.filter(
      (form) =>
        form.operands.length === instruction.count &&
        isLenient(form) &&
        matchesButForSize(form) &&
        this.accepts(form, instruction),
    );
    const sizes = new Set(forms.map((form) => form.operands[form.rm].memorySize));
    return sizes.size === 1 ? forms[0] : undefined;
  }

  /** Sets `traits` and `unsized`, and returns the signature: the operands' shapes packed into one number. */
  private classify(instruction: Instruction): number {
    let traits = settingTraits(this.settings);
    let signature = 1;
    this.unsized = -1;
    for (let i = 0; i < instruction.count; i++) {
      const operand = instruction.operands[i];
      const shape = shapeOf(operand);
      signature = (signature << 5) | shape;
      if (operand.register !== undefined) traits |= operand.register.traits;
      if (operand.index !== undefined) traits |= operand.index.traits;
      if (operand.flags !== 0) traits |= keywordTraits(operand.flags);
      if (shape < Shape.Immediate && operand.value !== 0) traits |= Trait.Group;
      if (shape === Shape.UnsizedMemory || operand.broadcast < 0) this.unsized = i;
    }
    if (instruction.prefixes !== 0) traits = withPrefixTraits(traits, instruction.prefixes);
    if (instruction.mask !== undefined) traits |= Trait.Mask;
    if (instruction.zeroing) traits |= Trait.Zeroing;
    if (instruction.rounding !== Rounding.None) {
      traits |= instruction.rounding === Rounding.Suppress ? Trait.Sae : Trait.Rounding;
    }
    this.traits = traits;
    return signature;
  }

  private accepts(form: Form, instruction: Instruction): boolean {
    if (form.forbidden & this.traits) return false;
    const { settings } = this;
    const { inspected, flags } = form;
    for (let i = 0; i < inspected.length; i++) {
      if (!matchesOperand(form, inspected[i], instruction, settings)) return false;
    }
    if (flags & FormFlag.Native && !matchesNativeSize(form, instruction, settings.bits)) return false;
    if (!hasFeatures(settings.cpu, form.features)) return false;
    return !(flags & FormFlag.Relax) || this.takesShortBranch(form, instruction);
  }

  private takesShortBranch(form: Form, instruction: Instruction): boolean {
    const { flags, size } = instruction.operands[0];
    if (flags & OperandFlag.Short || size === 1) return true;
    if (instruction.prefixes & Prefix.Bnd && !(form.flags & FormFlag.Bnd)) return false;
    const { optimization } = this.settings;
    // NASM's -O0 still shortens conditional jumps, and its -O1 shortens none.
    const optimized = optimization === "x" || (optimization === "0" && (form.flags & FormFlag.Conditional) !== 0);
    this.relaxable = optimized && !(flags & OperandFlag.Strict);
    return this.relaxable && this.shortBranch;
  }

  /** Chooses for a memory operand with no size. `forms[first]` is right unless a later match has another size. */
  private chooseForUnsized(forms: readonly Form[], first: number, instruction: Instruction): Form | undefined {
    const form = forms[first];
    if (form.flags & FormFlag.Default) return form;
    const size = form.operands[this.unsized].memorySize;
    for (let i = first + 1; i < forms.length; i++) {
      if (forms[i].operands[this.unsized].memorySize !== size && this.accepts(forms[i], instruction)) {
        return this.chooseAmongSizes(forms, instruction);
      }
    }
    return form;
  }

  /** Takes the form flagged `default`, or else goes by the immediate's size keyword, as in `mov [rdi], dword 1`. */
  private chooseAmongSizes(forms: readonly Form[], instruction: Instruction): Form | undefined {
    const ambiguous = forms.filter((form) => this.accepts(form, instruction));
    const last = instruction.operands[instruction.count - 1];
    const sizing = instruction.count === 2 && last.kind === OperandKind.Immediate ? last.size : 0;
    const chosen =
      ambiguous.find((form) => form.flags & FormFlag.Default) ??
      ambiguous.find((form) => sizing !== 0 && form.operands[this.unsized].memorySize === sizing);
    if (chosen === undefined) this.ambiguous = ambiguous;
    return chosen;
  }

  /** The two-byte VEX prefix can extend only ModRM.reg, so GNU as turns a move from xmm8 and above around. */
  private shorterVex(forms: readonly Form[], form: Form, instruction: Instruction): Form {
    const { reg, rm, opcode } = form;
    if (reg < 0 || rm < 0 || opcode.map !== 1 || opcode.w || instruction.prefixes & Prefix.Vex3) return form;
    const source = instruction.operands[rm];
    if (source.kind !== OperandKind.Register || (source.register?.number ?? 0) < 8) return form;
    if ((instruction.operands[reg].register?.number ?? 0) >= 8) return form;
    const isReverse = (other: Form): boolean =>
      other.reg === rm && other.rm === reg && other.opcode.map === 1 && !other.opcode.w;
    return forms.find((other) => isReverse(other) && this.accepts(other, instruction)) ?? form;
  }
}

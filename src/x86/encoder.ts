import { Problem } from "../diagnostics/problem.js";
import type { Bits, Optimization } from "../settings/settings.js";
import { type EncodingConventions, NASM_ENCODING } from "./conventions.js";
import { type Cpu, DEFAULT_CPU, hasFeature } from "./cpu.js";
import { ExtensionPrefix } from "./extension-prefix.js";
import { type Field, FieldKind } from "./fields.js";
import { type Form, FormFlag, ImmediateKind, isVectorForm, MemoryKind, ModRm, Scheme } from "./form.js";
import { type Instruction, type Operand, OperandKind, ValueKind } from "./instruction.js";
import { checkInvalidOpcode, mayBeInvalidOpcode } from "./invalid-opcode.js";
import {
  checkPrefixes,
  checkPrefixMode,
  hintByte,
  overridesSize,
  segmentByte,
  writeNamedPrefixes,
} from "./legacy-prefix.js";
import { Matcher } from "./match.js";
import { holdsValue } from "./match-operand.js";
import { mulIsImul, unrequestedApx } from "./messages/advice.js";
import {
  highByteWithRex,
  missingFeature,
  notInMode,
  notSmallConstant,
  segmentConflict,
} from "./messages/encoding-errors.js";
import {
  checkMaskWidth,
  immediateOverflow,
  memorySizeIgnored,
  registerSizeIgnored,
  sizeAssumed,
  tooLong,
} from "./messages/encoding-warnings.js";
import { explainMismatch } from "./messages/mismatch.js";
import type { Mnemonic } from "./mnemonics.js";
import { AddressWriter } from "./modrm.js";
import { Prefix, requestedAddressSize, requestedOperandSize } from "./prefixes.js";
import { isGeneral, isVector, type Register } from "./registers.js";
import { Trait } from "./traits.js";
import { Writer } from "./writer.js";

export { type Field, FieldKind } from "./fields.js";

const MAX_LENGTH = 15;
const REX_W = 8;
const APX = "APX";
/** The braced prefixes by which a line asks for APX. */
const APX_PREFIXES = Prefix.Rex2 | Prefix.Evex | Prefix.NoFlags | Prefix.ZeroUpper;

/**
 * Turns instructions into bytes. To avoid allocating, it leaves its other results in properties that the next call
 * overwrites.
 */
export class Encoder {
  bits: Bits = 64;
  optimization: Optimization = "x";
  cpu: Cpu = DEFAULT_CPU;
  /** Whether `default bnd` is in force, so that branches get the `bnd` prefix. */
  defaultBnd = false;
  conventions: EncodingConventions = NASM_ENCODING;
  /** Whether to warn also of valid instructions that were probably not meant. */
  advises = false;

  /** The form that was chosen, or undefined for a line that has only prefixes. */
  form: Form | undefined = undefined;
  /** The immediates and displacements that are PC-relative or not yet known. Only the first `fieldCount` are valid. */
  readonly fields: readonly Field[];
  fieldCount = 0;
  /** Whether the instruction is a jump that may be short or near, so that `shortBranch` decided its form. */
  relaxable = false;
  readonly warnings: Problem[] = [];

  private readonly matcher = new Matcher(this);
  private readonly writer = new Writer();
  private readonly memory = new AddressWriter(this.writer, this.warnings);
  private readonly extension = new ExtensionPrefix(this.writer);

  constructor() {
    this.fields = this.writer.fields;
  }

  /** The processor features that the last instruction needs: its form's, and APX for r16 to r31 or `{rex2}`. */
  get features(): readonly string[] {
    if (this.form === undefined) return [];
    const { features } = this.form;
    const extended = this.matcher.traits & (Trait.ExtendedGeneral | Trait.WantsRex2);
    return extended && !features.includes(APX) ? [...features, APX] : features;
  }

  /** Writes at `at`, where 32 bytes must be free, and returns the length. Throws a `Problem` for a bad instruction. */
  encode(instruction: Instruction, out: Uint8Array, at: number, shortBranch: boolean): number {
    const { writer, matcher } = this;
    if (this.warnings.length !== 0) this.warnings.length = 0;
    writer.begin(out, at);
    this.relaxable = false;
    this.form = undefined;
    if (instruction.prefixes !== 0) checkPrefixMode(instruction.prefixes, this.bits);
    if (instruction.mnemonic === undefined) this.writePrefixesAlone(instruction);
    else {
      const exact = matcher.match(instruction.mnemonic, instruction, shortBranch);
      if (this.bits !== 64 && matcher.traits & Trait.Only64Register) throw notInMode(instruction, this.bits);
      const form = exact ?? this.matchLeniently(instruction.mnemonic, instruction);
      this.form = form;
      this.relaxable = matcher.relaxable;
      this.check(form, instruction);
      this.write(form, instruction);
    }
    this.fieldCount = writer.fieldCount;
    if (writer.at - at > MAX_LENGTH) this.warnings.push(tooLong(writer.at - at));
    return writer.at - at;
  }

  /** NASM accepts a vector instruction whose memory operand has a wrong size or none. Any other mismatch throws. */
  private matchLeniently(mnemonic: Mnemonic, instruction: Instruction): Form {
    const { matcher } = this;
    const guess = matcher.ambiguous?.[0];
    if (this.conventions.toleratesMemorySize && guess !== undefined && isVectorForm(guess)) {
      this.warnings.push(sizeAssumed(guess, matcher.unsized));
      return guess;
    }
    const resized = this.conventions.toleratesMemorySize ? matcher.matchAnySize(mnemonic, instruction) : undefined;
    if (resized === undefined) throw explainMismatch(mnemonic, instruction, matcher);
    this.warnings.push(memorySizeIgnored(resized));
    return resized;
  }

  private check(form: Form, instruction: Instruction): void {
    const { traits } = this.matcher;
    if (instruction.prefixes !== 0) checkPrefixes(form, instruction, this.bits, this.warnings);
    if (form.flags & FormFlag.Alias && form.opcode.scheme === Scheme.Vex)
      checkMaskWidth(form, instruction, this.warnings);
    if (mayBeInvalidOpcode(form, traits)) checkInvalidOpcode(form, instruction, this.cpu, this.warnings);
    if (traits & (Trait.ExtendedGeneral | Trait.WantsRex2) && !hasFeature(this.cpu, APX)) {
      throw missingFeature(form.mnemonic, [APX], this.cpu);
    }
    const mayBeUnintended =
      form.flags & FormFlag.Alias || form.opcode.apx || form.opcode.rex2 || traits & Trait.ExtendedGeneral;
    if (mayBeUnintended && this.advises) this.advise(form, instruction);
  }

  private advise(form: Form, instruction: Instruction): void {
    if (form.mnemonic === "mul" && instruction.count > 1) this.warnings.push(mulIsImul(instruction, form));
    if (this.cpu.asksForApx || instruction.prefixes & APX_PREFIXES || !this.features.includes(APX)) return;
    this.warnings.push(unrequestedApx(form, instruction, this.conventions.apxDirective));
  }

  private write(form: Form, instruction: Instruction): void {
    const { writer, extension } = this;
    const { opcode } = form;
    const memory = this.placeRegisters(form, instruction);
    const nibble = form.nibble < 0 ? 0 : this.smallConstant(instruction, form.nibble, 15);
    this.writePrefixes(form, instruction, memory);
    if (opcode.scheme === Scheme.Legacy) this.writeRexAndEscape(form, instruction);
    else this.writeVexOrEvex(form, instruction, nibble);

    const { bytes } = opcode;
    const last = bytes.length - 1;
    for (let i = 0; i < last; i++) writer.byte(bytes[i]);
    writer.byte(form.inOpcode < 0 ? bytes[last] : bytes[last] | (extension.base & 7));

    if (opcode.modRm !== ModRm.None) {
      const reg = (opcode.modRm === ModRm.Register ? extension.reg & 7 : opcode.modRm) << 3;
      if (memory === undefined) writer.byte(0xc0 | reg | (extension.base & 7));
      else this.memory.write(memory, form, reg, this.bits);
    } else if (memory !== undefined) this.memory.writeOffset(memory);

    if (opcode.is4) writer.byte((this.numberOf(instruction, form.is4) << 4) | nibble);
    if (form.immediates.length !== 0) this.writeImmediates(form, instruction);
    if (opcode.suffix >= 0) writer.byte(opcode.suffix);
  }

  private numberOf(instruction: Instruction, position: number): number {
    if (position < 0) return 0;
    const operand = instruction.operands[position];
    const register = operand.register as Register;
    if (operand.size !== 0 && operand.size !== register.size && isGeneral(register.class)) {
      this.warnings.push(registerSizeIgnored(position, register));
    }
    return register.number;
  }

  /** Gives `extension` its register numbers, and returns the memory operand. */
  private placeRegisters(form: Form, instruction: Instruction): Operand | undefined {
    const { extension } = this;
    extension.reg = this.numberOf(instruction, form.reg);
    extension.vvvv = this.numberOf(instruction, form.vvvv);
    const operand = form.rm < 0 ? undefined : instruction.operands[form.rm];
    if (operand === undefined || operand.kind === OperandKind.Register) {
      extension.base = this.numberOf(instruction, operand === undefined ? form.inOpcode : form.rm);
      extension.index = 0;
      extension.vectorBase = operand !== undefined && isVector((operand.register as Register).class);
      extension.vectorIndex = extension.broadcast = false;
      return undefined;
    }
    const { memory, bits } = this;
    const kind = form.operands[form.rm].memory;
    const requested = instruction.prefixes === 0 ? 0 : requestedAddressSize(instruction.prefixes, bits);
    memory.arrange(operand, form.rm, kind, bits, form.opcode.addressSize || requested);
    if (form.mibIndex >= 0) memory.addIndex(instruction.operands[form.mibIndex].register as Register);
    extension.base = memory.base === undefined ? 0 : memory.base.number;
    extension.index = memory.index === undefined ? 0 : memory.index.number;
    extension.vectorBase = false;
    extension.vectorIndex = kind === MemoryKind.Vsib;
    extension.broadcast = operand.broadcast !== 0;
    return operand;
  }

  /** Reads an immediate that shares its byte or is negated. No fix-up can do either, so it must be a constant. */
  private smallConstant(instruction: Instruction, position: number, limit: number): number {
    const { value, valueKind } = instruction.operands[position];
    if (valueKind !== ValueKind.Address && typeof value === "number" && value >= 0 && value <= limit) return value;
    throw notSmallConstant(position, limit);
  }

  /** The order is NASM's: wait, segment, address size, lock, operand size, repeat. */
  private writePrefixes(form: Form, instruction: Instruction, memory: Operand | undefined): void {
    const { writer, bits } = this;
    const { opcode } = form;
    let { prefixes } = instruction;
    if (this.defaultBnd && form.flags & FormFlag.Bnd && !(prefixes & Prefix.Repeats)) prefixes |= Prefix.Bnd;
    if (opcode.wait || prefixes & Prefix.Wait) writer.byte(0x9b);

    if (instruction.segment !== undefined || memory?.segment !== undefined) this.writeSegment(instruction, memory);
    if (prefixes & Prefix.Hints && hintByte(form, prefixes) !== 0) writer.byte(hintByte(form, prefixes));

    const addressSize = memory === undefined ? this.impliedAddressSize(form, prefixes) : this.memory.size;
    if (addressSize !== 0 && addressSize !== bits) writer.byte(0x67);

    if (prefixes !== 0) writeNamedPrefixes(writer, opcode, prefixes, bits, this.conventions.writesLockLast);
    else if (opcode.scheme === Scheme.Legacy) {
      if (opcode.prefix66 || overridesSize(opcode.operandSize, bits)) writer.byte(0x66);
      if (opcode.repeatPrefix !== 0) writer.byte(opcode.repeatPrefix);
    }
  }

  private writeSegment(instruction: Instruction, memory: Operand | undefined): void {
    const { segment: prefix } = instruction;
    const segment = (memory?.segment ?? prefix) as Register;
    if (prefix !== undefined && prefix !== segment) throw segmentConflict(prefix, segment);
    if (this.conventions.dropsDefaultSegment && prefix === undefined && segment.name === this.memory.defaultSegment)
      return;
    this.writer.byte(segmentByte(segment));
  }

  private impliedAddressSize({ opcode, mnemonic }: Form, prefixes: number): number {
    if (!(prefixes & Prefix.AddressSizes)) return opcode.addressSize;
    const requested = requestedAddressSize(prefixes, this.bits);
    if (opcode.addressSize === 0 || opcode.addressSize === requested) return requested;
    throw new Problem("prefix-conflict", `this \`${mnemonic}\` has an address size of ${opcode.addressSize} bits`, {
      focus: [{ mnemonic: true }],
      help: "leave out the address-size prefix",
    });
  }

  private writeRexAndEscape(form: Form, instruction: Instruction): void {
    const { writer, extension } = this;
    const { opcode } = form;
    const { traits } = this.matcher;
    let wrxb = extension.rxb | (opcode.w ? REX_W : 0);
    if (instruction.prefixes & Prefix.OperandSizes) {
      const size = requestedOperandSize(instruction.prefixes, this.bits);
      if (size === 64 && opcode.operandSize !== 64) wrxb |= REX_W;
      else if (size !== 64 && opcode.operandSize === 64 && !(instruction.prefixes & Prefix.Osp)) wrxb &= ~REX_W;
    }
    const rex2 = opcode.rex2 || (traits & (Trait.ExtendedGeneral | Trait.WantsRex2)) !== 0;
    // A form that cannot have `ah` reads its number as `spl` with or without a REX prefix.
    const rexByte = traits & Trait.RexByte && !(form.forbidden & Trait.HighByte);
    if (rex2 || wrxb !== 0 || rexByte || traits & Trait.WantsRex) {
      if (traits & Trait.HighByte) throw highByteWithRex(instruction);
      if (this.bits !== 64) throw notInMode(instruction, this.bits);
      if (rex2) {
        extension.writeRex2(opcode.map, wrxb);
        return;
      }
      writer.byte(0x40 | wrxb);
    }
    if (opcode.map !== 0) writer.byte(0x0f);
    if (opcode.map > 1) writer.byte(opcode.map === 2 ? 0x38 : 0x3a);
  }

  private writeVexOrEvex(form: Form, instruction: Instruction, nibble: number): void {
    const { extension } = this;
    if (this.matcher.traits & Trait.HighByte) throw highByteWithRex(instruction);
    if (form.opcode.scheme === Scheme.Evex) extension.writeEvex(form, instruction, nibble);
    else if (instruction.prefixes & Prefix.Vex2 && !extension.hasTwoByteVex(form.opcode)) {
      throw new Problem("not-encodable", `this \`${form.mnemonic}\` needs a three-byte VEX prefix`, {
        focus: [{ text: "{vex2}" }],
      });
    } else extension.writeVex(form.opcode, instruction.prefixes);
  }

  private writeImmediates(form: Form, instruction: Instruction): void {
    const { immediates } = form;
    for (let i = 0; i < immediates.length; i++) {
      const position = immediates[i];
      const wanted = form.operands[position];
      const operand = instruction.operands[position];
      if (wanted.immediate === ImmediateKind.Relative) {
        this.writer.field(position, wanted.immediateSize, FieldKind.Branch);
        continue;
      }
      if (form.flags & FormFlag.Negated) {
        this.writer.byte(-this.smallConstant(instruction, position, 255) & (form.opcode.w ? 63 : 31));
        continue;
      }
      if (!holdsValue(wanted, form.opcode.operandSize, operand.value)) {
        this.warnings.push(immediateOverflow(form, position, operand.value));
      }
      const kind = wanted.immediate === ImmediateKind.Signed ? FieldKind.Signed : FieldKind.Absolute;
      this.writer.value(operand, position, wanted.immediateSize, kind);
    }
  }

  private writePrefixesAlone({ prefixes, segment }: Instruction): void {
    const { writer, bits } = this;
    const addressSize = requestedAddressSize(prefixes, bits);
    if (prefixes & ((Prefix.Encodings & ~Prefix.Rex) | Prefix.NoFlags | Prefix.ZeroUpper)) {
      throw new Problem("invalid-prefix", "this prefix needs an instruction", { focus: [{ endOfLine: true }] });
    }
    if (prefixes & Prefix.Wait) writer.byte(0x9b);
    if (segment !== undefined) writer.byte(segmentByte(segment));
    if (prefixes & Prefix.Hints) writer.byte(hintByte(undefined, prefixes));
    if (addressSize !== 0 && addressSize !== bits) writer.byte(0x67);
    writeNamedPrefixes(writer, undefined, prefixes, bits, this.conventions.writesLockLast);
    if (prefixes & (Prefix.O64 | Prefix.Rex)) writer.byte(prefixes & Prefix.O64 ? 0x48 : 0x40);
  }
}

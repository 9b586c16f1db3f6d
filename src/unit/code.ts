import { RelocationKind, SectionFlag } from "../object/model.js";
import type { Bits } from "../settings/settings.js";
import type { Cpu } from "../x86/cpu.js";
import { Encoder, type Field, FieldKind } from "../x86/encoder.js";
import type { Form } from "../x86/form.js";
import { type Instruction, type Operand, OperandKind, ValueKind } from "../x86/instruction.js";
import type { Mnemonic } from "../x86/mnemonics.js";
import { Branch, type BranchShape, isShort } from "./branch.js";
import { EmittedInstruction, keptOperand } from "./emitted-instruction.js";
import { INSTRUCTION_ROOM, RelaxableInstruction, relocationKind, reportWarnings } from "./relaxable-instruction.js";
import { addRexForX32, matchRelocationToPrefix } from "./rewritten-loads.js";
import type { Section } from "./section.js";
import { Sym, SymbolState } from "./symbol.js";
import type { Unit } from "./unit.js";
import { isAddress, isInt, Modified, type Symbolic, symbolOf, type Value } from "./value.js";

export interface CodeMode {
  readonly bits: Bits;
  readonly cpu: Cpu;
  readonly defaultBnd: boolean;
}

/** Instructions that fill gaps between data, as in `align 4, nop`, and are not meant to run. */
const PADDING: readonly (string | undefined)[] = ["nop", "int3"];

/** Gives an immediate or a displacement its value. */
export function setValue(operand: Operand<Symbolic>, value: Value): void {
  if (isInt(value)) {
    operand.value = value;
  } else {
    operand.symbolic = value;
    operand.valueKind = isAddress(value) ? ValueKind.Address : ValueKind.Unknown;
  }
}

/** Adds instructions to a unit: as settled bytes where their length is certain, and otherwise as fragments. */
export class CodeEmitter {
  encoder = new Encoder();
  private readonly scratch = new Uint8Array(INSTRUCTION_ROOM);
  /** Caches the encodings of each branch that is written with no keyword or prefix, for the current mode. */
  private plainBranches = new Map<Mnemonic | undefined, BranchShape>();
  private checkedSection: Section | undefined = undefined;
  private isPadding = false;
  private readonly warnedSections = new Set<Section>();
  private readonly isX32: boolean;

  constructor(private readonly unit: Unit) {
    this.isX32 = unit.format.bits === 64 && unit.format.pointerSize === 4;
    this.configure({ bits: unit.settings.bits ?? unit.format.bits });
  }

  /** Changes the mode. This makes a new encoder, because fragments keep the old one to encode themselves again. */
  configure(changes: Partial<CodeMode>): void {
    const old = this.encoder;
    const encoder = new Encoder();
    encoder.bits = changes.bits ?? old.bits;
    encoder.cpu = changes.cpu ?? old.cpu;
    encoder.defaultBnd = changes.defaultBnd ?? old.defaultBnd;
    encoder.optimization = this.unit.settings.optimization;
    encoder.advises = this.unit.reporter.takesAdvice;
    encoder.conventions = this.unit.conventions.encoding;
    this.encoder = encoder;
    this.plainBranches = new Map();
    this.checkedSection = undefined;
  }

  /**
   * Runs `emit` without the warning about code in a non-executable section, because its instructions only fill space.
   */
  asPadding(emit: () => void): void {
    this.isPadding = true;
    try {
      emit();
    } finally {
      this.isPadding = false;
      this.checkedSection = undefined;
    }
  }

  /** Whether cached code may be appended to the section without the checks that its first instruction needs. */
  canAppendTo(section: Section): boolean {
    return section === this.checkedSection && !section.isZeroFilled && this.unit.observer.allowsCopying;
  }

  /**
   * Encodes an instruction, whose symbolic operands were set by `setValue`. The caller may reuse the object afterwards.
   * Returns its length if it became settled bytes with no fix-up and no warning, and otherwise 0.
   */
  emit(instruction: Instruction<Symbolic>): number {
    return this.unit.observer.instruction === undefined
      ? this.append(instruction, true)
      : this.emitObserved(instruction);
  }

  private emitObserved(instruction: Instruction<Symbolic>): number {
    const { encoder, unit } = this;
    const span = unit.openSpan();
    // The form comes from the encoder, so even a jump whose bytes are known must go through it.
    const length = this.append(instruction, false);
    unit.data.tell(
      new EmittedInstruction(span.close(), instruction.clone(keptOperand), encoder.form, encoder.features, encoder),
    );
    return length;
  }

  private append(instruction: Instruction<Symbolic>, reusesBranches: boolean): number {
    const { encoder, unit } = this;
    const { section } = unit;
    if (section !== this.checkedSection) this.beginCode(section, instruction.mnemonic);
    const isPlain = isPlainBranch(instruction);
    const known = isPlain && reusesBranches ? this.plainBranches.get(instruction.mnemonic) : undefined;
    if (known !== undefined) {
      this.branch(section, known, instruction.operands[0].symbolic as Symbolic);
      return 0;
    }

    const { settled } = section;
    settled.ensure(INSTRUCTION_ROOM);
    if (this.isX32) addRexForX32(instruction);
    const length = encoder.encode(instruction, settled.bytes, settled.length, false);
    if (encoder.warnings.length > 0) unit.conventions.checkWarnings?.(encoder, instruction);
    if (encoder.fieldCount > 0 || hasUnknown(instruction)) {
      this.emitSymbolic(section, instruction, length, isPlain);
      return 0;
    }
    settled.length += length;
    if (encoder.warnings.length === 0) return length;
    reportWarnings(encoder, unit.reporter, unit.at);
    return 0;
  }

  /** Emits `mnemonic target` if `emit` has already encoded such a branch in this mode, and says whether it did. */
  emitKnownBranch(mnemonic: Mnemonic, target: Symbolic): boolean {
    const { section } = this.unit;
    const shape = this.plainBranches.get(mnemonic);
    if (shape === undefined) return false;
    if (section !== this.checkedSection) this.beginCode(section, mnemonic);
    this.branch(section, shape, target);
    return true;
  }

  /** Finishes an instruction with symbolic operands, which the encoder has just written past the settled bytes. */
  private emitSymbolic(section: Section, instruction: Instruction<Symbolic>, length: number, isPlain: boolean): void {
    const { encoder, unit } = this;
    const last = encoder.fields[encoder.fieldCount - 1];
    const target = last?.kind === FieldKind.Branch ? instruction.operands[last.operand].symbolic : undefined;
    if (target !== undefined && (encoder.relaxable || isPlain)) {
      const quiet = encoder.warnings.length === 0;
      reportWarnings(encoder, unit.reporter, unit.at);
      const shape = this.shapeOf(section, instruction, length, last.width);
      if (isPlain && quiet) this.plainBranches.set(instruction.mnemonic, shape);
      this.branch(section, shape, target);
    } else if (this.lengthIsUnknown(instruction)) {
      unit.addFragment(new RelaxableInstruction(section, unit.at, instruction.clone(), encoder, this.scratch, length));
    } else {
      reportWarnings(encoder, unit.reporter, unit.at);
      for (let i = 0; i < encoder.fieldCount; i++) this.addFixup(section, instruction, encoder.fields[i], length);
      section.settled.length += length;
    }
  }

  /** Leaves a field of the instruction that was just encoded to be filled in after layout. */
  private addFixup(section: Section, instruction: Instruction<Symbolic>, field: Field, length: number): void {
    const { unit } = this;
    const form = this.encoder.form as Form;
    const { operand, offset, width } = field;
    let value = instruction.operands[operand].symbolic ?? instruction.operands[operand].value;
    let kind = relocationKind(field.kind);
    if (field.kind === FieldKind.RipRelative && value instanceof Modified) {
      const { bytes, length: start } = section.settled;
      value = matchRelocationToPrefix(value, form, bytes.subarray(start, start + offset));
    } else if (kind === RelocationKind.Signed && unit.conventions.ignoresSignExtension?.(form)) {
      kind = RelocationKind.Absolute;
    }
    section.addFixup(section.settledSize + offset, width, kind, length - offset, value, unit.at);
  }

  private shapeOf(section: Section, instruction: Instruction<Symbolic>, length: number, width: number): BranchShape {
    const { encoder, scratch } = this;
    const { bytes, length: start } = section.settled;
    const near = bytes.slice(start, start + length);
    const short = encoder.relaxable ? scratch.slice(0, encoder.encode(instruction, scratch, 0, true)) : undefined;
    return { short, near, width };
  }

  /**
   * Whether the instruction's length depends on a value that is not known yet. A forward reference in a relative field
   * is presumed to be a label, which spares most instructions a fragment. If a RIP-relative one proves to be a number,
   * the source is run again.
   */
  private lengthIsUnknown(instruction: Instruction<Symbolic>): boolean {
    for (let i = 0; i < instruction.count; i++) {
      const { valueKind, symbolic } = instruction.operands[i];
      if (valueKind !== ValueKind.Unknown) continue;
      const symbol = symbolOf(symbolic as Symbolic);
      const isForward = symbol?.state === SymbolState.Undefined && symbol.estimate?.isNumber !== true;
      if (!isForward || !this.isRelative(i)) return true;
    }
    return false;
  }

  private isRelative(operand: number): boolean {
    const { fields, fieldCount } = this.encoder;
    for (let i = 0; i < fieldCount; i++) {
      if (fields[i].operand === operand)
        return fields[i].kind === FieldKind.Branch || fields[i].kind === FieldKind.RipRelative;
    }
    return false;
  }

  private branch(section: Section, shape: BranchShape, target: Symbolic): void {
    const { unit } = this;
    let { near: code, width } = shape;
    // A jump into another subsection needs a 32-bit relocation. As in NASM, all jumps of such a file are near.
    if (shape.short !== undefined && !unit.hasSubsections) {
      const distance = this.isSettledLabel(section, target)
        ? target.settledOffset - section.settledSize - shape.short.length
        : undefined;
      if (distance === undefined || (!isShort(distance) && unit.conventions.startsAllJumpsShort)) {
        unit.addFragment(new Branch(section, unit.at, shape, target, unit.conventions));
        return;
      }
      if (isShort(distance)) {
        code = shape.short;
        width = 1;
      }
    }
    section.addFixup(section.settledSize + code.length - width, width, RelocationKind.Branch, width, target, unit.at);
    const { settled } = section;
    settled.ensure(code.length);
    for (let i = 0; i < code.length; i++) settled.bytes[settled.length++] = code[i];
  }

  /**
   * Whether the target is a label with no fragment between it and here, which no later declaration can make
   * preemptible.
   */
  private isSettledLabel(section: Section, target: Symbolic): target is Sym {
    const isNear = target instanceof Sym && target.anchor === section.last;
    return isNear && !(target.inSymbolTable && this.unit.conventions.declarationsRedirectJumps);
  }

  /**
   * Is called for the first instruction after a change of section or mode. It records the mode and checks the section.
   */
  private beginCode(section: Section, mnemonic: Mnemonic | undefined): void {
    this.checkedSection = section;
    const { bits } = this.encoder;
    if (section.modes.at(-1)?.bits !== bits) section.modes.push({ start: this.unit.mark(), bits });
    const { reporter, format, conventions, at } = this.unit;
    const holdsCode = section.flags & SectionFlag.Executable || section.isZeroFilled;
    if (holdsCode || this.isPadding || !format.isLinked || this.warnedSections.has(section)) return;
    if (PADDING.includes(mnemonic?.name)) {
      // Padding draws no warning, so the next instruction in this section must be checked instead.
      this.checkedSection = undefined;
      return;
    }
    this.warnedSections.add(section);
    reporter.report("code-in-data", at, `code in \`${section.name}\`, which is not executable`, {
      focus: [{ mnemonic: true }],
      notes: [{ message: "the section is declared here", at: section.at }],
      help: conventions.object.wording.codeSectionHelp(format.sections.codeAttribute ?? "exec"),
    });
  }
}

function isPlainBranch(instruction: Instruction<Symbolic>): boolean {
  if (instruction.count !== 1) return false;
  const { kind, symbolic, flags, size } = instruction.operands[0];
  if (kind !== OperandKind.Immediate || symbolic === undefined || flags !== 0 || size !== 0) return false;
  const { prefixes, segment, mask, zeroing, rounding } = instruction;
  return prefixes === 0 && segment === undefined && mask === undefined && !zeroing && rounding === 0;
}

/** Whether an operand's value is unknown. Such an operand may have no field: `shl eax, n` starts as `shl eax, 1`. */
function hasUnknown(instruction: Instruction<Symbolic>): boolean {
  for (let i = 0; i < instruction.count; i++) if (instruction.operands[i].valueKind === ValueKind.Unknown) return true;
  return false;
}

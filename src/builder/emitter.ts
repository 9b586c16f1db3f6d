import { NASM_CONVENTIONS } from "../nasm/conventions.js";
import { nopFiller } from "../nasm/nops.js";
import { SectionFlag } from "../object/model.js";
import { ELF32_DESCRIPTION, ELF64_DESCRIPTION } from "../output/elf/description.js";
import type { ByteString } from "../primitives/bytes.js";
import { fitsSigned } from "../primitives/integer.js";
import { type Bits, defaultSettings } from "../settings/settings.js";
import { Operator } from "../unit/arithmetic.js";
import type { Filler } from "../unit/padding.js";
import { INSTRUCTION_ROOM } from "../unit/relaxable-instruction.js";
import type { Section } from "../unit/section.js";
import { Unit } from "../unit/unit.js";
import { operate, type Symbolic } from "../unit/value.js";
import { type Form, ImmediateKind } from "../x86/form.js";
import {
  Instruction,
  Rounding as Mode,
  type Operand,
  OperandFlag,
  OperandKind,
  ValueKind,
} from "../x86/instruction.js";
import { findMnemonic, type Mnemonic } from "../x86/mnemonics.js";
import { isGeneral, type Register as MachineRegister } from "../x86/registers.js";
import { CallCache } from "./call-cache.js";
import type { ConstantPool } from "./constants.js";
import { AssemblerError, type ErrorCode, expected, show } from "./errors.js";
import { readCpuOption } from "./host-cpu.js";
import { Journal } from "./journal.js";
import { Label, OTHER_RELOCATIONS } from "./label.js";
import { Labels } from "./labels.js";
import { Memory, type MemoryExtras } from "./memory.js";
import { field } from "./numbers.js";
import { Fixed, Rounding } from "./operand.js";
import type { BuilderOptions } from "./options.js";
import { publicError, ThrowingReporter } from "./public-error.js";
import { Masked, Register } from "./register.js";
import { SectionBuilder } from "./section-builder.js";

export interface Prefixes {
  /** The prefixes, as a set of the encoder's `Prefix` bits. */
  readonly bits: number;
  readonly segment: MachineRegister | undefined;
}

export const NO_PREFIXES: Prefixes = { bits: 0, segment: undefined };

/** The error that every method throws once the assembler takes no more code. */
export interface ClosedReason {
  readonly code: ErrorCode;
  readonly message: string;
}

/** Turns the builder's public operands into the encoder's instructions, and adds those to the current section. */
export class Emitter {
  readonly unit: Unit;
  readonly labels = new Labels();
  readonly sectionBuilders = new Map<Section | undefined, SectionBuilder>();
  readonly instruction = new Instruction<Symbolic>();
  readonly journal: Journal | undefined;
  constants: ConstantPool | undefined = undefined;
  sectionBuilder: SectionBuilder;
  closed: ClosedReason | undefined = undefined;
  inPatch = false;
  private readonly cache = new CallCache();
  private readonly nops: Filler;
  /** Whether an instruction may be added here and now. */
  private takesCode = true;
  private hasFarAddress = false;
  /** The instruction's memory operand if that has a label, which may be a constant's. */
  private labelledMemory: Memory | undefined = undefined;
  /** By operand position, the immediates that the encoder might cut to fit without an error. */
  private readonly wrapping = new Map<number, number | bigint>();

  constructor(
    readonly bits: Bits,
    { cpu, listing }: BuilderOptions,
  ) {
    const settings = { ...defaultSettings(), bits };
    // The format is chosen only when the code is written. Until then, sections have the defaults of ELF, and a
    // template may use any format's `wrt`.
    const elf = bits === 64 ? ELF64_DESCRIPTION : ELF32_DESCRIPTION;
    const others = OTHER_RELOCATIONS.map((name) => [`..${name}`, name] as const);
    const format = { ...elf, wrtNames: new Map([...elf.wrtNames, ...others]) };
    this.unit = new Unit(
      settings,
      format,
      new ThrowingReporter(settings),
      NASM_CONVENTIONS,
      () => this.sectionBuilder.section,
    );
    this.journal = listing ? this.unit.observer.add(new Journal(this.unit)) : undefined;
    this.nops = nopFiller(bits === 64 ? "p6" : "generic", bits, -1);
    this.sectionBuilder = this.enter(this.addSection(".text"));
    try {
      if (cpu !== undefined) this.unit.code.configure({ cpu: readCpuOption(String(cpu)) });
    } catch (error) {
      throw publicError(error, "invalid-argument");
    }
  }

  addSection(name: ByteString): Section {
    const section = this.unit.addSection(name);
    this.unit.format.sections.applyDefaults(section);
    return section;
  }

  /** Writes the padding of the current section. It is undefined where the padding is zeros. */
  get filler(): Filler | undefined {
    return this.takesCode ? this.nops : undefined;
  }

  enter(section: Section): SectionBuilder {
    this.sectionBuilder = this.sectionBuilders.get(section) ?? new SectionBuilder(this.unit, section, this.journal);
    this.sectionBuilders.set(section, this.sectionBuilder);
    this.unit.section = section;
    this.takesCode = (section.flags & SectionFlag.Executable) !== 0 && !section.isZeroFilled;
    return this.sectionBuilder;
  }

  close(reason: ClosedReason): void {
    this.closed = reason;
    this.takesCode = false;
  }

  checkOpen(): void {
    if (this.closed !== undefined) throw new AssemblerError(this.closed.code, this.closed.message);
  }

  /** Refuses an action on the whole code while a patch is written, as the section is then cut short. */
  checkOutsidePatch(action: string): void {
    this.checkOpen();
    if (this.inPatch) throw new AssemblerError("invalid-state", `\`${action}\` cannot be called inside \`alter\``);
  }

  checkTakesContents(): void {
    this.checkOpen();
    const { name, isZeroFilled } = this.sectionBuilder.section;
    if (isZeroFilled) throw new AssemblerError("invalid-state", `\`${name}\` can only reserve space`);
  }

  /** Adds the instruction for one call of a mnemonic's method. `method` is a positive number that identifies it. */
  call(method: number, mnemonic: Mnemonic, prefixes: Prefixes, operands: readonly unknown[]): void {
    const { settled } = this.sectionBuilder.section;
    const isPlain = this.takesCode && prefixes === NO_PREFIXES && this.unit.observer.allowsCopying;
    if (isPlain && this.cache.replay(method, operands, settled)) return;
    const start = settled.length;
    this.emit(mnemonic, prefixes, operands);
    // Code with a fixup, such as a jump to a number, depends on where it is, and so cannot be cached.
    if (isPlain && this.unit.code.encoder.fieldCount === 0) this.cache.keep(settled, start);
  }

  /** Adds an instruction that the builder itself has chosen. */
  write(mnemonic: string, ...operands: unknown[]): void {
    this.emit(findMnemonic(mnemonic) as Mnemonic, NO_PREFIXES, operands);
  }

  /** Keeps all the code and labels that `add` adds, or none. It must not ask for an offset. */
  atomically(add: () => void): void {
    const { sectionBuilder, labels } = this;
    this.checkOpen();
    const [mark, labelCount] = [sectionBuilder.mark(), labels.undoLog.length];
    try {
      add();
    } catch (error) {
      sectionBuilder.restore(mark);
      labels.undo(labelCount);
      throw error;
    }
  }

  /** Adds data as items of `itemSize` bytes. `describe` gives a note for the listing, and is called only for one. */
  addBytes(bytes: ArrayLike<number>, itemSize: number, describe?: () => string | undefined): void {
    this.checkTakesContents();
    const span = this.unit.data.beginItems();
    this.sectionBuilder.section.settled.append(bytes);
    this.unit.data.endItems(span, itemSize);
    this.journal?.noteData(describe?.());
  }

  private emit(mnemonic: Mnemonic, prefixes: Prefixes, operands: readonly unknown[]): void {
    const instruction = this.begin(mnemonic);
    instruction.prefixes = prefixes.bits;
    instruction.segment = prefixes.segment;
    for (let i = 0; i < operands.length; i++) this.add(operands[i]);
    // A warning is thrown only after the instruction has been added, so the instruction must then be taken back.
    const mark = this.sectionBuilder.mark();
    try {
      this.finish();
    } catch (error) {
      this.sectionBuilder.restore(mark);
      const written = operands.map((operand) => (typeof operand === "string" ? show(operand) : operand));
      throw publicError(error, "invalid-instruction", `${mnemonic.name} ${written.join(", ")}`.trim());
    }
  }

  begin(mnemonic: Mnemonic | undefined): Instruction<Symbolic> {
    if (!this.takesCode) this.refuseCode();
    if (this.wrapping.size !== 0) this.wrapping.clear();
    this.hasFarAddress = false;
    this.labelledMemory = undefined;
    return this.instruction.reset(mnemonic);
  }

  /** Appends one of the public operands to the instruction. */
  add(operand: unknown): void {
    const { instruction } = this;
    if (operand instanceof Register) instruction.add(OperandKind.Register).register = operand.machine;
    else if (operand instanceof Memory) this.addMemory(operand);
    else if (typeof operand !== "object" || operand instanceof Label) this.addImmediate(operand);
    else this.addDecorated(operand);
  }

  /** Encodes the instruction. If it is wrong, this throws, and the caller must take back what was added. */
  finish(): void {
    const { instruction } = this;
    if (instruction.count === 2 && instruction.operands[0].kind === OperandKind.Immediate) joinFarPointer(instruction);
    if (this.hasFarAddress) widenAddress(instruction);
    if (this.wrapping.size !== 0) this.checkWrapping();
    const { code } = this.unit;
    code.emit(instruction);
    if (this.labelledMemory === undefined) return;
    this.constants?.checkAccess(this.labelledMemory, code.encoder.form as Form, instruction, this.bits);
  }

  /** Has `finish` check that an immediate fits its field, if it is a value that the encoder would let wrap round. */
  checkRangeLater(position: number, value: number | bigint): void {
    if (value < -128 ? mayWrap(value) : typeof value === "bigint" && value >= 2n ** 63n)
      this.wrapping.set(position, value);
  }

  private addImmediate(value: unknown): void {
    const operand = this.instruction.add(OperandKind.Immediate);
    if (typeof value === "number" || typeof value === "bigint") {
      if (typeof value === "number" && !Number.isInteger(value)) throw floatOperand(value);
      operand.value = field(value, 8);
      this.checkRangeLater(this.instruction.count - 1, value);
    } else if (typeof value === "string" || value instanceof Label) {
      setAddress(operand, this.labels.valueOf(value));
    } else {
      throw expected("an operand", value);
    }
  }

  private addMemory(memory: Memory): void {
    const { size, base, index, scale, target, offset, extras } = memory;
    if (target !== undefined) this.labelledMemory = memory;
    const operand = this.instruction.add(OperandKind.Memory);
    operand.size = size >> 3;
    if (base !== undefined) operand.register = base.machine;
    if (index !== undefined) {
      operand.index = index.machine;
      operand.scale = scale;
    }
    if (target === undefined) operand.value = offset;
    else setAddress(operand, operate(Operator.Add, this.labels.valueOf(target), offset) as Symbolic);
    if (extras !== undefined) applyExtras(operand, extras);
    if (base !== undefined || index !== undefined || this.bits !== 64) return;
    // A label alone is RIP-relative unless it is in `fs` or `gs`, as under NASM's `default rel`.
    const segment = operand.segment?.name;
    if (target === undefined) this.hasFarAddress = !fitsSigned(offset, 4);
    else if (segment !== "fs" && segment !== "gs") operand.flags |= OperandFlag.DefaultRel;
  }

  private addDecorated(operand: object | null): void {
    const { instruction } = this;
    if (operand instanceof Fixed) {
      this.addImmediate(operand.value);
      const added = instruction.operands[instruction.count - 1];
      added.size = operand.size;
      added.flags = operand.flags;
    } else if (operand instanceof Masked) {
      if (instruction.count !== 0 || instruction.mask) throw expected("one mask, on the first operand", operand);
      this.add(operand.destination);
      instruction.mask = operand.mask.machine;
      instruction.zeroing ||= operand.zeroing;
    } else if (operand instanceof Rounding) {
      if (instruction.rounding !== Mode.None) throw expected("one rounding mode", operand);
      instruction.rounding = operand.mode;
    } else {
      throw expected("an operand", operand);
    }
  }

  private checkWrapping(): void {
    const { encoder } = this.unit.code;
    encoder.encode(this.instruction, new Uint8Array(INSTRUCTION_ROOM), 0, false);
    const { operands, opcode } = encoder.form as Form;
    for (const [position, value] of this.wrapping) {
      const { immediate, immediateSize } = operands[position];
      if (immediate === ImmediateKind.Signed) field(value, opcode.operandSize / 8 || 8);
      else if (immediate !== ImmediateKind.Relative) field(value, immediateSize || 1);
    }
  }

  private refuseCode(): never {
    this.checkTakesContents();
    const message = `\`${this.sectionBuilder.section.name}\` is not executable, so it takes no instructions`;
    throw new AssemblerError("invalid-state", message);
  }
}

/** Marks an operand as an address, even if its label is not yet defined, so that only jumps have unknown lengths. */
export function setAddress(operand: Operand<Symbolic>, value: Symbolic): void {
  operand.symbolic = value;
  operand.valueKind = ValueKind.Address;
}

function floatOperand(value: number): AssemblerError {
  const help = `no instruction holds a float, so load it from \`constant("f64", ${value})\``;
  return new AssemblerError("invalid-argument", `expected an integer, not ${value}; ${help}`);
}

/** As NASM does, the encoder lets a field of n bits take values down to -2^n, and so lose their sign. */
function mayWrap(value: number | bigint): boolean {
  return value >= -0x100 || (value < -0x8000 && (value >= -0x1_0000 || value < -0x8000_0000));
}

function applyExtras(operand: Operand<Symbolic>, { segment, broadcast, displacementSize, flags }: MemoryExtras): void {
  operand.segment = segment?.machine;
  operand.broadcast = broadcast ?? 0;
  operand.displacementSize = displacementSize ?? 0;
  operand.flags = flags ?? 0;
}

/** Only `mov` with the accumulator has a form for a whole 64-bit address; anything else is left to overflow. */
function widenAddress({ mnemonic, operands, count }: Instruction<Symbolic>): void {
  if (mnemonic?.name !== "mov" || count !== 2) return;
  const [memory, other] = operands[0].kind === OperandKind.Memory ? operands : [operands[1], operands[0]];
  if (other.register?.number === 0 && isGeneral(other.register.class)) memory.displacementSize ||= 8;
}

/** Reads the two immediates of `jmp(8, "start")` as the far pointer `8:start`. */
function joinFarPointer({ mnemonic, operands }: Instruction<Symbolic>): void {
  if (mnemonic?.name === "jmp" || mnemonic?.name === "call") operands[0].flags |= OperandFlag.Colon;
}

import type { Fixup } from "../unit/section.js";
import { type Sym, SymbolState } from "../unit/symbol.js";
import { callSiteOf, takeFreeTrace } from "./call-site.js";
import { type ConstantBits, ConstantPool, type ConstantType, type ConstantValue } from "./constants.js";
import { Emitter, NO_PREFIXES } from "./emitter.js";
import { AssemblerError, expected } from "./errors.js";
import { type FloatType, floatBytes, floatSize } from "./floats.js";
import { Frame, type FrameOptions } from "./frame.js";
import type { Journal } from "./journal.js";
import { checkName, Label, type Target } from "./label.js";
import { UNNAMED } from "./labels.js";
import { Listing } from "./listing.js";
import type { Memory } from "./memory.js";
import { field, natural, powerOfTwo } from "./numbers.js";
import type { Operand } from "./operand.js";
import { type BuilderOptions, refuseUnknownOptions } from "./options.js";
import { applyPatch } from "./patch.js";
import { Prefixed } from "./prefixed.js";
import { writeEpilogue, writePrologue } from "./prologue.js";
import { publicError } from "./public-error.js";
import type { SectionBuilder } from "./section-builder.js";
import { Templates } from "./template.js";

/** An offset in the code, or a label that is defined. */
export type Place = number | Target;

/** What `Assembler` and `JitAssembler` share. A code generator that takes a `Builder` serves both. */
export abstract class Builder extends Prefixed {
  private templates: Templates | undefined = undefined;
  /** @internal Whether the definitions of labels must be remembered, so that `discard` can undo them. */
  protected canDiscard = false;
  private readonly tracesLabels: boolean | undefined;

  /** @internal */
  constructor(bits: 16 | 32 | 64, options: BuilderOptions) {
    super(new Emitter(bits, options), NO_PREFIXES);
    this.tracesLabels = options.traceLabels;
  }

  /**
   * Where the next byte goes, from the start of the section. The answer stays true, so an earlier jump to a label
   * that is still to come takes its long form.
   */
  get offset(): number {
    return this.emitter.sectionBuilder.settle();
  }

  /** Where a label is, from the start of its section. It fixes earlier jumps as `offset` does. */
  offsetOf(label: Target): number {
    const { labels } = this.emitter;
    const symbol = labels.symbolOf(label);
    if (symbol.state !== SymbolState.Label) throw labels.undefinedLabels([symbol]);
    return this.sectionBuilderOf(symbol).offsetOf(symbol) + (label instanceof Label ? Number(label.addend) : 0);
  }

  /** Makes a dynamic label, for `label` to define. The name is for messages and the listing, and need not be unique. */
  newLabel(name: string = UNNAMED): Label {
    const { labels } = this.emitter;
    const label = labels.create(checkName(name));
    if (this.tracesLabels ?? takeFreeTrace()) labels.callSites.set(labels.symbolOf(label), callSiteOf(Builder.prototype.newLabel));
    else labels.hasUntraced = true;
    return label;
  }

  /** Defines a global or a dynamic label here. With no argument, it makes a dynamic label and defines that. */
  label(): Label;
  label(label: Target): void;
  label(...given: Target[]): Label | undefined {
    const { emitter } = this;
    emitter.checkOpen();
    const made = given.length === 0 ? emitter.labels.create(UNNAMED) : undefined;
    emitter.labels.define(emitter.labels.definable(made ?? given[0]), emitter.sectionBuilder);
    this.settleEarly();
    return made;
  }

  /** Defines a local label here, any number of times. `forward` and `backward` refer to the nearest. */
  local(name: string): void {
    this.emitter.checkOpen();
    this.emitter.labels.defineLocal(name, this.emitter.sectionBuilder);
    this.settleEarly();
  }

  /** Adds lines in NASM's syntax. Each interpolated value is an operand or a part of one, and never text. */
  asm(lines: TemplateStringsArray, ...values: Exclude<Operand, string>[]): void {
    this.templates ??= new Templates(this.emitter);
    this.templates.run(lines, values);
  }

  /** Adds bytes, or a string in UTF-8 with no terminator. */
  bytes(data: ArrayBufferView | readonly number[] | string): void {
    this.emitter.addBytes(bytesOf(data), 1, () => (typeof data === "string" ? JSON.stringify(data) : undefined));
  }

  /** Adds 8-bit integers, signed or unsigned. */
  db(...values: (number | bigint)[]): void {
    this.integers(values, 1);
  }

  /** Adds 16-bit integers or addresses. */
  dw(...values: (number | bigint | Target)[]): void {
    this.integers(values, 2);
  }

  /** Adds 32-bit integers or addresses. */
  dd(...values: (number | bigint | Target)[]): void {
    this.integers(values, 4);
  }

  /** Adds 64-bit integers or addresses. */
  dq(...values: (number | bigint | Target)[]): void {
    this.integers(values, 8);
  }

  /** Adds half-precision floats. Like its kin, it rounds to the nearest, and refuses a number that would overflow. */
  f16(...values: number[]): void {
    this.floats("f16", values);
  }

  /** Adds bfloat16 numbers. */
  bf16(...values: number[]): void {
    this.floats("bf16", values);
  }

  /** Adds single-precision floats. */
  f32(...values: number[]): void {
    this.floats("f32", values);
  }

  /** Adds double-precision floats. */
  f64(...values: number[]): void {
    this.floats("f64", values);
  }

  /** Adds the x87's extended floats, of ten bytes each. */
  f80(...values: number[]): void {
    this.floats("f80", values);
  }

  /**
   * Gives an operand for a read-only value, which is kept apart from the code. Equal values are kept once, and each is
   * aligned to its size, up to 64 bytes.
   */
  constant<Type extends ConstantType>(type: Type, value: ConstantValue<Type>): Memory<ConstantBits[Type]>;
  constant<Type extends ConstantType>(type: Type, values: readonly ConstantValue<Type>[]): Memory<0>;
  constant(data: ArrayBufferView): Memory<0>;
  constant(first: unknown, second?: unknown): Memory {
    const { emitter } = this;
    emitter.checkOpen();
    emitter.constants ??= new ConstantPool(emitter.labels);
    return emitter.constants.add(first, second);
  }

  /** Starts a 64-bit function: saves the registers that its caller expects back, and makes room on the stack. */
  prologue(options: FrameOptions = {}): Frame {
    const frame = new Frame(options);
    this.inFrame(() => writePrologue(this.emitter, frame));
    return frame;
  }

  /** Undoes a prologue and returns, at each of a function's exits. With `ret: false`, a tail call can follow. */
  epilogue(frame: Frame, options: { readonly ret?: boolean } = {}): void {
    if (!(frame instanceof Frame)) throw expected("the result of `prologue`", frame);
    refuseUnknownOptions("epilogue", options, ["ret"]);
    this.inFrame(() => {
      writeEpilogue(this.emitter, frame);
      if (options.ret ?? true) this.emitter.write("ret");
    });
  }

  /** Adds so many zeros, or in a section without contents, so much space. */
  reserve(count: number): void {
    this.emitter.checkOpen();
    try {
      const { data } = this.emitter.unit;
      const span = data.beginItems();
      data.reserve(natural(count, "a count"), 1);
      data.endItems(span, 1);
    } catch (error) {
      throw publicError(error, "invalid-argument");
    }
  }

  /** Pads to a multiple of a power of two: code with no-ops, and data with zeros. */
  align(boundary: number): void {
    const { emitter } = this;
    emitter.checkOpen();
    const size = powerOfTwo(boundary, "an alignment");
    try {
      emitter.unit.data.align(size, emitter.filler);
    } catch (error) {
      throw publicError(error, "invalid-argument");
    }
    emitter.sectionBuilder.alignment = Math.max(emitter.sectionBuilder.alignment, size);
  }

  /**
   * Replaces the code from `from` up to `to` by what `write` adds, and pads it as `align` does. If that is too
   * long, or anything throws, the code stays as it was.
   */
  alter(from: Place, to: Place, write: () => void): void {
    const { emitter } = this;
    emitter.checkOutsidePatch("alter");
    const [start, end] = [from, to].map((place) => this.placeOf(place));
    const [sectionBuilder, other] = [from, to].flatMap((place) =>
      typeof place === "number" ? [] : this.sectionBuilderOf(emitter.labels.symbolOf(place)),
    );
    const patched = sectionBuilder ?? emitter.sectionBuilder;
    patched.settle();
    const size = patched.section.settled.length;
    if ((other ?? patched) !== patched || start < 0 || start > end || end > size) {
      throw new AssemblerError("invalid-patch", `${start} to ${end} is no range in a section of ${size} bytes`);
    }
    const pad = (count: number): void => {
      const { settled } = patched.section;
      const span = emitter.unit.openSpan();
      settled.fill(0, count);
      emitter.filler?.(settled.bytes, settled.length - count, count);
      emitter.journal?.padding(span.close());
    };
    applyPatch(emitter, {
      sectionBuilder: patched,
      from: start,
      to: end,
      write,
      pad,
      publish: this.publisher(start, end),
    });
  }

  /** Puts a comment in the listing, at this place. Without the option `listing` it does nothing. */
  comment(text: string): void {
    this.emitter.journal?.comment(String(text));
  }

  /**
   * The code so far in NASM's syntax, with offsets, bytes, labels and comments. It needs the option `listing`, and
   * fixes earlier jumps as `offset` does.
   */
  listing(): string {
    return String(new Listing(this.emitter, this.journalFor("listing")));
  }

  /** @internal Gives the function that copies a patch of this range to executable memory, if the range is there. */
  protected publisher(_from: number, _to: number): ((fixups: readonly Fixup[]) => void) | undefined {
    return undefined;
  }

  /** @internal */
  protected placeOf(place: Place): number {
    return typeof place === "number" ? natural(place, "an offset") : this.offsetOf(place);
  }

  /** It can be read after the assembler has been finalized, too. */
  private journalFor(action: string): Journal {
    const { journal, inPatch } = this.emitter;
    if (inPatch) this.emitter.checkOutsidePatch(action);
    if (journal !== undefined) return journal;
    throw new AssemblerError("invalid-state", `\`${action}\` needs an assembler that was made with \`listing: true\``);
  }

  private inFrame(write: () => void): void {
    if (this.emitter.bits !== 64) throw new AssemblerError("invalid-state", "frames are only for 64-bit code");
    this.emitter.atomically(write);
  }

  private floats(type: FloatType, values: readonly number[]): void {
    this.emitter.addBytes(floatBytes(type, values), floatSize(type), () => values.join(", "));
  }

  private settleEarly(): void {
    const { sectionBuilder, labels, inPatch } = this.emitter;
    if (!inPatch && sectionBuilder.settleEarly() && !this.canDiscard) labels.keep(0);
  }

  private sectionBuilderOf(label: Sym): SectionBuilder {
    return this.emitter.sectionBuilders.get(label.section) as SectionBuilder;
  }

  private integers(values: readonly unknown[], width: number): void {
    const { labels, unit } = this.emitter;
    this.emitter.checkTakesContents();
    const isTarget = (value: unknown): value is Target =>
      width > 1 && (typeof value === "string" || value instanceof Label);
    const checked = values.map((value) => (isTarget(value) ? labels.valueOf(value) : field(value, width)));
    const span = unit.data.beginItems();
    for (const value of checked) unit.data.integer(value, width);
    unit.data.endItems(span, width);
  }
}

function bytesOf(data: unknown): ArrayLike<number> {
  if (typeof data === "string") return new TextEncoder().encode(data);
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  if (Array.isArray(data)) return Array.from(data, (value) => field(value, 1) as number);
  throw expected("a typed array, an array of bytes or a string", data);
}

import type { Observer } from "../unit/observer.js";
import type { Fixup } from "../unit/section.js";
import { type Sym, SymbolState } from "../unit/symbol.js";
import { Emitter, NO_PREFIXES } from "./emitter.js";
import { AssemblerError, expected } from "./errors.js";
import { checkName, Label, type Target } from "./label.js";
import { field, natural, powerOfTwo } from "./numbers.js";
import type { Operand } from "./operand.js";
import { applyPatch } from "./patch.js";
import { Prefixed } from "./prefixed.js";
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

  /** @internal */
  constructor(bits: 16 | 32 | 64, cpu: string | undefined) {
    super(new Emitter(bits, cpu), NO_PREFIXES);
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

  /** Makes a dynamic label, for `label` to define. The name is only for messages. */
  newLabel(name = "(dynamic)"): Label {
    return this.emitter.labels.create(checkName(name));
  }

  /** Defines a global or a dynamic label here. With no argument, it makes a dynamic label and defines that. */
  label(): Label;
  label(label: Target): void;
  label(...given: Target[]): Label | undefined {
    const { emitter } = this;
    emitter.checkOpen();
    const made = given.length === 0 ? this.newLabel() : undefined;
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
    this.emitter.checkTakesContents();
    const { unit, sectionBuilder } = this.emitter;
    const span = unit.data.beginItems();
    sectionBuilder.section.settled.append(bytesOf(data));
    unit.data.endItems(span, 1);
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
      settled.fill(0, count);
      emitter.filler?.(settled.bytes, settled.length - count, count);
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

  /** @internal Tells the observer of the labels, instructions and data that are added from now on. */
  observe<T extends Observer>(observer: T): T {
    return this.emitter.unit.observer.add(observer);
  }

  /** @internal Gives the function that copies a patch of this range to executable memory, if the range is there. */
  protected publisher(_from: number, _to: number): ((fixups: readonly Fixup[]) => void) | undefined {
    return undefined;
  }

  /** @internal */
  protected placeOf(place: Place): number {
    return typeof place === "number" ? natural(place, "an offset") : this.offsetOf(place);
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

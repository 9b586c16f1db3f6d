import type { Fixup } from "../unit/section.js";
import { type Sym, SymbolState } from "../unit/symbol.js";
import { callSiteOf, takeFreeTrace } from "./call-site.js";
import { type CheckOptions, type CodeWarning, checkCode } from "./check.js";
import { DataBuilder } from "./data-builder.js";
import { Emitter, NO_PREFIXES } from "./emitter.js";
import { AssemblerError, expected } from "./errors.js";
import { Frame, type FrameOptions } from "./frame.js";
import type { Journal } from "./journal.js";
import { checkName, Label, type Target } from "./label.js";
import { UNNAMED } from "./labels.js";
import { Listing } from "./listing.js";
import { natural } from "./numbers.js";
import type { Operand } from "./operand.js";
import { type BuilderOptions, refuseUnknownOptions } from "./options.js";
import { applyPatch } from "./patch.js";
import { writeEpilogue, writePrologue } from "./prologue.js";
import type { SectionBuilder } from "./section-builder.js";
import { Templates } from "./template.js";

/** An offset in the code, or a label that is defined. */
export type Place = number | Target;

/** What `Assembler` and `JitAssembler` share. A code generator that takes a `Builder` serves both. */
export abstract class Builder extends DataBuilder {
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
    if (this.tracesLabels ?? takeFreeTrace())
      labels.callSites.set(labels.symbolOf(label), callSiteOf(Builder.prototype.newLabel));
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

  /** Starts a 64-bit function: saves the registers that its caller expects back, and makes room on the stack. */
  prologue(options: FrameOptions = {}): Frame {
    const frame = new Frame(options);
    this.inFrame(() => {
      this.emitter.journal?.prologue();
      writePrologue(this.emitter, frame);
    });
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

  /**
   * Looks for what would crash or corrupt a caller, as the `jas` command does: a misaligned call, a register that is
   * not restored, an unbalanced stack. It needs 64-bit code, the option `listing`, and every used label to be defined.
   */
  check(options: CheckOptions = {}): CodeWarning[] {
    const journal = this.journalFor("check");
    if (this.emitter.bits !== 64) throw new AssemblerError("invalid-state", "the checks are only for 64-bit code");
    this.resolveSections();
    return checkCode(this.emitter, journal, options);
  }

  /** @internal Gives each section its size and bytes. It throws if a label is undefined or out of reach. */
  protected abstract resolveSections(): void;

  /** @internal Gives the function that copies a patch of this range to executable memory, if the range is there. */
  protected publisher(_from: number, _to: number): ((fixups: readonly Fixup[]) => void) | undefined {
    return undefined;
  }

  /** @internal */
  protected placeOf(place: Place): number {
    return typeof place === "number" ? natural(place, "an offset") : this.offsetOf(place);
  }

  /** Gives the journal that `action` needs. A finalized assembler is not refused, since its code can still be read. */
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

  private settleEarly(): void {
    const { sectionBuilder, labels, inPatch } = this.emitter;
    if (!inPatch && sectionBuilder.settleEarly() && !this.canDiscard) labels.keep(0);
  }

  private sectionBuilderOf(label: Sym): SectionBuilder {
    return this.emitter.sectionBuilders.get(label.section) as SectionBuilder;
  }
}

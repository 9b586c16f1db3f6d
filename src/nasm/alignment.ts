import { lowerCase } from "../../grammar/nasm/characters.js";
import { Kind } from "../../grammar/nasm/token.js";
import type { Focus } from "../diagnostics/problem.js";
import { Operator } from "../unit/arithmetic.js";
import { simplify } from "../unit/linear.js";
import { fillWith } from "../unit/padding.js";
import { operate, type Value } from "../unit/value.js";
import type { DirectiveContext, NasmArguments } from "./directive-context.js";
import { ALIGN_MODES, type AlignMode, nopFiller } from "./nops.js";

const PLAIN_NOPS = fillWith(0x90);

/** Implements `align`, `alignb`, `sectalign`, and the `alignmode` of `%use smartalign`. */
export class Alignments {
  private raisesSection = true;
  /** The kind of no-ops and the size above which they are jumped over. This is undefined until `%use smartalign`. */
  private smart: { mode: AlignMode; threshold: number } | undefined = undefined;
  private paddingLabels = 0;

  constructor(private readonly context: DirectiveContext) {}

  useSmartAlign(): void {
    this.smart = { mode: "generic", threshold: 8 };
  }

  align(args: NasmArguments): void {
    const { unit } = this.context;
    const [first, fill] = args.parameters(2);
    const isSmart = this.smart !== undefined && args.name === "align";
    // The `align` of `smartalign` takes no notice of `sectalign off`.
    const raisesSection = this.raisesSection || isSmart;
    // A boundary need be a power of two only if it also becomes the section's alignment.
    const boundary = raisesSection ? first.alignment() : Number(first.number());
    if (boundary <= 0 || !Number.isSafeInteger(boundary)) throw first.wrong("a boundary above zero");
    if (raisesSection) this.raise(boundary);
    if (fill !== undefined && !fill.isEmpty) this.alignWith(boundary, fill);
    else if (args.name === "alignb" && args.implied("resb").text !== "resb") this.alignWithOwnResb(boundary, args);
    else if (unit.section.base) unit.data.reserve(this.missing(boundary), 1);
    else if (args.name === "alignb") unit.data.align(boundary, undefined);
    else this.alignWithNops(boundary, args.implied("nop"));
  }

  /** NASM's `alignb` is a `resb` line, so a source's macro of that name gets the number of missing bytes. */
  private alignWithOwnResb(boundary: number, args: NasmArguments): void {
    const count = this.context.unit.assume(this.missing(boundary), "the padding of `alignb`");
    this.context.emit(args.implied(`resb ${count}`).line());
  }

  /** Pads with no-ops. `nop` is that word after macro expansion, since a source may write `%define nop int3`. */
  private alignWithNops(boundary: number, nop: NasmArguments): void {
    const { smart } = this;
    const { data, code } = this.context.unit;
    const isRedefined = nop.text !== "nop";
    if (smart === undefined) {
      if (isRedefined) this.alignWith(boundary, nop);
      else data.align(boundary, PLAIN_NOPS);
      return;
    }
    const pattern = isRedefined && !nop.isEmpty ? data.capture(this.emitter(nop))?.pattern : undefined;
    const skippedByte = pattern?.length === 1 ? pattern[0] : undefined;
    data.align(boundary, nopFiller(smart.mode, code.encoder.bits, smart.threshold, skippedByte));
    if (this.context.unit.format.relocatesByNearestLabel) this.labelEndOfPadding();
  }

  /** NASM's `smartalign` leaves a label after its padding, and a relocation in NASM's object may name that label. */
  private labelEndOfPadding(): void {
    const { symbols, section, at } = this.context.unit;
    const label = section.place(symbols.create(`..@align${this.paddingLabels++}.end`));
    label.at = at;
    symbols.definitions.push(label);
  }

  /** Gives a function that emits the statement once, as padding. */
  private emitter(fill: NasmArguments): () => void {
    const line = fill.line();
    return () => this.context.unit.code.asPadding(() => this.context.emit(line));
  }

  /** Pads with a statement of the user's. As in NASM, it is repeated once for each missing byte, however long it is. */
  private alignWith(boundary: number, fill: NasmArguments): void {
    const { unit } = this.context;
    if (fill.isEmpty) {
      this.warnOfFiller("`nop` is defined as nothing, so this does not align", []);
      return;
    }
    const emit = this.emitter(fill);
    if (fill.line().times !== undefined) {
      // NASM puts its own `times` before the filler, and of two on a line the last counts.
      this.warnOfFiller("the filler's `times` replaces the number of missing bytes, so this may not align", []);
      emit();
      return;
    }
    const sample = unit.data.capture(emit);
    if (sample?.size === 1 && !unit.section.base) {
      unit.data.align(boundary, sample.pattern && fillWith(sample.pattern[0]));
      return;
    }
    if (sample !== undefined && sample.size > 1 && !unit.section.isZeroFilled) {
      const message = `the filler has ${sample.size} bytes and is repeated once for each missing byte, so this may not align`;
      this.warnOfFiller(message, [{ operand: 1 }]);
    }
    unit.data.repeat(this.missing(boundary), emit);
  }

  private warnOfFiller(message: string, focus: readonly Focus[]): void {
    const { reporter, at } = this.context.unit;
    reporter.report("wide-filler", at, message, { focus, help: "fill with `db`" });
  }

  /**
   * Returns the number of bytes to the next boundary. It counts from `$$`, so an `absolute` block aligns its addresses.
   */
  private missing(boundary: number): Value {
    const { unit, evaluator } = this.context;
    const offset = operate(Operator.Subtract, evaluator.here(), unit.sectionStart());
    const missing = operate(Operator.Subtract, boundary, operate(Operator.Modulo, offset, boundary));
    return simplify(operate(Operator.Modulo, missing, boundary));
  }

  sectalign(args: NasmArguments): void {
    const word = lowerCase(args.text);
    if (word !== "on" && word !== "off") {
      this.raise(args.alignment());
      return;
    }
    this.raisesSection = word === "on";
    this.context.execute(`%assign __?SECTALIGN_ALIGN_UPDATES_SECTION?__ ${Number(this.raisesSection)}`);
  }

  private raise(boundary: number): void {
    const { section, format } = this.context.unit;
    section.align = Math.max(section.align, boundary);
    format.sections.noteAlignment?.(section, this.context.unit);
  }

  alignmode(args: NasmArguments): void {
    if (this.smart === undefined) throw args.wrong("effect only after `%use smartalign`");
    const [name, limit] = args.split(Kind.Comma, 2);
    // The argument's macros have been expanded, so those of each mode's name are too, as after `%define nop int3`.
    const mode = ALIGN_MODES.find((candidate) => lowerCase(args.implied(candidate).text) === lowerCase(name.text));
    if (mode === undefined) throw name.wrong(`one of ${ALIGN_MODES.join(", ")}`);
    let threshold = mode === "generic" ? 8 : 16;
    if (limit !== undefined && !limit.isEmpty)
      threshold = lowerCase(limit.text) === "nojmp" ? -1 : Number(limit.number());
    this.smart = { mode, threshold };
    this.context.execute(`%define __?ALIGN_JMP_THRESHOLD?__ ${threshold}`);
    this.context.execute(`%define __?ALIGNMODE?__ ${mode},${threshold}`);
  }
}

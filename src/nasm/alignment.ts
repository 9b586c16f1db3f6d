import { lowerCase } from "../../grammar/nasm/characters.js";
import { Kind } from "../../grammar/nasm/token.js";
import { SectionType } from "../output/object.js";
import { Operator } from "../unit/arithmetic.js";
import { simplify } from "../unit/linear.js";
import { type Filler, fillWith } from "../unit/padding.js";
import { operate, type Value } from "../unit/value.js";
import type { Arguments, Context } from "./context.js";
import { ALIGN_MODES, type AlignMode, nopFiller } from "./nops.js";

const PLAIN_NOPS = fillWith(0x90);

/** `align`, `alignb`, `sectalign`, and `smartalign`'s `alignmode`. */
export class Alignments {
  private raisesSection = true;
  /** Set by `%use smartalign`. */
  private smart: { mode: AlignMode; threshold: number; fillers: Record<number, Filler> } | undefined = undefined;

  constructor(private readonly context: Context) {}

  useSmartAlign(): void {
    this.smart = { mode: "generic", threshold: 8, fillers: {} };
  }

  align(args: Arguments): void {
    const { unit } = this.context;
    const [first, fill] = args.parameters(2);
    // A boundary that is not passed on to the section may be any number.
    const boundary = this.raisesSection ? first.alignment() : Number(first.number());
    if (boundary <= 0 || !Number.isSafeInteger(boundary)) throw first.wrong("a boundary above zero");
    if (this.raisesSection) this.raise(boundary);
    if (fill !== undefined && !fill.isEmpty) this.alignWith(boundary, fill);
    else if (unit.section.base) unit.data.reserve(this.missing(boundary), 1);
    else unit.data.align(boundary, args.name === "alignb" ? undefined : this.nops());
  }

  private nops(): Filler {
    const { smart } = this;
    if (smart === undefined) return PLAIN_NOPS;
    const { bits } = this.context.unit.code.encoder;
    smart.fillers[bits] ??= nopFiller(smart.mode, bits, smart.threshold);
    return smart.fillers[bits];
  }

  /** The statement is repeated once for each byte that is missing, however long it is. */
  private alignWith(boundary: number, fill: Arguments): void {
    const { unit } = this.context;
    const line = fill.line();
    const emit = (): void => this.context.emit(line);
    const sample = unit.data.capture(emit);
    if (sample?.size === 1 && !unit.section.base) {
      unit.data.align(boundary, sample.pattern && fillWith(sample.pattern[0]));
      return;
    }
    if (sample !== undefined && sample.size > 1 && unit.section.type !== SectionType.Nobits) {
      const message = `the filler has ${sample.size} bytes and is repeated once for each missing byte, so this may not align`;
      unit.reporter.report("wide-filler", unit.at, message, { focus: [{ operand: 1 }], help: "fill with `db`" });
    }
    unit.data.repeat(this.missing(boundary), emit);
  }

  /** Counts from `$$`, so `absolute` space aligns its addresses, wherever it starts. */
  private missing(boundary: number): Value {
    const { unit, evaluator } = this.context;
    const offset = operate(Operator.Subtract, evaluator.here(), unit.sectionStart());
    const missing = operate(Operator.Subtract, boundary, operate(Operator.Modulo, offset, boundary));
    return simplify(operate(Operator.Modulo, missing, boundary));
  }

  sectalign(args: Arguments): void {
    const word = lowerCase(args.text);
    if (word !== "on" && word !== "off") {
      this.raise(args.alignment());
      return;
    }
    this.raisesSection = word === "on";
    this.context.execute(`%assign __?SECTALIGN_ALIGN_UPDATES_SECTION?__ ${Number(this.raisesSection)}`);
  }

  private raise(boundary: number): void {
    const { section } = this.context.unit;
    section.align = Math.max(section.align, boundary);
  }

  alignmode(args: Arguments): void {
    if (this.smart === undefined) throw args.wrong("effect only after `%use smartalign`");
    const [name, limit] = args.split(Kind.Comma, 2);
    const mode = ALIGN_MODES.find((candidate) => candidate === lowerCase(name.text));
    if (mode === undefined) throw name.wrong(`one of ${ALIGN_MODES.join(", ")}`);
    let threshold = mode === "generic" ? 8 : 16;
    if (limit !== undefined && !limit.isEmpty)
      threshold = lowerCase(limit.text) === "nojmp" ? -1 : Number(limit.number());
    this.smart = { mode, threshold, fillers: {} };
    this.context.execute(`%define __?ALIGN_JMP_THRESHOLD?__ ${threshold}`);
    this.context.execute(`%define __?ALIGNMODE?__ ${mode},${threshold}`);
  }
}

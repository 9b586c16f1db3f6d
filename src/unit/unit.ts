import { Problem } from "../diagnostics/problem.js";
import type { Reporter } from "../diagnostics/reporter.js";
import type { FormatDescription } from "../object/format.js";
import type { ByteString } from "../primitives/bytes.js";
import type { Int } from "../primitives/integer.js";
import type { Settings } from "../settings/settings.js";
import { NOWHERE, type Position } from "../source/positions.js";
import { Operator } from "./arithmetic.js";
import { Branch } from "./branch.js";
import { CodeEmitter } from "./code.js";
import type { Conventions } from "./conventions.js";
import { DataEmitter } from "./data.js";
import type { Fragment, LayoutStep } from "./fragment.js";
import { LineRecorder } from "./line-recorder.js";
import { addressForNumber, estimate, evaluate, simplify } from "./linear.js";
import { Observers } from "./observer.js";
import { RelaxableInstruction } from "./relaxable-instruction.js";
import { Section } from "./section.js";
import { Span } from "./span.js";
import { Sym, SymbolState } from "./symbol.js";
import { type PreviousValues, Symbols } from "./symbols.js";
import { isInt, operate, type Symbolic, symbolsIn, type Value } from "./value.js";

/** A value that the front end acted on before layout. If layout gives another, the source is run again. */
export interface Assumption {
  readonly value: Symbolic;
  readonly answer: Int;
  readonly at: Position;
}

/** A relaxable instruction keeps its operands, and so takes about as much memory as this many jumps. */
const ITEMS_PER_RELAXABLE_INSTRUCTION = 5;

/** A hidden symbol of this name tells the next run that the file has subsections. */
const SUBSECTIONS_MARK = "\0subsections";

/**
 * One source under assembly, in no particular syntax. A front end feeds it a line at a time through `symbols`, `data`
 * and `code`, whose methods throw a `Problem` for a line that is wrong. Then src/resolve makes it an object.
 */
export class Unit {
  readonly sections: Section[] = [];
  /** The `absolute` and `struc` blocks, which need layout but are not written to the object. */
  readonly absoluteBlocks: Section[] = [];
  /** The fragments and equates that layout must compute, in source order. */
  readonly steps: LayoutStep[] = [];
  readonly assumptions: Assumption[] = [];
  /** Gathers the lines for debug information, if the settings ask for it. */
  readonly debugLines: LineRecorder | undefined;
  /** Actions to run once layout is final. They may read any label's `offset`, and append to sections. */
  readonly afterLayout: (() => void)[] = [];

  readonly symbols: Symbols;
  readonly data = new DataEmitter(this);
  readonly code: CodeEmitter;

  /** The line being read. */
  at: Position = NOWHERE;
  sourceName: ByteString | undefined = undefined;
  /** What the source says of the whole file in one format's own terms. It becomes the object's `native`. */
  native: object | undefined = undefined;
  /** Set when an earlier line proves to have been misread, in a way that the symbols' final values would put right. */
  needsAnotherRun = false;
  /** Whether the linker may cut the sections at their exported labels, as under `subsections_via_symbols`. */
  hasSubsections: boolean;
  /** How much the layout steps count towards `--limit-items`. */
  private deferredItems = 0;
  /**
   * How many lines with output an observer was told of. It may have kept them, so they count towards `--limit-items`.
   */
  private observedLines = 0;
  private current: Section | undefined = undefined;

  constructor(
    readonly settings: Settings,
    readonly format: FormatDescription,
    readonly reporter: Reporter,
    readonly conventions: Conventions,
    /** Returns the section for whatever comes before the first section directive. */
    private readonly firstSection: () => Section,
    previousValues: PreviousValues | undefined = undefined,
    readonly observer: Observers = new Observers(),
  ) {
    this.debugLines = settings.debug ? observer.add(new LineRecorder(false)) : undefined;
    this.hasSubsections = previousValues?.has(SUBSECTIONS_MARK) ?? false;
    this.symbols = new Symbols(this, previousValues);
    this.code = new CodeEmitter(this);
  }

  get section(): Section {
    this.current ??= this.firstSection();
    return this.current;
  }

  set section(section: Section) {
    this.current = section;
  }

  /** The current section. Unlike `section`, this does not create the default one. */
  get sectionIfAny(): Section | undefined {
    return this.current;
  }

  addSection(name: ByteString, key: string = name): Section {
    const section = new Section(name, this.at, key);
    this.sections.push(section);
    return section;
  }

  /** Starts an `absolute` block, which is in no section and whose labels count from `base`. */
  enterAbsolute(base: Value): void {
    const space = new Section("absolute", this.at, `\0${this.absoluteBlocks.length}`);
    space.isZeroFilled = true;
    space.base = base;
    this.absoluteBlocks.push(space);
    this.current = space;
  }

  /** Returns the current address, which NASM writes `$`. */
  here(): Value {
    const { section } = this;
    const label = this.mark();
    if (section.base === undefined) return label;
    return operate(Operator.Add, section.base, simplify(operate(Operator.Subtract, label, section.start)));
  }

  /** Returns `$$`. In an `absolute` block that is 0, or the start of the section that the block overlays. */
  sectionStart(): Value {
    const { base, start } = this.section;
    return base === undefined ? start : (estimate(base)?.target?.section?.start ?? 0);
  }

  /** Returns a nameless label at the current place. */
  mark(): Sym {
    return this.section.place(new Sym("", false));
  }

  /** This changes how jumps and distances are encoded, so the source is run again if it has emitted anything yet. */
  divideIntoSubsections(): void {
    this.needsAnotherRun ||=
      !this.hasSubsections && this.sections.some(({ settledSize, last }) => settledSize + last.index > 0);
    this.hasSubsections = true;
    const mark = this.symbols.create(SUBSECTIONS_MARK, false);
    mark.state = SymbolState.Constant;
  }

  addFragment(fragment: Fragment): void {
    const { section } = fragment;
    if (section.isZeroFilled && (fragment instanceof Branch || fragment instanceof RelaxableInstruction)) {
      this.data.reportLostContents(true, true);
    }
    section.fragments.push(fragment);
    section.last = fragment;
    this.addStep(fragment);
  }

  /** Adds a layout step and computes it at once, so that there is a provisional layout at every line. */
  addStep(step: LayoutStep): void {
    this.steps.push(step);
    this.deferredItems += step instanceof RelaxableInstruction ? ITEMS_PER_RELAXABLE_INSTRUCTION : 1;
    step.update();
  }

  /** Front ends call this after each line that may have emitted something. */
  endLine(): void {
    const section = this.current;
    if (section?.isZeroFilled && section.settled.length > 0) {
      this.data.discardContents();
    }
    this.checkItemLimit(0);
  }

  /** Throws before the items kept for layout can exhaust the heap. `coming` more are about to be added. */
  checkItemLimit(coming: number): void {
    const limit = this.settings.limits.items;
    const kept = this.deferredItems + this.symbols.all.length + this.observedLines + (this.current?.fixups.length ?? 0);
    if (kept <= limit && coming <= limit) return;
    throw new Problem("item-limit", `there are more than ${limit} symbols, jumps and addresses to keep`, {
      help: "`--limit-items` raises the limit",
    });
  }

  /** Opens a span for what the present line is about to emit. */
  openSpan(): Span {
    return new Span(this.section, this.at);
  }

  /** Tells the observer of a statement that has ended. `span` is as it was opened before the statement. */
  tellLine(at: Position, span: Span | undefined, text: () => ByteString): void {
    if (span?.close().isEmpty === false) this.observedLines++;
    this.observer.line?.(at, span, text);
  }

  /** Returns the value as a number in the layout so far. If it is not one, the error names `user` as what needs it. */
  numberNow(value: Value, user: string): Int {
    if (isInt(value)) return value;
    const now = evaluate(value) ?? estimate(value);
    if (now === undefined) throw notYetDefined(value, user);
    if (!now.isNumber) throw addressForNumber(now, user);
    return now.offset;
  }

  /** Like `numberNow`, for a number that will be acted on. If the final layout disagrees, the source is run again. */
  assume(value: Value, user: string): Int {
    const answer = this.numberNow(value, user);
    if (!isInt(value)) this.assumptions.push({ value, answer, at: this.at });
    return answer;
  }
}

function notYetDefined(value: Value, user: string): Problem {
  const symbol = symbolsIn(value).find(
    ({ state }) => state === SymbolState.Undefined || state === SymbolState.Equate,
  ) as Sym;
  // The symbol is marked unused, so that it is not reported again as undefined.
  if (symbol.state === SymbolState.Undefined) symbol.used = false;
  return new Problem(
    "not-yet-defined",
    `${user} must be known at this line, but \`${symbol.name}\` is not defined yet`,
    {
      focus: [{ text: symbol.name }],
    },
  );
}

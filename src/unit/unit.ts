import { Problem } from "../diagnostics/problem.js";
import type { Reporter } from "../diagnostics/reporter.js";
import type { FormatDescription } from "../object/format.js";
import type { ByteString } from "../primitives/bytes.js";
import type { Int } from "../primitives/integer.js";
import type { Settings } from "../settings/settings.js";
import { NOWHERE, type Position } from "../source/positions.js";
import { Operator } from "./arithmetic.js";
import { Branch } from "./branch.js";
import { Code } from "./code.js";
import type { Conventions } from "./conventions.js";
import { Data } from "./data.js";
import type { Fragment, Step } from "./fragment.js";
import { LineRecorder } from "./line-recorder.js";
import { addressForNumber, estimate, evaluate, simplify } from "./linear.js";
import { Observers } from "./observer.js";
import { OpenInstruction } from "./open-instruction.js";
import { Section } from "./section.js";
import { Span } from "./span.js";
import { State, Sym } from "./symbol.js";
import { type Memory, Symbols } from "./symbols.js";
import { isInt, operate, type Symbolic, symbolsIn, type Value } from "./value.js";

/** An answer that was given before layout, and that layout must bear out. */
export interface Assumption {
  readonly value: Symbolic;
  readonly answer: Int;
  readonly at: Position;
}

/** It keeps its operands, and so takes the memory of several jumps. */
const OPEN_INSTRUCTION_WEIGHT = 5;

/**
 * What is being assembled, in no particular syntax. A front end feeds it a line at a time through `symbols`,
 * `data` and `code`; their methods throw a `Problem` for a line that is wrong. Then `resolve` makes it an object.
 */
export class Unit {
  readonly sections: Section[] = [];
  /** Blocks of `absolute` space, which need layout but are in no object. */
  readonly spaces: Section[] = [];
  /** Fragments and equates, in source order. */
  readonly steps: Step[] = [];
  readonly assumptions: Assumption[] = [];
  /** Gathers the lines for debug information, if the settings ask for it. */
  readonly debugLines: LineRecorder | undefined;
  /** Run once layout is final. They may read any label's `offset`, and append to sections. */
  readonly afterLayout: (() => void)[] = [];

  readonly symbols: Symbols;
  readonly data = new Data(this);
  readonly code: Code;

  /** The line being read. */
  at: Position = NOWHERE;
  sourceName: ByteString | undefined = undefined;
  /** Becomes the object's `native`. */
  native: object | undefined = undefined;
  /** Set by a front end that finds it has misread an earlier line, which another run would read rightly. */
  misread = false;
  /** Of the steps, in items. */
  private weight = 0;
  /** The lines that an observer was told of and that emitted something, which it may have kept. */
  private observedLines = 0;
  private current: Section | undefined = undefined;

  constructor(
    readonly settings: Settings,
    readonly format: FormatDescription,
    readonly reporter: Reporter,
    readonly conventions: Conventions,
    /** Gives the section for what comes before any is named. */
    private readonly firstSection: () => Section,
    memory: Memory | undefined = undefined,
    readonly observer: Observers = new Observers(),
  ) {
    this.debugLines = settings.debug ? observer.add(new LineRecorder(false)) : undefined;
    this.symbols = new Symbols(this, memory);
    this.code = new Code(this);
  }

  get section(): Section {
    this.current ??= this.firstSection();
    return this.current;
  }

  set section(section: Section) {
    this.current = section;
  }

  /** The present section, without making the first one. */
  get sectionIfAny(): Section | undefined {
    return this.current;
  }

  addSection(name: ByteString, key: string = name): Section {
    const section = new Section(name, this.at, key);
    this.sections.push(section);
    return section;
  }

  /** Goes on in space that is in no section, whose labels count from `base`. */
  enterAbsolute(base: Value): void {
    const space = new Section("absolute", this.at, `\0${this.spaces.length}`);
    space.isZeroFilled = true;
    space.base = base;
    this.spaces.push(space);
    this.current = space;
  }

  /** `$` */
  here(): Value {
    const { section } = this;
    const label = this.mark();
    if (section.base === undefined) return label;
    return operate(Operator.Add, section.base, simplify(operate(Operator.Subtract, label, section.start)));
  }

  /** `$$`. In `absolute` space it is 0, or the start of the section that the space overlays. */
  sectionStart(): Value {
    const { base, start } = this.section;
    return base === undefined ? start : (estimate(base)?.target?.section?.start ?? 0);
  }

  /** A nameless label at the present place. */
  mark(): Sym {
    return this.section.place(new Sym("", false));
  }

  addFragment(fragment: Fragment): void {
    const { section } = fragment;
    if (section.isZeroFilled && (fragment instanceof Branch || fragment instanceof OpenInstruction)) {
      this.data.reportLostContents(true);
    }
    section.fragments.push(fragment);
    section.last = fragment;
    this.addStep(fragment);
  }

  /** A step is first computed as it is added, so that there is a layout to ask at every line. */
  addStep(step: Step): void {
    this.steps.push(step);
    this.weight += step instanceof OpenInstruction ? OPEN_INSTRUCTION_WEIGHT : 1;
    step.update();
  }

  /** To be called after each line that may have emitted something. */
  endLine(): void {
    const section = this.current;
    if (section?.isZeroFilled && section.settled.length > 0) {
      this.data.discardContents();
    }
    this.checkRoom(0);
  }

  /** Ends the run before what is kept for layout can exhaust the heap. `coming` items are about to be added. */
  checkRoom(coming: number): void {
    const limit = this.settings.limits.items;
    const kept = this.weight + this.symbols.all.length + this.observedLines + (this.current?.fixups.length ?? 0);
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

  /** The value as a number in the layout so far. Throws if it is none, naming `user` as what needs one. */
  numberNow(value: Value, user: string): Int {
    if (isInt(value)) return value;
    const now = evaluate(value) ?? estimate(value);
    if (now === undefined) throw notYetDefined(value, user);
    if (!now.isNumber) throw addressForNumber(now, user);
    return now.offset;
  }

  /** As `numberNow`, for an answer that will be acted on. If final layout disagrees, the source is run again. */
  assume(value: Value, user: string): Int {
    const answer = this.numberNow(value, user);
    if (!isInt(value)) this.assumptions.push({ value, answer, at: this.at });
    return answer;
  }
}

function notYetDefined(value: Value, user: string): Problem {
  const symbol = symbolsIn(value).find(({ state }) => state === State.Undefined || state === State.Equate) as Sym;
  // This is the one message for it.
  if (symbol.state === State.Undefined) symbol.used = false;
  return new Problem(
    "not-yet-defined",
    `${user} must be known at this line, but \`${symbol.name}\` is not defined yet`,
    {
      focus: [{ text: symbol.name }],
    },
  );
}

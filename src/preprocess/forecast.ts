import { Kind, type Token } from "../../grammar/nasm/token.js";
import { Role as WordRole } from "../../grammar/nasm/words.js";
import { roleOf } from "../lexicon/nasm.js";
import { Role } from "./directive.js";
import { type Frame, FrameKind } from "./frames.js";
import { limitExceeded } from "./limits.js";
import type { Block, Line } from "./lines.js";
import type { Macro } from "./macros.js";
import type { Preprocessor } from "./preprocessor.js";
import { Survey } from "./survey.js";
import { type Reading, stillToCome } from "./trend.js";

/** The progress of the running `%rep` blocks is sampled once in this many lines. It must be a power of two. */
export const LINES_BETWEEN_READINGS = 1 << 16;

/**
 * Counting the lines that are certain to run walks through many macros, so it is done only once in this many samples.
 */
const READINGS_BETWEEN_COUNTS = 8;

/**
 * A line that expands to more tokens than this counts as several lines. Otherwise a loop that builds an ever longer
 * list would look cheap.
 */
export const LONG_LINE = 1024;
const TOKENS_PER_LINE = 32;

/**
 * How many lines or names a `%rep` must have produced before its pace is extrapolated. One with conditionals or calls
 * gets longer, since its first rounds may be unlike the rest.
 */
const TRIAL = { straight: 500_000, branching: 3_000_000, names: 250_000 };

/** An estimate must exceed the limit by this factor. A source that is closer runs on until it hits the limit itself. */
const TREND_MARGIN = 2;
const NAMES_MARGIN = 1.25;

/** Nested calls are taken to grow exponentially only if this many of the open ones will be followed by another call. */
const FORKS_IN_A_TREE = 8;

/** The count does not look into macros and definitions that are nested more deeply than this. */
const DEEPEST = 200;

/** The state of a count of the lines that are certain to run. */
interface Scope {
  /** The effects of all lines that may run between two starts of an inner `%rep`, or undefined if they are unknown. */
  readonly changes: readonly Survey[] | undefined;
  /** The line count from which `changes` applies. The count of a `%rep` that last started earlier may be outdated. */
  readonly since: number;
  /** The number of lines that each macro counted so far is certain to produce. */
  readonly known: Map<Macro, number>;
  readonly depth: number;
}

const isNamePart = ({ kind }: Token): boolean => kind === Kind.Name || kind === Kind.Number || kind === Kind.Parameter;

/**
 * Counts the lines that a frame has yet to run and that start with `name`, outside nested blocks and other branches.
 */
function callsToCome({ lines, index, end }: Frame, name: Token): number {
  let calls = 0;
  for (let at = index; at < end; at += 1 + lines[at].toEnd) {
    if (lines[at].role === Role.Statement && lines[at].tokens[0] === name) calls++;
  }
  return calls;
}

/**
 * Refuses a source that is on its way past the limit on lines, since it takes many seconds to get there.
 *
 * There are two methods. The first counts the lines that are certain to run: those outside conditionals, in repeats
 * whose counts cannot change, and in the macros that these call. The second extrapolates from the rounds and calls so
 * far. Neither is applied to lines that `%exitrep` or `%exitmacro` might cut short.
 */
export class Forecast {
  /** How many lines macros and repeats have produced so far. */
  lines = 0;
  /** The additional cost of very long lines, as an equivalent number of ordinary lines. */
  private extraWork = 0;
  private readings = 0;
  /** The effects of each block that has been analysed, keyed by the block's first line. */
  private readonly surveys = new Map<Line, Survey>();
  private readonly allMacros: Survey;
  private readonly unsurveyedMacros = new Set<Block>();

  constructor(private readonly pp: Preprocessor) {
    this.allMacros = new Survey(pp.macros);
  }

  noteMacro(body: Block): void {
    this.unsurveyedMacros.add(body);
  }

  /** Records the start of a `%rep`. If its count is not 0, its frame must have been pushed already. */
  noteRepeat(opening: Line, count: number): void {
    const isFirst = opening.lastStart < 0;
    opening.lastCount = count;
    opening.lastStart = this.lines;
    if (count === 0) return;
    this.pp.frames.top.startedAt = this.lines;
    if (!isFirst) return;
    // A few rounds may fill the memory, so nested counts with a large product are checked at once.
    const rounds = this.pp.frames.active().reduce((product, frame) => product * (frame.repeatsLeft + 1), 1);
    if (rounds >= LINES_BETWEEN_READINGS) this.checkCertainLines();
  }

  noteLongLine(tokens: number): void {
    const before = Math.floor(this.extraWork / LINES_BETWEEN_READINGS);
    this.extraWork += tokens / TOKENS_PER_LINE;
    if (Math.floor(this.extraWork / LINES_BETWEEN_READINGS) > before) this.takeReading();
  }

  takeReading(): void {
    if (++this.readings % READINGS_BETWEEN_COUNTS === 0) {
      this.checkCertainLines();
      this.checkCallTree();
    }
    for (const frame of this.pp.frames.active()) if (frame.kind === FrameKind.Repeat) this.checkTrend(frame);
  }

  private checkTrend(frame: Frame): void {
    const reading: Reading = {
      work: this.lines + this.extraWork,
      names: this.pp.names.all().length,
      roundsLeft: frame.repeatsLeft,
    };
    frame.readings ??= [];
    const { readings } = frame;
    if (readings.at(-1)?.roundsLeft === reading.roundsLeft) return;
    readings.push(reading);
    const spent = reading.work - readings[0].work;
    if (spent < TRIAL.straight || this.mayEndEarly(frame)) return;
    this.checkNames(frame, readings);
    const { branches, calls } = this.survey(frame);
    if ((branches || calls) && spent < TRIAL.branching) return;
    const limit = this.pp.limits.lines;
    if (stillToCome(readings, "work") > TREND_MARGIN * limit) {
      this.refuse(frame, `at its pace so far, this repeat would pass the limit of ${limit} lines`);
    }
  }

  /** Extrapolates the number of names too, because they fill the memory long before their limit is reached. */
  private checkNames(frame: Frame, readings: readonly Reading[]): void {
    const limit = this.pp.limits.names;
    const { names } = readings[readings.length - 1];
    if (names - readings[0].names < TRIAL.names || names + stillToCome(readings, "names") < NAMES_MARGIN * limit)
      return;
    this.pp.frames.returnToOpening(frame);
    throw limitExceeded("names", `at its pace so far, this repeat would pass the limit of ${limit} names`);
  }

  /**
   * Detects macros that each call the next several times. Each call to come is assumed to cost as much as the running
   * one.
   */
  private checkCallTree(): void {
    const frames = this.pp.frames.active();
    const limit = this.pp.limits.lines;
    let toCome = 0;
    let forks = 0;
    for (let depth = frames.length - 1; depth > 0; depth--) {
      const [caller, callee] = [frames[depth - 1], frames[depth]];
      if (callee.kind !== FrameKind.Call || caller.bytes !== undefined || this.mayEndEarly(caller)) continue;
      const calls = callsToCome(caller, callee.name);
      const spent = this.lines - callee.startedAt;
      toCome += calls * (spent + toCome);
      if (calls > 0) forks++;
      if (forks >= FORKS_IN_A_TREE && spent >= TRIAL.branching && toCome > TREND_MARGIN * limit) {
        const root = frames.find(({ kind }) => kind === FrameKind.Call) ?? callee;
        this.refuse(root, `at its pace so far, the macro \`${root.name.text}\` would pass the limit of ${limit} lines`);
      }
    }
  }

  private checkCertainLines(): void {
    const limit = this.pp.limits.lines;
    // The count would include lines that are being skipped, so it is left to the next check.
    if (this.pp.conditionals.skipping) return;
    const known = new Map<Macro, number>();
    let total = this.lines;
    for (const frame of this.pp.frames.active().reverse()) {
      if (frame.bytes !== undefined || frame.start === frame.end || this.mayEndEarly(frame)) continue;
      const { lines, index, end, repeatsLeft } = frame;
      const scope: Scope = { changes: this.changesWithin(frame), since: frame.startedAt, known, depth: 0 };
      // The top frame's running line may still open a block or choose a branch, so the lines after it are not certain.
      if (frame !== this.pp.frames.top)
        total += this.certainLines({ lines, start: index, end }, { ...scope, changes: undefined });
      if (repeatsLeft > 0) total += repeatsLeft * this.certainLines(frame, scope);
      if (total <= limit) continue;
      const what = frame.kind === FrameKind.Repeat ? "this repeat" : `the macro \`${frame.macro?.name.text}\``;
      this.refuse(frame, `${what} would produce more than ${limit} lines`);
    }
  }

  /** Returns a lower bound on the number of lines that one run through a block produces. */
  private certainLines({ lines, start, end }: Block, scope: Scope): number {
    if (scope.depth > DEEPEST) return 0;
    let total = 0;
    for (let index = start; index < end; index++, total++) {
      const line = lines[index];
      const { role } = line;
      if (role === Role.Statement) total += this.certainLinesOfCall(line, scope);
      else if ((role === Role.If || role === Role.Elif || role === Role.Else) && line.toEnd === 0) break;
      else if (role === Role.Repeat && line.toEnd > 1) {
        const body = { lines, start: index + 1, end: index + line.toEnd };
        const count = this.mayEndEarly(body) ? 0 : this.certainCount(line, scope);
        if (count > 0) total += count * this.certainLines(body, { ...scope, depth: scope.depth + 1 });
      }
      index += line.toEnd;
    }
    return total;
  }

  private certainLinesOfCall(line: Line, { known, depth }: Scope): number {
    // A call is counted only if it is unambiguous. A macro with an instruction's name may be meant as the instruction,
    // and the choice among overloads depends on the arguments.
    const [name] = line.tokens;
    if (name.meaning !== undefined || !this.pp.macros.mayCall(name) || roleOf(name) !== WordRole.Plain) return 0;
    const [macro, ...overloads] = this.pp.macros.named(name);
    if (overloads.length > 0 || line.tokens[1].kind > Kind.Space) return 0;
    if (!known.has(macro)) {
      // A macro cannot call itself, so it counts as 0 lines within its own body.
      known.set(macro, 0);
      const scope: Scope = { changes: undefined, since: 0, known, depth: depth + 1 };
      const { body } = macro;
      if (body.end > body.start && !this.mayEndEarly(body)) known.set(macro, this.certainLines(body, scope));
    }
    return known.get(macro) ?? 0;
  }

  /**
   * Returns the count of a `%rep` if it is a literal, or cannot have changed since it last ran. Otherwise returns 0.
   */
  private certainCount({ tokens, lastCount, lastStart }: Line, { changes, since }: Scope): number {
    const [{ kind, value }, next] = tokens;
    if (kind === Kind.Number && next.kind === Kind.End && typeof value === "number") return value;
    if (changes === undefined || lastStart <= since) return 0;
    // A parameter next to a word is pasted into a name, and which name that will be is not known here.
    if (tokens.some((token, at) => at > 0 && isNamePart(token) && isNamePart(tokens[at - 1]))) return 0;
    return tokens.every((token) => this.isSteady(token, changes, new Set())) ? lastCount : 0;
  }

  private isSteady(token: Token, changes: readonly Survey[], seen: Set<Token>): boolean {
    if (seen.has(token)) return true;
    if (seen.add(token).size > DEEPEST || changes.some((survey) => survey.mayChange(token))) return false;
    const meaning = this.pp.definitions.find(token);
    if (meaning === undefined) return true;
    if (meaning.kind !== undefined) return this.isSteady(meaning, changes, seen);
    return meaning.plain && meaning.body.every((part) => this.isSteady(part, changes, seen));
  }

  private changesWithin(block: Block): Survey[] {
    const survey = this.survey(block);
    return survey.calls ? [survey, this.surveyOfMacros()] : [survey];
  }

  private mayEndEarly(block: Block): boolean {
    const { exitsRepeat, exitsMacro, calls } = this.survey(block);
    return exitsRepeat || exitsMacro || (calls && this.surveyOfMacros().exitsRepeat);
  }

  private survey(block: Block): Survey {
    const first = block.lines[block.start];
    const survey = this.surveys.get(first) ?? new Survey(this.pp.macros).add(block);
    this.surveys.set(first, survey);
    return survey;
  }

  private surveyOfMacros(): Survey {
    for (const body of this.unsurveyedMacros) this.allMacros.add(body);
    this.unsurveyedMacros.clear();
    return this.allMacros;
  }

  /** Throws the error. It ends the run, so frames are popped to make it point at the line that started `frame`. */
  private refuse(frame: Frame, message: string): never {
    this.pp.frames.returnToOpening(frame);
    throw limitExceeded("lines", message);
  }
}

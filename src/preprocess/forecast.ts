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

/** The running repeats are measured once in this many lines. It is a power of two. */
export const LINES_BETWEEN_READINGS = 1 << 16;

/** Counting walks through many macros, so it is done less often. */
const READINGS_BETWEEN_COUNTS = 8;

/** A line that expands to more tokens than this counts as several, or a list that grows in a loop would look cheap. */
export const LONG_LINE = 1024;
const TOKENS_PER_LINE = 32;

/**
 * How much a repeat must have done before its trend is believed. One that may branch gets longer, since its first
 * rounds may be unlike the rest.
 */
const TRIAL = { straight: 500_000, branching: 3_000_000, names: 250_000 };

/** A trend must pass the limit by this factor. What is nearer runs on to the limit itself. */
const TREND_MARGIN = 2;
const NAMES_MARGIN = 1.25;

/** Calls are taken for a tree that multiplies only when this many of the open ones are to be followed by others. */
const FORKS_IN_A_TREE = 8;

/** Macros and definitions that are nested more deeply are not looked into. */
const DEEPEST = 200;

/** What is known while certain lines are counted. */
interface Scope {
  /** All that may happen between a `%rep`'s last start and its next; undefined if that is not known. */
  readonly changes: readonly Survey[] | undefined;
  /** The line count at which those changes begin. What a `%rep` did before then says nothing. */
  readonly since: number;
  /** The macros that have been counted. */
  readonly known: Map<Macro, number>;
  readonly depth: number;
}

const isNamePart = ({ kind }: Token): boolean => kind === Kind.Name || kind === Kind.Number || kind === Kind.Parameter;

/** How many of the lines that a frame has yet to run start with a name, leaving out those in blocks and other branches. */
function callsToCome({ lines, index, end }: Frame, name: Token): number {
  let calls = 0;
  for (let at = index; at < end; at += 1 + lines[at].toEnd) {
    if (lines[at].role === Role.Statement && lines[at].tokens[0] === name) calls++;
  }
  return calls;
}

/**
 * Refuses a source that is on its way past the limit on lines, since it takes many seconds to get there. There are
 * two ways to know. The lines that are certain to run can be counted: those outside conditionals, in repeats whose
 * counts cannot change and in the macros that they call. And the rounds and calls so far show what the others will cost.
 * Neither is applied to lines that `%exitrep` or `%exitmacro` might cut short.
 */
export class Forecast {
  /** The lines that macros and repeats have produced. */
  lines = 0;
  /** What long lines have cost beyond that, in lines. */
  private extraWork = 0;
  private readings = 0;
  /** Keyed by a block's first line. */
  private readonly surveys = new Map<Line, Survey>();
  private readonly allMacros: Survey;
  private readonly unsurveyedMacros = new Set<Block>();

  constructor(private readonly pp: Preprocessor) {
    this.allMacros = new Survey(pp.macros);
  }

  noteMacro(body: Block): void {
    this.unsurveyedMacros.add(body);
  }

  /** To be called when a `%rep` has been read, and its frame pushed if it has any rounds. */
  noteRepeat(opening: Line, count: number): void {
    const isFirst = opening.lastStart < 0;
    opening.lastCount = count;
    opening.lastStart = this.lines;
    if (count === 0) return;
    this.pp.frames.top.startedAt = this.lines;
    if (!isFirst) return;
    // A few rounds may fill the memory, so counts that multiply to a great number do not wait for a reading.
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

  /** Names fill the memory long before their limit is reached, so their pace is judged as well. */
  private checkNames(frame: Frame, readings: readonly Reading[]): void {
    const limit = this.pp.limits.names;
    const { names } = readings[readings.length - 1];
    if (names - readings[0].names < TRIAL.names || names + stillToCome(readings, "names") < NAMES_MARGIN * limit)
      return;
    this.pp.frames.returnToOpening(frame);
    throw limitExceeded("names", `at its pace so far, this repeat would pass the limit of ${limit} names`);
  }

  /** Macros that each call the next several times: each call that is still to come is taken to cost as the running one. */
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
    // Skipped lines are stepped through, and the next count will do.
    if (this.pp.conditionals.skipping) return;
    const known = new Map<Macro, number>();
    let total = this.lines;
    for (const frame of this.pp.frames.active().reverse()) {
      if (frame.bytes !== undefined || frame.start === frame.end || this.mayEndEarly(frame)) continue;
      const { lines, index, end, repeatsLeft } = frame;
      const scope: Scope = { changes: this.changesWithin(frame), since: frame.startedAt, known, depth: 0 };
      // The top frame's running line may have yet to open a block or choose a branch, so its rest is not certain.
      if (frame !== this.pp.frames.top)
        total += this.certainLines({ lines, start: index, end }, { ...scope, changes: undefined });
      if (repeatsLeft > 0) total += repeatsLeft * this.certainLines(frame, scope);
      if (total <= limit) continue;
      const what = frame.kind === FrameKind.Repeat ? "this repeat" : `the macro \`${frame.macro?.name.text}\``;
      this.refuse(frame, `${what} would produce more than ${limit} lines`);
    }
  }

  /** A lower bound on the lines that one run through a block produces. */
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
    // An instruction's name may be meant as the instruction, and which overload is meant depends on the arguments.
    const [name] = line.tokens;
    if (name.meaning !== undefined || !this.pp.macros.mayCall(name) || roleOf(name) !== WordRole.Plain) return 0;
    const [macro, ...overloads] = this.pp.macros.named(name);
    if (overloads.length > 0 || line.tokens[1].kind > Kind.Space) return 0;
    if (!known.has(macro)) {
      // A macro that is reached again from within itself is not called again.
      known.set(macro, 0);
      const scope: Scope = { changes: undefined, since: 0, known, depth: depth + 1 };
      const { body } = macro;
      if (body.end > body.start && !this.mayEndEarly(body)) known.set(macro, this.certainLines(body, scope));
    }
    return known.get(macro) ?? 0;
  }

  /** A count that is written as a number, or the last one of a `%rep` whose operands cannot have changed; else 0. */
  private certainCount({ tokens, lastCount, lastStart }: Line, { changes, since }: Scope): number {
    const [{ kind, value }, next] = tokens;
    if (kind === Kind.Number && next.kind === Kind.End && typeof value === "number") return value;
    if (changes === undefined || lastStart <= since) return 0;
    // An argument that touches a word makes a name with it, and which one is not known here.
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

  /** The error ends the run, so the frames are given up to have it point at the line that started this one. */
  private refuse(frame: Frame, message: string): never {
    this.pp.frames.returnToOpening(frame);
    throw limitExceeded("lines", message);
  }
}

import { Kind, type Token } from "../../grammar/nasm/token.js";
import { Role as WordRole } from "../../grammar/nasm/words.js";
import { roleOf } from "../lexicon/nasm.js";
import { BlockEffects, keepsGrowth } from "./block-effects.js";
import { LineRole } from "./directive.js";
import { estimateRemaining, type ProgressSample } from "./extrapolate.js";
import { FrameKind, type InputFrame } from "./frames.js";
import { limitExceeded } from "./limits.js";
import type { Block, PreparedLine } from "./lines.js";
import type { Macro } from "./macros.js";
import type { Preprocessor } from "./preprocessor.js";

/** The progress of the running `%rep` blocks is sampled once in this many lines. It must be a power of two. */
export const LINES_BETWEEN_SAMPLES = 1 << 16;

/**
 * Counting the lines that are certain to run walks through many macros, so it is done only once in this many samples.
 */
const SAMPLES_BETWEEN_COUNTS = 8;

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
const MINIMUM_EVIDENCE = { straight: 500_000, branching: 3_000_000, names: 250_000 };

/** An estimate must exceed the limit by this factor. A source that is closer runs on until it hits the limit itself. */
const TREND_MARGIN = 2;
const NAMES_MARGIN = 1.25;

/** Nested calls are taken to grow exponentially only if this many of the open ones will be followed by another call. */
const FORKS_IN_A_TREE = 8;

/** The count does not look into macros and definitions that are nested more deeply than this. */
const DEEPEST_NESTING = 200;

/** The state of a count of the lines that are certain to run. */
interface CountingState {
  /** The effects of all lines that may run between two starts of an inner `%rep`, or undefined if they are unknown. */
  readonly changes: readonly BlockEffects[] | undefined;
  /** The line count from which `changes` applies. The count of a `%rep` that last started earlier may be outdated. */
  readonly since: number;
  /** The number of lines that each macro counted so far is certain to produce. */
  readonly known: Map<Macro, number>;
  readonly depth: number;
}

const isNamePart = ({ kind }: Token): boolean => kind === Kind.Name || kind === Kind.Number || kind === Kind.Parameter;

/**
 * Counts the lines that a frame has yet to run and that repeat its running line, outside nested blocks and other branches.
 */
function callsToCome({ lines, index, end }: InputFrame): number {
  const { tokens } = lines[index - 1];
  let calls = 0;
  for (let at = index; at < end; at += 1 + lines[at].toEnd) {
    const isSame = lines[at].tokens.every(({ text }, place) => text === tokens[place]?.text);
    if (lines[at].role === LineRole.Statement && isSame) calls++;
  }
  return calls;
}

/**
 * Refuses a source that is on its way past the limit on lines, since it takes many seconds to get there.
 *
 * There are two methods. The first counts the lines that are certain to run: those outside conditionals, in repeats
 * whose counts cannot change, and in the macros that these call. The second extrapolates from the rounds and calls so
 * far, but only where later ones cannot be cheaper. Neither is applied to lines that `%exitrep` or `%exitmacro` might cut short.
 */
export class RunawayGuard {
  /** How many lines macros and repeats have produced so far. */
  lines = 0;
  /** The additional cost of very long lines, as an equivalent number of ordinary lines. */
  private extraWork = 0;
  private sampleCount = 0;
  /** The effects of each block that has been analysed, keyed by the block's first line. */
  private readonly effectsByBlock = new Map<PreparedLine, BlockEffects>();
  private readonly allMacros: BlockEffects;
  private readonly unanalysedMacros = new Set<Block>();

  constructor(private readonly pp: Preprocessor) {
    this.allMacros = new BlockEffects(pp.macros);
  }

  noteMacro(body: Block): void {
    this.unanalysedMacros.add(body);
  }

  /** Records the start of a `%rep`. If its count is not 0, its frame must have been pushed already. */
  noteRepeat(opening: PreparedLine, count: number): void {
    const isFirst = opening.lastStart < 0;
    opening.lastCount = count;
    opening.lastStart = this.lines;
    if (count === 0) return;
    this.pp.frames.top.startedAt = this.lines;
    if (!isFirst) return;
    // A few rounds may fill the memory, so nested counts with a large product are checked at once.
    const rounds = this.pp.frames.active().reduce((product, frame) => product * (frame.repeatsLeft + 1), 1);
    if (rounds >= LINES_BETWEEN_SAMPLES) this.checkCertainLines();
  }

  noteLongLine(tokens: number): void {
    const before = Math.floor(this.extraWork / LINES_BETWEEN_SAMPLES);
    this.extraWork += tokens / TOKENS_PER_LINE;
    if (Math.floor(this.extraWork / LINES_BETWEEN_SAMPLES) > before) this.takeSample();
  }

  takeSample(): void {
    if (++this.sampleCount % SAMPLES_BETWEEN_COUNTS === 0) {
      this.checkCertainLines();
      this.checkCallTree();
    }
    for (const frame of this.pp.frames.active()) if (frame.kind === FrameKind.Repeat) this.checkTrend(frame);
  }

  private checkTrend(frame: InputFrame): void {
    const sample: ProgressSample = {
      work: this.lines + this.extraWork,
      names: this.pp.names.all().length,
      roundsLeft: frame.repeatsLeft,
    };
    frame.samples ??= [];
    const { samples } = frame;
    if (samples.at(-1)?.roundsLeft === sample.roundsLeft) return;
    samples.push(sample);
    const spent = sample.work - samples[0].work;
    if (spent < MINIMUM_EVIDENCE.straight || this.mayEndEarly(frame) || !this.keepsPace(frame)) return;
    if (this.changesWithin(frame).every(({ countersOnlyGrow }) => countersOnlyGrow)) this.checkNames(frame, samples);
    const { branches, calls } = this.effects(frame);
    if ((branches || calls) && spent < MINIMUM_EVIDENCE.branching) return;
    const limit = this.pp.limits.lines;
    if (estimateRemaining(samples, "work") > TREND_MARGIN * limit) {
      this.refuse(frame, `at its pace so far, this repeat would pass the limit of ${limit} lines`);
    }
  }

  /** Whether each round of a repeat takes the same branches as the last, with counts that are no smaller. */
  private keepsPace(frame: InputFrame): boolean {
    const changes = this.changesWithin(frame);
    const [own, ofMacros] = changes;
    // A macro's arguments may differ from round to round.
    if (own.calls && [...ofMacros.conditions, ...ofMacros.counts].flat().some(({ kind }) => kind >= Kind.Directive))
      return false;
    const isFixed = (token: Token): boolean => this.isUnchanging(token, changes, new Set());
    const grows = (token: Token): boolean => keepsGrowth(token) && (isFixed(token) || own.counters.has(token));
    const onlyGrow = changes.every(({ countersOnlyGrow }) => countersOnlyGrow);
    return changes.every(
      ({ conditions, counts }) =>
        conditions.flat().every(isFixed) &&
        counts.every((count) => count.every(isFixed) || (onlyGrow && count.every(grows))),
    );
  }

  /** Extrapolates the number of names too, because they fill the memory long before their limit is reached. */
  private checkNames(frame: InputFrame, samples: readonly ProgressSample[]): void {
    const limit = this.pp.limits.names;
    const { names } = samples[samples.length - 1];
    if (
      names - samples[0].names < MINIMUM_EVIDENCE.names ||
      names + estimateRemaining(samples, "names") < NAMES_MARGIN * limit
    )
      return;
    this.pp.frames.returnToOpening(frame);
    throw limitExceeded("names", `at its pace so far, this repeat would pass the limit of ${limit} names`);
  }

  /**
   * Detects macros that each call the next several times. A call with the same arguments costs as much as the running
   * one, unless the macros change what they test.
   */
  private checkCallTree(): void {
    const frames = this.pp.frames.active();
    const limit = this.pp.limits.lines;
    const effects = this.effectsOfMacros();
    const isFixed = (token: Token): boolean => this.isUnchanging(token, [effects], new Set());
    if (![...effects.conditions, ...effects.counts].flat().every(isFixed)) return;
    let toCome = 0;
    let forks = 0;
    for (let depth = frames.length - 1; depth > 0; depth--) {
      const [caller, callee] = [frames[depth - 1], frames[depth]];
      if (callee.kind !== FrameKind.Call || caller.bytes !== undefined || this.mayEndEarly(caller)) continue;
      const calls = caller.lines[caller.index - 1]?.tokens.every(isFixed) ? callsToCome(caller) : 0;
      const spent = this.lines - callee.startedAt;
      toCome += calls * (spent + toCome);
      if (calls > 0) forks++;
      if (forks >= FORKS_IN_A_TREE && spent >= MINIMUM_EVIDENCE.branching && toCome > TREND_MARGIN * limit) {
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
      const state: CountingState = { changes: this.changesWithin(frame), since: frame.startedAt, known, depth: 0 };
      // The top frame's running line may still open a block or choose a branch, so the lines after it are not certain.
      if (frame !== this.pp.frames.top)
        total += this.certainLines({ lines, start: index, end }, { ...state, changes: undefined });
      if (repeatsLeft > 0) total += repeatsLeft * this.certainLines(frame, state);
      if (total <= limit) continue;
      const what = frame.kind === FrameKind.Repeat ? "this repeat" : `the macro \`${frame.macro?.name.text}\``;
      this.refuse(frame, `${what} would produce more than ${limit} lines`);
    }
  }

  /** Returns a lower bound on the number of lines that one run through a block produces. */
  private certainLines({ lines, start, end }: Block, state: CountingState): number {
    if (state.depth > DEEPEST_NESTING) return 0;
    let total = 0;
    for (let index = start; index < end; index++, total++) {
      const line = lines[index];
      const { role } = line;
      if (role === LineRole.Statement) total += this.certainLinesOfCall(line, state);
      else if ((role === LineRole.If || role === LineRole.Elif || role === LineRole.Else) && line.toEnd === 0) break;
      else if (role === LineRole.Repeat && line.toEnd > 1) {
        const body = { lines, start: index + 1, end: index + line.toEnd };
        const count = this.mayEndEarly(body) ? 0 : this.certainCount(line, state);
        if (count > 0) total += count * this.certainLines(body, { ...state, depth: state.depth + 1 });
      }
      index += line.toEnd;
    }
    return total;
  }

  private certainLinesOfCall(line: PreparedLine, { known, depth }: CountingState): number {
    // A call is counted only if it is unambiguous. A macro with an instruction's name may be meant as the instruction,
    // and the choice among overloads depends on the arguments.
    const [name] = line.tokens;
    if (name.meaning !== undefined || !this.pp.macros.mayCall(name) || roleOf(name) !== WordRole.Plain) return 0;
    const [macro, ...overloads] = this.pp.macros.named(name);
    if (overloads.length > 0 || line.tokens[1].kind > Kind.Space) return 0;
    if (!known.has(macro)) {
      // A macro cannot call itself, so it counts as 0 lines within its own body.
      known.set(macro, 0);
      const state: CountingState = { changes: undefined, since: 0, known, depth: depth + 1 };
      const { body } = macro;
      if (body.end > body.start && !this.mayEndEarly(body)) known.set(macro, this.certainLines(body, state));
    }
    return known.get(macro) ?? 0;
  }

  /**
   * Returns the count of a `%rep` if it is a literal, or cannot have changed since it last ran. Otherwise returns 0.
   */
  private certainCount({ tokens, lastCount, lastStart }: PreparedLine, { changes, since }: CountingState): number {
    const [{ kind, value }, next] = tokens;
    if (kind === Kind.Number && next.kind === Kind.End && typeof value === "number") return value;
    if (changes === undefined || lastStart <= since) return 0;
    // A parameter next to a word is pasted into a name, and which name that will be is not known here.
    if (tokens.some((token, at) => at > 0 && isNamePart(token) && isNamePart(tokens[at - 1]))) return 0;
    return tokens.every((token) => this.isUnchanging(token, changes, new Set())) ? lastCount : 0;
  }

  private isUnchanging(token: Token, changes: readonly BlockEffects[], seen: Set<Token>): boolean {
    if (seen.has(token)) return true;
    if (seen.add(token).size > DEEPEST_NESTING || changes.some((effects) => effects.mayChange(token))) return false;
    const meaning = this.pp.definitions.find(token);
    if (meaning === undefined) return true;
    if (meaning.kind !== undefined) return this.isUnchanging(meaning, changes, seen);
    return meaning.plain && meaning.body.every((part) => this.isUnchanging(part, changes, seen));
  }

  private changesWithin(block: Block): BlockEffects[] {
    const effects = this.effects(block);
    return effects.calls ? [effects, this.effectsOfMacros()] : [effects];
  }

  private mayEndEarly(block: Block): boolean {
    const { exitsRepeat, exitsMacro, calls } = this.effects(block);
    return exitsRepeat || exitsMacro || (calls && this.effectsOfMacros().exitsRepeat);
  }

  private effects(block: Block): BlockEffects {
    const first = block.lines[block.start];
    const effects = this.effectsByBlock.get(first) ?? new BlockEffects(this.pp.macros).add(block);
    this.effectsByBlock.set(first, effects);
    return effects;
  }

  private effectsOfMacros(): BlockEffects {
    for (const body of this.unanalysedMacros) this.allMacros.add(body);
    this.unanalysedMacros.clear();
    return this.allMacros;
  }

  /** Throws the error. It ends the run, so frames are popped to make it point at the line that started `frame`. */
  private refuse(frame: InputFrame, message: string): never {
    this.pp.frames.returnToOpening(frame);
    throw limitExceeded("lines", message);
  }
}

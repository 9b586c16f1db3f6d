import type { ByteString } from "../primitives/bytes.js";
import { BodyEffects, namesInCount, unconditionalStatements } from "./body-effects.js";

/** How far a file, a macro's call or a repeat has come. */
export interface Progress {
  /** Undefined for a file. All the calls of one macro have the same body. */
  readonly body:
    | { readonly isMacro: boolean; readonly text: ByteString; readonly lines: readonly unknown[] }
    | undefined;
  /** The text of the present round. */
  readonly text: ByteString;
  /** Where in that text the statement ends whose expansion is being read. */
  readonly saved: readonly [at: number, ...others: number[]];
  readonly roundCount: number;
  roundsBegun: number;
}

/** The least that an expansion makes each time that its statement is read. */
interface Minimum {
  readonly lines: number;
  /** The symbols in the counts of its repeats. The minimum holds only while they keep their values. */
  readonly names: readonly ByteString[];
}

const NOTHING: Minimum = { lines: 0, names: [] };

/** The work between two forecasts, counted in lines. It takes a few tenths of a second. */
const INTERVAL = 500_000;
/** These convert other work into lines: starting a round, calling a macro, and scanning the bytes of its text. */
const LINES_PER_ROUND = 8;
const LINES_PER_CALL = 64;
const BYTES_PER_LINE = 8;
/** Output costs little time, but it fills memory. */
const OUTPUT_BYTES_PER_LINE = 64;

/**
 * Counts the lines that the open expansions are certain to make. To run up to the limit on lines takes a minute, so a
 * source is refused as soon as this count passes it. The count is a lower bound, and so never refuses a source that fits.
 */
export class ExpansionForecast {
  private work = 0;
  private largestOutput = 0;
  private readonly macroEffects = new BodyEffects();
  private readonly unanalysedMacros = new Set<ByteString>();

  /** `hasFormulas` says whether `.eqv` has been used, after which a name's value can change with no mention of it. */
  constructor(private readonly hasFormulas: () => boolean) {}

  /** Counts a round's work, and says whether it is time for a forecast. `output` is the present section's size. */
  isDue(lines: number, bytes: number, isCall: boolean, output: number): boolean {
    this.work += Math.max(output - this.largestOutput, 0) / OUTPUT_BYTES_PER_LINE;
    this.largestOutput = Math.max(output, this.largestOutput);
    this.work += lines + (isCall ? LINES_PER_CALL : LINES_PER_ROUND) + bytes / BYTES_PER_LINE;
    if (this.work < INTERVAL) return false;
    this.work = 0;
    return true;
  }

  noteMacro(body: ByteString): void {
    this.unanalysedMacros.add(body);
  }

  /** `frames` are the open files and expansions, the outermost first. */
  linesToCome(frames: readonly Progress[]): number {
    const { macroEffects } = this;
    for (const body of this.unanalysedMacros) macroEffects.add(body);
    this.unanalysedMacros.clear();
    let total = 0;
    let inner = NOTHING;
    for (let i = frames.length - 1; i >= 0 && !macroEffects.mayDoAnything; i--) {
      const { body, text, roundCount, roundsBegun } = frames[i];
      if (body === undefined) break;
      // The text is the same each time if nothing was substituted, or if only a macro's arguments were.
      const isFixed = text === body.text || (body.isMacro && !body.text.includes("\\@"));
      const effects = new BodyEffects().add(isFixed ? text : body.text);
      if (effects.mayDoAnything) break;
      const opening =
        isFixed && !effects.exitsMacro ? this.opening(frames[i], frames.at(i + 1), inner, effects) : undefined;
      const { each = NOTHING, copies = 0, copiesAhead = 0 } = opening ?? {};
      // A macro that calls itself whatever happens never ends.
      if (opening !== undefined && frames[i + 1].body === body && frames[i + 1].text === text) return Infinity;
      const rounds = effects.exitsMacro ? 1 : roundCount;
      const linesPerRound = body.lines.length + copies * each.lines;
      total += copiesAhead * each.lines + Math.max(rounds - roundsBegun, 0) * linesPerRound;
      inner = { lines: Math.min(rounds * linesPerRound, Number.MAX_SAFE_INTEGER), names: each.names };
    }
    return total;
  }

  /** How often each round of `frame` opens an expansion such as `inner`, or undefined if some round may not. */
  private opening(
    { text, saved: [end] }: Progress,
    inner: Progress | undefined,
    minimum: Minimum,
    effects: BodyEffects,
  ): { each: Minimum; copies: number; copiesAhead: number } | undefined {
    const before = inner && unconditionalStatements(text.slice(0, end));
    const statement = before?.at(-1);
    const ownNames = statement === undefined ? undefined : namesInCount(statement);
    if (before === undefined || ownNames === undefined) return undefined;
    const names = [...new Set([...ownNames, ...minimum.names])];
    if (names.some((name) => this.hasFormulas() || effects.mayAssign(name) || this.macroEffects.mayAssign(name)))
      return undefined;
    const each = { lines: minimum.lines, names };
    if (!inner?.body?.isMacro) return { each, copies: 1, copiesAhead: 0 };
    const count = (list: readonly ByteString[] = before): number => list.filter((other) => other === statement).length;
    const copies = count(unconditionalStatements(text));
    return { each, copies, copiesAhead: copies - count() };
  }
}

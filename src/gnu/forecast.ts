import type { ByteString } from "../primitives/bytes.js";

/** How far a file, a macro's call or a repeat has come. */
export interface Progress {
  /** Undefined for a file. All the calls of one macro have the same body. */
  readonly body: { readonly isMacro: boolean } | undefined;
  /** The text of the present round. */
  readonly text: ByteString;
  /** Where in that text the statement ends whose expansion is being read. */
  readonly saved: readonly [at: number, ...others: number[]];
  readonly roundCount: number;
  roundsBegun: number;
  /** The lines that had been expanded when it began. */
  readonly linesBefore: number;
  /** The lines that its first call of a macro has made; 0 until that call has ended. */
  firstCallLines: number;
}

/** The work between two forecasts, counted in lines. It takes a few tenths of a second. */
const INTERVAL = 500_000;
/** To begin a round or a macro's call costs as much as so many lines, and so many bytes as much as one line. */
const LINES_PER_ROUND = 8;
const LINES_PER_CALL = 64;
const BYTES_PER_LINE = 8;
/** Output costs little time, but it fills memory. */
const OUTPUT_BYTES_PER_LINE = 64;
/** A recursive macro that grows by less than this factor with each level is not taken to grow exponentially. */
const LEAST_GROWTH = 1.5;

/** Directives after which the rest of a body may be passed over, or mean something else. */
const DETOUR = /\.(?:if|exitm|purgem|end\b|abort)/i;

/**
 * Estimates how many lines the open expansions will make. To run up to the limit on lines takes a minute, so a source
 * that has expanded much already is refused once its pace shows that it would pass the limit.
 */
export class Forecast {
  private work = 0;
  private largestOutput = 0;
  /** For each macro, the lines of its largest call, and their ratio to the lines of the first call that it made. */
  private readonly largestCalls = new Map<Progress["body"], { readonly lines: number; readonly growth: number }>();

  /** Counts a round's work, and says whether it is time for a forecast. `output` is the present section's size. */
  isDue(lines: number, bytes: number, isCall: boolean, output: number): boolean {
    this.work += Math.max(output - this.largestOutput, 0) / OUTPUT_BYTES_PER_LINE;
    this.largestOutput = Math.max(output, this.largestOutput);
    this.work += lines + (isCall ? LINES_PER_CALL : LINES_PER_ROUND) + bytes / BYTES_PER_LINE;
    if (this.work < INTERVAL) return false;
    this.work = 0;
    return true;
  }

  /** To be called when a macro's call ends. */
  noteCall(call: Progress, caller: Progress, linesSoFar: number): void {
    const lines = linesSoFar - call.linesBefore;
    caller.firstCallLines ||= lines;
    if (call.firstCallLines === 0 || lines <= (this.largestCalls.get(call.body)?.lines ?? 0)) return;
    this.largestCalls.set(call.body, { lines, growth: lines / call.firstCallLines });
  }

  /** `frames` are the open files and expansions, the outermost first. */
  totalLines(frames: readonly Progress[], linesSoFar: number): number {
    const innerBodies = new Set<Progress["body"]>();
    let total = linesSoFar;
    for (let i = frames.length - 1; i >= 0 && total < Infinity; i--) {
      const frame = frames[i];
      if (frame.body === undefined) continue;
      const inner = frames.at(i + 1);
      if (inner?.body?.isMacro) {
        const isRecursive = innerBodies.has(frame.body);
        total += (total - inner.linesBefore) * this.callsAhead(frame, inner, isRecursive);
      }
      const roundsAhead = frame.roundCount - frame.roundsBegun;
      if (roundsAhead > 0) total += ((total - frame.linesBefore) / frame.roundsBegun) * roundsAhead;
      innerBodies.add(frame.body);
    }
    return total;
  }

  /** How many more calls as large as `call` the caller's present round will make. */
  private callsAhead(caller: Progress, call: Progress, isRecursive: boolean): number {
    const { text } = caller;
    if (!DETOUR.test(text)) {
      if (call.body === caller.body) return Infinity;
      const [end] = caller.saved;
      const statement = statementsOf(text.slice(0, end)).pop();
      return statementsOf(text.slice(end)).filter((later) => later === statement).length;
    }
    const growth = this.largestCalls.get(caller.body)?.growth ?? 1;
    return isRecursive && caller.firstCallLines === 0 && growth >= LEAST_GROWTH ? growth - 1 : 0;
  }
}

const statementsOf = (text: string): string[] => text.split(/[\n;]/).map((statement) => statement.trim());

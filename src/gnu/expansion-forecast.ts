import type { ByteString } from "../primitives/bytes.js";

/** How much of a file, a macro call or a repeat has been read. */
export interface Progress {
  /** This is undefined for a file. All the calls of one macro share one body. */
  readonly body: { readonly isMacro: boolean } | undefined;
  /** The text of the current round. */
  readonly text: ByteString;
  /** The offset in that text of the end of the statement that is being expanded. */
  readonly saved: readonly [at: number, ...others: number[]];
  readonly roundCount: number;
  roundsBegun: number;
  /** The number of lines that had been expanded when this one began. */
  readonly linesBefore: number;
  /** The number of lines that the first macro call within it has produced, or 0 until that call ends. */
  firstCallLines: number;
}

/** The work between two forecasts, counted in lines. It takes a few tenths of a second. */
const INTERVAL = 500_000;
/** These convert other work into lines: starting a round of a repeat, starting a macro call, and copying text. */
const LINES_PER_ROUND = 8;
const LINES_PER_CALL = 64;
const BYTES_PER_LINE = 8;
/** Output costs little time, but it fills memory. */
const OUTPUT_BYTES_PER_LINE = 64;
/** A recursive macro that grows by less than this factor with each level is not taken to grow exponentially. */
const LEAST_GROWTH = 1.5;

/** Matches the directives that can skip the rest of a body or change its meaning, and so make it unpredictable. */
const CONTROL_DIRECTIVE = /\.(?:if|exitm|purgem|end\b|abort)/i;

/**
 * Estimates how many lines the open expansions will make. To run up to the limit on lines takes a minute, so a source
 * that has expanded much already is refused once its pace shows that it would pass the limit.
 */
export class ExpansionForecast {
  private work = 0;
  private largestOutput = 0;
  /** For each macro, the lines of its largest call, and their ratio to the lines of the first call that it made. */
  private readonly largestCalls = new Map<Progress["body"], { readonly lines: number; readonly growth: number }>();

  /** Counts a round's work, and says whether it is time for a forecast. `output` is the current section's size. */
  isDue(lines: number, bytes: number, isCall: boolean, output: number): boolean {
    this.work += Math.max(output - this.largestOutput, 0) / OUTPUT_BYTES_PER_LINE;
    this.largestOutput = Math.max(output, this.largestOutput);
    this.work += lines + (isCall ? LINES_PER_CALL : LINES_PER_ROUND) + bytes / BYTES_PER_LINE;
    if (this.work < INTERVAL) return false;
    this.work = 0;
    return true;
  }

  /** Records the size of a macro call that has just ended. */
  noteCall(call: Progress, caller: Progress, linesSoFar: number): void {
    const lines = linesSoFar - call.linesBefore;
    caller.firstCallLines ||= lines;
    if (call.firstCallLines === 0 || lines <= (this.largestCalls.get(call.body)?.lines ?? 0)) return;
    this.largestCalls.set(call.body, { lines, growth: lines / call.firstCallLines });
  }

  /** Estimates the final number of expanded lines. `frames` are the open files and expansions, the outermost first. */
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
    if (!CONTROL_DIRECTIVE.test(text)) {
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

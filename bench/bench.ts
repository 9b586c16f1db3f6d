import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Command, isInstalled, runTimed, runWeighed } from "./process.js";

export interface Options {
  /** Small inputs and one run of each, to see that the rows work. */
  readonly quick: boolean;
  readonly runs: number;
  /** Seconds that a peer gets for one process. */
  readonly limit: number;
  /** The NASM whose objects those of a real project must equal. Its versions differ in the sizes of a few jumps. */
  readonly reference: string;
  /** The real projects that the user has named. */
  readonly projects: readonly { readonly folder: string; readonly flags: readonly string[] }[];
}

/** One side of a comparison. */
export interface Contender {
  readonly name: string;
  /** Run one after another; their times add up. */
  readonly commands: readonly Command[];
  /** The row's own folder, unless given. */
  readonly cwd?: string;
  /** A peer may be missing, too slow or unable, and the row goes on without it. */
  readonly peer?: boolean;
  /** Set for a command whose work is done by other processes, whose memory cannot be measured from outside. */
  readonly startsOthers?: boolean;
  /** Is called before each timed run, and is not timed itself. */
  prepare?(): void;
  /** Throws if what the commands wrote is not what it should be. Called once all have run, before any is timed. */
  check?(): void;
}

export interface Result {
  readonly name: string;
  /** The median. Undefined for a peer that gave none, and `absence` then says why. */
  seconds?: number;
  /** The largest peak of any of its processes. */
  megabytes?: number;
  absence?: string;
}

/** A contender's state after its first run. */
interface Trial {
  readonly result: Result;
  readonly times: number[];
  readonly mostRuns: number;
}

/** Whatever takes longer than this varies little, and is timed three times at most. */
const SLOW_SECONDS = 10;
/** A peer's build that takes longer than this is timed only once, by its first run. */
const VERY_SLOW_SECONDS = 20;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The path of one of our commands, as it would be installed. npm runs scripts from the package's root. */
export function ours(name: "jas" | "jas-nasm" | "jas-as"): string {
  const launcher = resolve("dist", "native", name);
  return existsSync(launcher) ? launcher : resolve("bin", name);
}

/** What a row works with: a folder of its own, and the means to time and to print. */
export class Bench {
  constructor(
    readonly options: Options,
    readonly folder: string,
  ) {}

  /** An input's size, cut down in the quick mode. */
  size(full: number): number {
    return this.options.quick ? Math.ceil(full / 50) : full;
  }

  write(name: string, text: string | Uint8Array): void {
    writeFileSync(join(this.folder, name), text);
  }

  read(name: string): Buffer {
    return readFileSync(join(this.folder, name));
  }

  /**
   * Runs each contender once, for its memory and to warm the caches; checks the outputs; then times them in
   * turns, so that a change in the machine's speed falls on all alike. Prints each beside the first.
   */
  race(contenders: readonly Contender[], runs: number = this.options.runs): Result[] {
    const trials = contenders.map((contender) => ({ contender, ...this.rehearse(contender) }));
    const able = trials.filter(({ result }) => result.absence === undefined);
    for (const { contender } of able) contender.check?.();
    for (let round = 0; round < runs; round++) {
      for (const { contender, mostRuns, times } of able) if (times.length < mostRuns) times.push(this.time(contender));
    }
    for (const { result, times } of able) result.seconds = median(times);
    const results = trials.map(({ result }) => result);
    for (const result of results) this.print(describe(result, results[0]));
    return results;
  }

  /** Prints a ratio beside its target, if both of its terms were measured. */
  target(
    what: string,
    top: number | undefined,
    bottom: number | undefined,
    bound: "at most" | "at least",
    goal: number,
  ): void {
    if (top === undefined || bottom === undefined) {
      this.print(`${what}: not measured`);
      return;
    }
    const ratio = top / bottom;
    const met = bound === "at most" ? ratio <= goal : ratio >= goal;
    const verdict = this.options.quick ? "" : ` (target: ${bound} ${goal}, ${met ? "met" : "MISSED"})`;
    this.print(`${what}: ${ratio.toFixed(2)}${verdict}`);
  }

  print(line: string): void {
    console.log(`  ${line}`);
  }

  private rehearse(contender: Contender): Trial {
    const { name, commands, cwd = this.folder, peer, startsOthers } = contender;
    const absent = (absence: string): Trial => {
      if (!peer) throw new Error(`${name}: ${absence}`);
      return { result: { name, absence }, times: [], mostRuns: 0 };
    };
    const result: Result = { name };
    let seconds = 0;
    for (const command of commands) {
      if (!isInstalled(command[0])) return absent("not installed");
      const outcome = startsOthers
        ? runTimed(command, cwd)
        : runWeighed(command, cwd, peer ? this.options.limit : undefined, join(this.folder, "memory"));
      if (outcome.status === "timeout") return absent(`over ${this.options.limit} s`);
      if (outcome.status === "failed") return absent(`failed: ${outcome.stderr.split("\n")[0]}`);
      if (outcome.megabytes !== undefined) result.megabytes = Math.max(result.megabytes ?? 0, outcome.megabytes);
      seconds += outcome.seconds;
    }
    if (peer && startsOthers && seconds > VERY_SLOW_SECONDS) return { result, times: [seconds], mostRuns: 1 };
    return { result, times: [], mostRuns: seconds > SLOW_SECONDS ? 3 : Number.POSITIVE_INFINITY };
  }

  private time({ name, commands, cwd = this.folder, prepare }: Contender): number {
    prepare?.();
    let total = 0;
    for (const command of commands) {
      const { status, seconds, stderr } = runTimed(command, cwd);
      if (status !== "done") throw new Error(`${name} failed: ${stderr}`);
      total += seconds;
    }
    return total;
  }
}

function describe({ name, seconds, megabytes, absence }: Result, first: Result): string {
  if (seconds === undefined) return `${name.padEnd(24)} ${absence}`;
  const memory = megabytes === undefined ? "" : `${megabytes.toFixed(0)} MB`;
  const ratio = first.seconds === undefined ? "" : `${(seconds / first.seconds).toFixed(2)}×`;
  return `${name.padEnd(24)} ${seconds.toFixed(3).padStart(8)} s ${memory.padStart(8)} ${ratio.padStart(8)}`;
}

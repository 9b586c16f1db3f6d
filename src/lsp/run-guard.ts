import { Counter, hasPendingChange } from "./worker-protocol.js";

/** Thrown in place of the result of a run that an edit has overtaken. */
export class StaleRun extends Error {}

/** Ends runs of the assembler that are stale or too slow, and shows the main thread when one is going on. */
export class RunGuard {
  /** In seconds. */
  timeLimit = Number.POSITIVE_INFINITY;
  private deadline = 0;
  private wasOvertaken = false;

  constructor(private readonly counters: Int32Array) {}

  get isStale(): boolean {
    return hasPendingChange(this.counters);
  }

  readonly shouldStop = (): boolean => {
    this.wasOvertaken ||= this.isStale;
    return this.wasOvertaken || performance.now() > this.deadline;
  };

  /** Does work that runs the assembler with `shouldStop`. */
  run<Result>(work: () => Result): Result {
    this.deadline = performance.now() + 1000 * this.timeLimit;
    this.wasOvertaken = false;
    Atomics.add(this.counters, Counter.Runs, 1);
    try {
      const result = work();
      if (this.wasOvertaken) throw new StaleRun();
      return result;
    } finally {
      Atomics.add(this.counters, Counter.Runs, 1);
    }
  }
}

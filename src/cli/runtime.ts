/** What the launcher does for the bundle. */
export interface Runtime {
  /** The file that a worker thread runs to reach `serve`. */
  readonly workerScript: string;
  /** Sets flags of V8, once, for the whole process. */
  setFlags(flags: string): void;
}

/**
 * In a run of up to a few seconds, V8's optimiser spends half of all the processor time on inlining whose gain
 * comes too late. With less of it, rav1e's sources take a third less.
 */
const LESS_INLINING = "--max-inlined-bytecode-size=60 --max-inlined-bytecode-size-cumulative=150";

/** Optimising later and less, with a young generation that touches no more fresh memory, takes a further 5 to 10% off. */
const LESS_OF_ALL =
  "--interrupt-budget=300000 --no-turbo-loop-peeling --no-turbo-escape --no-turbo-load-elimination " +
  "--semi-space-growth-factor=1";

/** A shorter run would not repay the milliseconds that setting flags takes, and a longer one earns the time back. */
const BYTES = { FEW: 16_000, SOME: 1_000_000, MANY: 10_000_000 };

/** V8 complains on standard error of a flag that it has dropped, so each set is for the versions known to have it. */
const LAST_NODE = { INLINING: 24, ALL: 20 };

/** Suits V8 to a run that has read this much so far. */
export function tuneFor(bytes: number, runtime: Runtime): void {
  const node = Number.parseInt(process.versions.node, 10);
  if (bytes < BYTES.FEW || bytes > BYTES.MANY || node > LAST_NODE.INLINING) return;
  runtime.setFlags(bytes > BYTES.SOME || node > LAST_NODE.ALL ? LESS_INLINING : `${LESS_INLINING} ${LESS_OF_ALL}`);
}

/** What the launcher does for the bundle. */
export interface Runtime {
  /** The file that a worker thread runs to reach `serve`. */
  readonly workerScript: string;
  /** Sets flags of V8, once, for the whole process. */
  setFlags(flags: string): void;
}

/**
 * In a run of up to a few seconds, V8's optimiser spends half of all the processor time on inlining whose gain
 * comes too late. With less of it, rav1e's sources take a third less. A longer run earns the time back, and a
 * shorter one would not repay the milliseconds that setting flags takes.
 */
const LESS_INLINING = "--max-inlined-bytecode-size=60 --max-inlined-bytecode-size-cumulative=150";
const SHORT_RUN_BYTES = 16_000;
const LONG_RUN_BYTES = 10_000_000;

/** A young generation that does not grow touches less fresh memory, which saves 4% on those sources; a large heap loses by it. */
const SMALL_HEAP_BYTES = 1_000_000;
const SMALL_NURSERY = "--semi-space-growth-factor=1";

/** V8 complains on standard error of a flag that it has dropped, so later versions are left as they are. */
const LAST_KNOWN_NODE = 22;

/** Suits V8 to a run that has read this much so far. */
export function tuneFor(bytes: number, runtime: Runtime): void {
  if (bytes < SHORT_RUN_BYTES || bytes > LONG_RUN_BYTES || Number.parseInt(process.versions.node, 10) > LAST_KNOWN_NODE)
    return;
  runtime.setFlags(bytes > SMALL_HEAP_BYTES ? LESS_INLINING : `${SMALL_NURSERY} ${LESS_INLINING}`);
}

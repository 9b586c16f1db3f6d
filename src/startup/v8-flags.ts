import type { Workload } from "./workload.js";

/** The flags were measured with this version of V8. Another may lack one, and would say so on standard error. */
const MEASURED_V8 = "11.";

/** With V8's own settings, optimising takes longer than assembling, so most code runs unoptimised. */
const QUICK_OPTIMISER = [
  "--max-inlined-bytecode-size-cumulative=200",
  "--no-polymorphic-inlining",
  "--no-turbo-loop-peeling",
];

const FLAGS: Readonly<Record<Workload, readonly string[]>> = {
  short: [],
  long: QUICK_OPTIMISER,
  large: [
    ...QUICK_OPTIMISER,
    // Nearly all that outlives its line lives to the end, so a larger young generation would only take memory.
    "--semi-space-growth-factor=1",
    // The young generation is then too small to be worth sharing out among threads.
    "--no-parallel-scavenge",
  ],
};

/** The flags that `setV8Flags` sets. There are none if Node.js has options, which could have preloaded other code. */
export function v8FlagsFor(workload: Workload): string {
  const isPlainStart = process.execArgv.length === 0 && !process.env.NODE_OPTIONS;
  return isPlainStart && process.versions.v8.startsWith(MEASURED_V8) ? FLAGS[workload].join(" ") : "";
}

/**
 * V8 may abort if a flag changes while its optimiser is at work on another thread. So this must be a process's first
 * act. It also avoids `--max-inlined-bytecode-size`, a change of which is known to cause that abort.
 */
export function setV8Flags(workload: Workload): void {
  const flags = v8FlagsFor(workload);
  if (flags !== "") (require("node:v8") as typeof import("node:v8")).setFlagsFromString(flags);
}

import { statSync } from "node:fs";

/** A smaller source is done before the optimiser and the collector matter, and loading `node:v8` would only cost it time. */
const LARGE_FILE = 1_000_000;

/** A loop over many more arguments could run for long enough to be optimised. */
const MOST_ARGUMENTS = 100;

/** The flags were measured with this version of V8. Another may lack one, and would say so on standard error. */
const MEASURED_V8 = "11.";

const FLAGS = [
  // With V8's own budget for inlining, optimising takes longer than assembling, so most code runs unoptimised.
  "--max-inlined-bytecode-size-cumulative=200",
  // Nearly all that outlives its line lives to the end, so a larger young generation would only take memory.
  "--semi-space-growth-factor=1",
  // The young generation is then too small to be worth sharing out among threads.
  "--no-parallel-scavenge",
].join(" ");

function sizeOf(path: string): number {
  try {
    return statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  } catch {
    return 0;
  }
}

/**
 * Suits V8 to a large source, if the arguments name one. Returns the flags that it has set.
 *
 * V8 may abort if a flag changes while its optimiser is at work on another thread. So this is called before the bundle
 * is loaded, and does nothing if Node.js has options, which could have preloaded other code. It also avoids
 * `--max-inlined-bytecode-size`, a change of which is known to cause that abort.
 */
export function tuneForLargeInput(args: readonly string[]): string {
  const isPlainStart = process.execArgv.length === 0 && !process.env.NODE_OPTIONS;
  if (!isPlainStart || !process.versions.v8.startsWith(MEASURED_V8) || args.length > MOST_ARGUMENTS) return "";
  // The threads of a batch would share the flags, but look for a code cache that was made without them.
  if (args.some((arg) => arg.startsWith("--out-dir"))) return "";
  if (!args.some((arg, i) => args[i - 1] !== "-o" && sizeOf(arg) >= LARGE_FILE)) return "";
  (require("node:v8") as typeof import("node:v8")).setFlagsFromString(FLAGS);
  return FLAGS;
}

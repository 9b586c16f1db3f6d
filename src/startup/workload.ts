import { statSync } from "node:fs";

/**
 * What a process is started for. A `short` run is over before V8's optimiser matters. A `long` one, such as the helper's,
 * needs it soon. A `large` one also keeps the collector busy.
 */
export const WORKLOADS = ["short", "long", "large"] as const;
export type Workload = (typeof WORKLOADS)[number];

/** For a smaller source, setting V8's flags would take more time than it saves. */
const LONG_FILE = 16_000;
const LARGE_FILE = 1_000_000;

/** A loop over many more arguments could run for long enough to be optimised. */
const MOST_ARGUMENTS = 100;

function sizeOf(path: string): number {
  try {
    return statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  } catch {
    return 0;
  }
}

/** Judges a lone run by the largest file that its arguments name. */
export function workloadOf(args: readonly string[]): Workload {
  // The threads of a batch would share the flags, but look for a code cache that was made without them.
  if (args.length > MOST_ARGUMENTS || args.some((arg) => arg.startsWith("--out-dir"))) return "short";
  const size = Math.max(...args.map((arg, i) => (args[i - 1] === "-o" ? 0 : sizeOf(arg))));
  return size >= LARGE_FILE ? "large" : size >= LONG_FILE ? "long" : "short";
}

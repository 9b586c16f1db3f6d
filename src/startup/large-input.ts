import { statSync } from "node:fs";

/** A smaller source is done before the optimiser and the collector matter, and loading `node:v8` would only cost it time. */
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

/** Whether V8's flags should be set for a large source, because the arguments name one. */
export function namesLargeInput(args: readonly string[]): boolean {
  // The threads of a batch would share the flags, but look for a code cache that was made without them.
  if (args.length > MOST_ARGUMENTS || args.some((arg) => arg.startsWith("--out-dir"))) return false;
  return args.some((arg, i) => args[i - 1] !== "-o" && sizeOf(arg) >= LARGE_FILE);
}

import type { Step } from "../unit/fragment.js";

/** Passes that settle at all without a long ripple through the file do so within this many. */
const FEW_SWEEPS = 6;
const MOST_SWEEPS = 2000;
/** A ripple takes a sweep for every hundred steps or so. Up to this many steps it is followed, within `MOST_VISITS`. */
const MOST_STEPS = 25_000;
const MOST_VISITS = 10_000_000;

export function sweep(steps: readonly Step[]): boolean {
  let changed = false;
  for (let i = 0; i < steps.length; i++) if (steps[i].update()) changed = true;
  return changed;
}

/**
 * NASM's layout. Each of its passes sizes every line afresh, seeing earlier labels where this pass put them
 * and later ones where the last pass did. The result is not always the smallest: a forward jump that was once
 * long measures a distance that includes its own extra bytes, and may stay long. Only the same passes give
 * the same bytes, so this makes them, over fragments alone; the first was made as the lines came in.
 *
 * The number of passes grows with the file, so this gives up where NASM itself would take minutes.
 */
export function sweepUntilStable(steps: readonly Step[]): boolean {
  const limit = steps.length > MOST_STEPS ? FEW_SWEEPS : Math.min(MOST_SWEEPS, MOST_VISITS / steps.length);
  for (let count = 0; count < limit; count++) if (!sweep(steps)) return true;
  return false;
}

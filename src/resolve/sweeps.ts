import type { LayoutStep } from "../unit/fragment.js";

/** A layout in which no change ripples far through the file becomes stable within this many sweeps. */
const FEW_SWEEPS = 6;
const MOST_SWEEPS = 2000;
/**
 * A change that ripples through the file needs a sweep for every hundred layout steps or so. It is followed only in a
 * unit with at most this many steps, and for at most `MOST_VISITS` updates in all.
 */
const MOST_STEPS = 25_000;
const MOST_VISITS = 10_000_000;

export function sweep(steps: readonly LayoutStep[]): boolean {
  let changed = false;
  for (let i = 0; i < steps.length; i++) if (steps[i].update()) changed = true;
  return changed;
}

/**
 * NASM's layout. Each of its passes sizes every line afresh, seeing earlier labels where this pass put them and later
 * ones where the last pass did. The result is not always the smallest: a forward jump that was once long measures a
 * distance that includes its own extra bytes, and may stay long. Only the same passes give the same bytes, so each
 * sweep here is one of those passes, over the layout steps alone. The first was made as the lines came in.
 *
 * The number of passes grows with the file, so this gives up, and returns false, where NASM would take minutes.
 */
export function sweepUntilStable(steps: readonly LayoutStep[]): boolean {
  const limit = steps.length > MOST_STEPS ? FEW_SWEEPS : Math.min(MOST_SWEEPS, MOST_VISITS / steps.length);
  for (let count = 0; count < limit; count++) if (!sweep(steps)) return true;
  return false;
}

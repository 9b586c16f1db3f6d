import type { Step } from "../unit/fragment.js";

/** Sweeps may always number `MIN`, never more than `MAX`, and between those as many as make `VISITS` steps. */
const SWEEPS = { MIN: 12, MAX: 2000, VISITS: 3_000_000 };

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
  const limit = Math.min(SWEEPS.MAX, Math.max(SWEEPS.MIN, SWEEPS.VISITS / steps.length));
  for (let count = 0; count < limit; count++) if (!sweep(steps)) return true;
  return false;
}

/** How far a `%rep` had come at one moment. */
export interface ProgressSample {
  /** The work that the preprocessor had done, measured in lines. */
  readonly work: number;
  /** How many distinct names had been seen. */
  readonly names: number;
  readonly roundsLeft: number;
}

/**
 * Estimates the work or the names that a repeat's remaining rounds will add, from samples taken in different rounds,
 * and errs on the low side. Rounds that have been getting costlier are assumed to stay as they are. Those that have
 * been getting cheaper, as a sieve's do, are assumed to go on shrinking by the same factor, as a geometric series.
 */
export function estimateRemaining(samples: readonly ProgressSample[], cost: "work" | "names"): number {
  const perRound = (from: ProgressSample, to: ProgressSample): number =>
    (to[cost] - from[cost]) / (from.roundsLeft - to.roundsLeft);
  if (samples.length < 3) return 0;
  const [first, middle, last] = [samples[0], samples[samples.length >> 1], samples[samples.length - 1]];
  const [earlier, later] = [perRound(first, middle), perRound(middle, last)];
  const roundsBetweenHalves = (first.roundsLeft - last.roundsLeft) / 2;
  const factor = (later / earlier) ** (1 / roundsBetweenHalves);
  // The last two samples show whether the costly rounds are over already.
  const latest = Math.min(later, perRound(samples[samples.length - 2], last));
  return latest * (factor < 1 ? (1 - factor ** last.roundsLeft) / (1 - factor) : last.roundsLeft);
}

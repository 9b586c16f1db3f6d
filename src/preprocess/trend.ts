/** How far a `%rep` had come at one moment. */
export interface Reading {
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
export function stillToCome(readings: readonly Reading[], cost: "work" | "names"): number {
  const perRound = (from: Reading, to: Reading): number => (to[cost] - from[cost]) / (from.roundsLeft - to.roundsLeft);
  if (readings.length < 3) return 0;
  const [first, middle, last] = [readings[0], readings[readings.length >> 1], readings[readings.length - 1]];
  const [earlier, later] = [perRound(first, middle), perRound(middle, last)];
  const roundsBetweenHalves = (first.roundsLeft - last.roundsLeft) / 2;
  const factor = (later / earlier) ** (1 / roundsBetweenHalves);
  // The last two samples show whether the costly rounds are over already.
  const latest = Math.min(later, perRound(readings[readings.length - 2], last));
  return latest * (factor < 1 ? (1 - factor ** last.roundsLeft) / (1 - factor) : last.roundsLeft);
}

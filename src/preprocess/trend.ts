/** How far a repeat had come at some moment. */
export interface Reading {
  /** All the work done by then, in lines. */
  readonly work: number;
  /** How many different names there were. */
  readonly names: number;
  readonly roundsLeft: number;
}

/**
 * Estimates one cost of a repeat's remaining rounds from readings taken in different rounds, and errs on the low side.
 * Rounds that have been getting dearer are taken to stay as they are. Those that have been getting cheaper, as a
 * sieve's do, are taken to go on shrinking by the same factor, so that their sum is a geometric series.
 */
export function stillToCome(readings: readonly Reading[], cost: "work" | "names"): number {
  const perRound = (from: Reading, to: Reading): number => (to[cost] - from[cost]) / (from.roundsLeft - to.roundsLeft);
  if (readings.length < 3) return 0;
  const [first, middle, last] = [readings[0], readings[readings.length >> 1], readings[readings.length - 1]];
  const [earlier, later] = [perRound(first, middle), perRound(middle, last)];
  const roundsBetweenHalves = (first.roundsLeft - last.roundsLeft) / 2;
  const factor = (later / earlier) ** (1 / roundsBetweenHalves);
  // The latest stretch shows whether the costly rounds are over already.
  const latest = Math.min(later, perRound(readings[readings.length - 2], last));
  return latest * (factor < 1 ? (1 - factor ** last.roundsLeft) / (1 - factor) : last.roundsLeft);
}

/** Longer names are not compared: nobody types them, and the cost grows with the square of the length. */
const LONGEST = 100;

/** Whole edits cost 2, so that the commonest slips (a swap, a doubled letter) can cost less and win a tie. */
const EDIT = 2;
const SLIP = 1.5;

/** The cost of the edits that turn `a` into `b`, or infinity as soon as it is sure to pass `bound`. */
function distance(a: string, b: string, bound: number): number {
  let older: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, j) => j * EDIT);
  for (let i = 1; i <= a.length; i++) {
    const row = [i * EDIT];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : EDIT),
        above[j] + (a[i - 1] === a[i - 2] ? SLIP : EDIT),
        row[j - 1] + (b[j - 1] === b[j - 2] ? SLIP : EDIT),
        swapped ? older[j - 2] + SLIP : Infinity,
      );
    }
    if (Math.min(...row, ...above) > bound) return Infinity;
    older = above;
    above = row;
  }
  return above[b.length];
}

/**
 * The candidate that `word` is most likely a misspelling of, if any is close. A difference of letter case
 * alone is the closest; among equals the first wins. The word itself is never the answer.
 */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > LONGEST) return undefined;
  const lower = word.toLowerCase();
  const edits = word.length < 3 ? 0 : word.length < 6 ? 1 : word.length < 12 ? 2 : 3;
  let bound = edits * EDIT;
  let best: string | undefined;
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) > edits) continue;
    const cost = distance(lower, candidate.toLowerCase(), bound);
    if (cost < bound || (cost === bound && best === undefined)) {
      best = candidate;
      bound = cost;
    }
  }
  return best;
}

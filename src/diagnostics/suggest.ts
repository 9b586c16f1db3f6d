/** Longer names are not compared: nobody types them, and the cost grows with the square of the length. */
const LONGEST = 100;

/** Whole edits cost 2, so that the commonest slips (a swap, a doubled letter) can cost less and win a tie. */
const EDIT = 2;
const SLIP = 1.5;
/** The extra cost of a candidate that does not suit the word's place. It outweighs a slip's discount, but not an edit. */
const MISFIT = 0.75;

/** Which characters a name has, in either case, folded into 32 bits. */
function lettersOf(name: string): number {
  let letters = 0;
  for (let i = 0; i < name.length; i++) letters |= 1 << (name.charCodeAt(i) & 31);
  return letters;
}

/** Whether more than `count` bits are set. */
function hasMoreBitsThan(bits: number, count: number): boolean {
  let rest = bits;
  for (let i = 0; i < count; i++) rest &= rest - 1;
  return rest !== 0;
}

/** The cost of the edits that turn `a` into `b`, or infinity as soon as it is sure to pass `bound`. */
function distance(a: string, b: string, bound: number, rows: readonly Float64Array[]): number {
  for (let j = 0; j <= b.length; j++) rows[0][j] = j * EDIT;
  for (let i = 1; i <= a.length; i++) {
    const older = rows[(i + 1) % 3];
    const above = rows[(i + 2) % 3];
    const row = rows[i % 3];
    row[0] = i * EDIT;
    let least = above[0];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row[j] = Math.min(
        above[j - 1] + (a[i - 1] === b[j - 1] ? 0 : EDIT),
        above[j] + (i > 1 && a[i - 1] === a[i - 2] ? SLIP : EDIT),
        row[j - 1] + (j > 1 && b[j - 1] === b[j - 2] ? SLIP : EDIT),
        swapped ? older[j - 2] + SLIP : Infinity,
      );
      least = Math.min(least, row[j], above[j]);
    }
    if (least > bound) return Infinity;
  }
  return rows[a.length % 3][b.length];
}

/**
 * The candidate that `word` is most likely a misspelling of, if any is close. A difference of letter case
 * alone is the closest; among equals the first wins. The word itself is never the answer.
 * Among those about equally close, one that `suits` the word's place wins.
 */
export function nearest(
  word: string,
  candidates: Iterable<string>,
  suits?: (candidate: string) => boolean,
): string | undefined {
  if (word.length > LONGEST) return undefined;
  const lower = word.toLowerCase();
  const edits = word.length < 3 ? 0 : word.length < 6 ? 1 : word.length < 12 ? 2 : 3;
  const bound = edits * EDIT;
  const letters = lettersOf(word);
  // Lower case may be longer than the name itself.
  const rows = [0, 1, 2].map(() => new Float64Array(2 * (word.length + edits) + 1));
  let best: string | undefined;
  let leastCost = Infinity;
  for (const candidate of candidates) {
    if (candidate === word || Math.abs(candidate.length - word.length) > edits) continue;
    // An edit adds or drops at most one kind of letter, which rules out most names at little cost.
    const others = lettersOf(candidate);
    if (hasMoreBitsThan(letters & ~others, edits) || hasMoreBitsThan(others & ~letters, edits)) continue;
    let cost = distance(lower, candidate.toLowerCase(), Math.min(bound, leastCost), rows);
    if (cost > bound) continue;
    if (suits?.(candidate) === false) cost += MISFIT;
    if (cost < leastCost) {
      best = candidate;
      leastCost = cost;
    }
  }
  return best;
}

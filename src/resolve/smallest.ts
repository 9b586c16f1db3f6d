import { Branch, isShort } from "../unit/branch.js";
import type { Equate } from "../unit/equate.js";
import type { Fragment } from "../unit/fragment.js";
import type { Section } from "../unit/section.js";
import { SymbolState } from "../unit/symbol.js";
import { symbolOf } from "../unit/value.js";
import { sweep } from "./sweeps.js";

/** From this round on, growth is followed across padding too, and instructions stop shrinking, so that layout ends. */
const EXACT_ROUNDS = 16;
const MAX_ROUNDS = 200;

/**
 * Starts with every jump short, and widens only those that do not reach. Returns a fragment that still changes if there
 * is no stable layout.
 *
 * A round places all fragments and then widens jumps. Widening one can push another out of reach, and that one a third;
 * a round for each would be quadratic. But only a short jump nearby can span the growth, so a worklist follows the
 * whole chain within one round, at a bounded cost for each jump. It leaves alone a jump that also spans padding, which
 * may absorb the growth: the next round measures that one exactly.
 */
export function layOutSmallest(sections: readonly Section[], equates: readonly Equate[]): Fragment | undefined {
  const fragments = sections.flatMap((section) => section.fragments);
  for (const fragment of fragments) {
    if (!(fragment instanceof Branch)) continue;
    fragment.sizeIsPinned = true;
    fragment.size = fragment.shortSize;
  }
  sweep(fragments);
  sweep(equates);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    if (round === EXACT_ROUNDS) for (const fragment of fragments) fragment.stopShrinking();
    let changed = sweep(fragments);
    changed = sweep(equates) || changed;
    for (const section of sections) changed = widenJumps(section.fragments, round >= EXACT_ROUNDS) || changed;
    if (!changed) return undefined;
  }
  return fragments.find((fragment) => fragment.update()) ?? fragments[fragments.length - 1];
}

const isShortJump = (fragment: Fragment): fragment is Branch =>
  fragment instanceof Branch && fragment.size === fragment.shortSize;

function widenJumps(fragments: readonly Fragment[], acrossPadding: boolean): boolean {
  const distances = new Float64Array(fragments.length);
  /** For each fragment, the index of the last one up to it that is no jump. */
  const lastPadding = new Int32Array(fragments.length);
  const worklist: Branch[] = [];
  const widen = (jump: Branch): void => {
    jump.size = jump.nearSize;
    worklist.push(jump);
  };
  for (let i = 1; i < fragments.length; i++) {
    const fragment = fragments[i];
    lastPadding[i] = fragment instanceof Branch ? lastPadding[i - 1] : i;
    if (!isShortJump(fragment)) continue;
    distances[i] = fragment.distance();
    if (!isShort(distances[i])) widen(fragment);
  }
  const changed = worklist.length > 0;

  /** Adds the growth of `grown` to a short jump that spans it. Returns false once `jump` is too far away to span it. */
  const stretch = (jump: Fragment, grown: Branch): boolean => {
    if (Math.abs(jump.offset - grown.offset) > 144 || Math.abs(jump.index - grown.index) > 144) return false;
    if (!isShortJump(jump)) return true;
    const label = symbolOf(jump.target);
    if (label?.state !== SymbolState.Label) return true;
    const targetIndex = (label.anchor as Fragment).index;
    const [from, to] = [Math.min(jump.index, targetIndex), Math.max(jump.index, targetIndex)];
    if (grown.index <= from || grown.index > to || (lastPadding[to] > from && !acrossPadding)) return true;
    const growth = grown.nearSize - grown.shortSize;
    distances[jump.index] += jump.index < grown.index ? growth : -growth;
    if (!isShort(distances[jump.index])) widen(jump);
    return true;
  };
  for (let grown = worklist.pop(); grown !== undefined; grown = worklist.pop()) {
    for (let i = grown.index - 1; i > 0 && stretch(fragments[i], grown); i--);
    for (let i = grown.index + 1; i < fragments.length && stretch(fragments[i], grown); i++);
  }
  return changed;
}

import { countLeading } from "../source/locate.js";
import type { Fixup } from "../unit/section.js";
import type { Emitter } from "./emitter.js";
import { AssemblerError } from "./errors.js";
import type { SectionBuilder } from "./section-builder.js";

export interface Patch {
  readonly sectionBuilder: SectionBuilder;
  readonly from: number;
  readonly to: number;
  /** The user's function, which adds the new code. */
  readonly write: () => void;
  /** Fills what is left of the range. */
  readonly pad: (count: number) => void;
  /** For code that the JIT has committed, resolves the patch's fixups and puts it into effect. It may throw. */
  readonly publish: ((fixups: readonly Fixup[]) => void) | undefined;
}

/**
 * Replaces a range of a settled section, or on any error leaves it as it was.
 *
 * While the patch is written, the section is made to end at `from` and to use a scratch buffer. So every method
 * that adds code at the end also works in a patch, and jumps get their true distances.
 */
export function applyPatch(emitter: Emitter, patch: Patch): void {
  const { sectionBuilder, from, to } = patch;
  const { settled, fixups } = sectionBuilder.section;
  const { bytes, length } = settled;
  const [first, last] = [countFixupsBefore(fixups, from), countFixupsBefore(fixups, to)];
  const [fixupCount, labelCount, current] = [fixups.length, emitter.labels.undoLog.length, emitter.sectionBuilder];
  let patchFixups: Fixup[];
  const journalLength = emitter.journal?.length ?? 0;
  settled.bytes = sectionBuilder.scratchBuffer(to);
  settled.length = from;
  emitter.enter(sectionBuilder.section);
  emitter.inPatch = sectionBuilder.keepsAllFixups = true;
  emitter.journal?.beginPatch(to);
  try {
    fillRange(patch);
    patchFixups = fixups.splice(fixupCount);
    patch.publish?.(patchFixups);
    bytes.set(settled.bytes.subarray(from, to), from);
  } catch (error) {
    emitter.journal?.cutTo(journalLength);
    sectionBuilder.dropFragments();
    fixups.length = fixupCount;
    emitter.labels.undo(labelCount);
    throw error;
  } finally {
    settled.bytes = bytes;
    settled.length = length;
    emitter.inPatch = sectionBuilder.keepsAllFixups = false;
    emitter.enter(current.section);
  }
  if (patch.publish === undefined) replace(fixups, first, last, patchFixups);
  else emitter.labels.keep(labelCount);
}

function fillRange({ sectionBuilder, from, to, write, pad }: Patch): void {
  write();
  const end = sectionBuilder.settle();
  if (end > to)
    throw new AssemblerError("invalid-patch", `the patch has ${end - from} bytes, and its range ${to - from}`);
  pad(to - end);
}

/** Counts the fixups before an offset. One that lies across it is refused, as it would overwrite the patch. */
function countFixupsBefore(fixups: readonly Fixup[], offset: number): number {
  const count = countLeading(fixups.length, (i) => fixups[i].settledOffset < offset);
  if (count === 0 || fixups[count - 1].settledOffset + fixups[count - 1].width <= offset) return count;
  throw new AssemblerError("invalid-patch", `offset ${offset} is in the middle of a reference to a label`);
}

function replace(fixups: Fixup[], first: number, last: number, patchFixups: readonly Fixup[]): void {
  if (patchFixups.length === last - first) {
    for (const [i, fixup] of patchFixups.entries()) fixups[first + i] = fixup;
    return;
  }
  const rest = fixups.splice(last);
  fixups.length = first;
  for (const fixup of patchFixups.concat(rest)) fixups.push(fixup);
}

import { countLeading } from "../source/locate.js";
import type { Fixup } from "../unit/section.js";
import type { Emitter } from "./emitter.js";
import { AssemblerError } from "./errors.js";
import type { Track } from "./track.js";

export interface Patch {
  readonly track: Track;
  readonly from: number;
  readonly to: number;
  /** The user's function, which adds the new code. */
  readonly write: () => void;
  /** Fills what is left of the range. */
  readonly pad: (count: number) => void;
  /** Set if the range is final: it gets the finished patch's fields, must resolve them all, and may still throw. */
  readonly publish: ((fixups: readonly Fixup[]) => void) | undefined;
}

/**
 * Replaces a range of a settled section, or on any error leaves it as it was.
 *
 * While the patch is written the section seems to end at `from`, over bytes of its own. So all that works at the
 * end of the code works in a patch, and jumps get their true distances.
 */
export function applyPatch(emitter: Emitter, patch: Patch): void {
  const { track, from, to } = patch;
  const { settled, fixups } = track.section;
  const { bytes, length } = settled;
  const [first, last] = [fieldsBefore(fixups, from), fieldsBefore(fixups, to)];
  const [fieldCount, labelCount, present] = [fixups.length, emitter.labels.journal.length, emitter.track];
  let fields: Fixup[];
  settled.bytes = track.draft(to);
  settled.length = from;
  emitter.enter(track.section);
  emitter.inPatch = track.keepsFields = true;
  try {
    fillRange(patch);
    fields = fixups.splice(fieldCount);
    patch.publish?.(fields);
    bytes.set(settled.bytes.subarray(from, to), from);
  } catch (error) {
    track.dropFragments();
    fixups.length = fieldCount;
    emitter.labels.undo(labelCount);
    throw error;
  } finally {
    settled.bytes = bytes;
    settled.length = length;
    emitter.inPatch = track.keepsFields = false;
    emitter.enter(present.section);
  }
  if (patch.publish === undefined) replace(fixups, first, last, fields);
  else emitter.labels.keep(labelCount);
}

function fillRange({ track, from, to, write, pad }: Patch): void {
  write();
  const end = track.settle();
  if (end > to)
    throw new AssemblerError("invalid-patch", `the patch has ${end - from} bytes, and its range ${to - from}`);
  pad(to - end);
}

/** How many fields lie before an offset. One that lay across it would later be written over the patch. */
function fieldsBefore(fixups: readonly Fixup[], offset: number): number {
  const count = countLeading(fixups.length, (i) => fixups[i].raw < offset);
  if (count === 0 || fixups[count - 1].raw + fixups[count - 1].width <= offset) return count;
  throw new AssemblerError("invalid-patch", `offset ${offset} is in the middle of a reference to a label`);
}

function replace(fixups: Fixup[], first: number, last: number, fields: readonly Fixup[]): void {
  if (fields.length === last - first) {
    for (const [i, field] of fields.entries()) fixups[first + i] = field;
    return;
  }
  const rest = fixups.splice(last);
  fixups.length = first;
  for (const field of fields.concat(rest)) fixups.push(field);
}

import type { ObjectFile, ObjectSection } from "../../object/model.js";
import { makeSection } from "../../object/parts.js";
import { ByteBuffer } from "../../primitives/bytes.js";
import type { Settings } from "../../settings/settings.js";
import { ElfFlag, ElfType, setElfAttributes } from "./attributes.js";
import type { Target } from "./targets.js";

const STACK_NOTE = ".note.GNU-stack";
const PROPERTY_NOTE = ".note.gnu.property";

const NT_GNU_PROPERTY_TYPE_0 = 5;
const GNU_PROPERTY_X86_FEATURE_1_AND = 0xc0000002;
const INDIRECT_BRANCH_TRACKING = 1;
const SHADOW_STACK = 2;

/** The notes that the settings ask for and the source has not written itself. */
export function noteSections({ sections }: ObjectFile, settings: Settings, target: Target): ObjectSection[] {
  const lacks = (name: string): boolean => !sections.some((section) => section.name === name);
  const notes: ObjectSection[] = [];
  if (settings.cet && lacks(PROPERTY_NOTE)) notes.push(cetNote(target));
  if (settings.stackNote && lacks(STACK_NOTE)) notes.push(makeSection(STACK_NOTE, new Uint8Array(0)));
  return notes;
}

function cetNote({ wordSize }: Target): ObjectSection {
  const owner = "GNU\0";
  const note = new ByteBuffer();
  note.int(owner.length, 4);
  note.int(8 + wordSize, 4);
  note.int(NT_GNU_PROPERTY_TYPE_0, 4);
  note.text(owner);
  note.int(GNU_PROPERTY_X86_FEATURE_1_AND, 4);
  // The value has four bytes, padded to a word.
  note.int(4, 4);
  note.int(INDIRECT_BRANCH_TRACKING | SHADOW_STACK, wordSize);
  const section = { ...makeSection(PROPERTY_NOTE, note.view()), align: wordSize };
  setElfAttributes(section, ElfType.Note, ElfFlag.Alloc, 0);
  return section;
}

import { mapPath } from "../dwarf/paths.js";
import { debugSections } from "../dwarf/source-debug.js";
import type { ObjectFile } from "../object/model.js";
import type { WriterContext } from "../object/writer-context.js";
import { noteSections } from "./elf/notes.js";
import { TARGETS } from "./elf/targets.js";
import { writeElf } from "./elf/write.js";
import { writeFlat } from "./flat/write.js";

/** The output file's bytes. Faults go to the reporter, and the bytes then mean nothing. */
export function writeObject(object: ObjectFile, context: WriterContext): Uint8Array {
  const { settings } = context;
  if (settings.format === "bin") return writeFlat(object, context);
  const target = TARGETS[settings.format];
  const sections = object.sections.concat(
    debugSections(object, context, target.wordSize),
    noteSections(object, settings, target),
  );
  const sourceName = object.sourceName && mapPath(object.sourceName, settings);
  return writeElf({ ...object, sections, sourceName }, target, context);
}

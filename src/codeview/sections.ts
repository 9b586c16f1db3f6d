import { workingDirectory } from "../dwarf/paths.js";
import { SourceLines } from "../dwarf/source-lines.js";
import { type ObjectFile, type ObjectSection, SectionFlag } from "../object/model.js";
import { makeSection, makeSymbol } from "../object/parts.js";
import { groupBySection } from "../object/symbols.js";
import type { WriterContext } from "../object/writer-context.js";
import { CodeViewBuffer } from "./encoding.js";
import { writeFiles, writeLines } from "./lines.js";
import { splitIntoStretches } from "./stretches.js";
import { writeProducer, writeSymbols } from "./symbols.js";
import { TypeTable } from "./types.js";

/**
 * The sections of CodeView debug information for `-g`: the lines and the symbols of the source. A section that the
 * linker may drop is described in a section of its own, which is dropped with it.
 */
export function codeViewSections(
  object: ObjectFile,
  context: WriterContext,
  is64: boolean,
  isDroppable: (section: ObjectSection) => boolean,
): ObjectSection[] {
  const { files, sequences } = new SourceLines(object.lines, context);
  const rows = new Map(sequences.map((sequence) => [sequence.section, sequence.rows]));
  const symbols = groupBySection(object.symbols);

  const variables = new Map(object.variables?.map((variable) => [variable.symbol, variable]));
  const types = new TypeTable();
  let labelCount = 0;
  const describe = (out: CodeViewBuffer, section: ObjectSection): void => {
    const lines = rows.get(section) ?? [];
    let next = 0;
    for (const stretch of splitIntoStretches(section, symbols.get(section) ?? [], variables)) {
      const first = next;
      while (next < lines.length && lines[next].offset < stretch.end) next++;
      const { procedure, start, end } = stretch;
      writeSymbols(out, stretch, types, variables);
      // LLVM's reader refuses two subsections of lines that name the same symbol.
      writeLines(out, lines.slice(first, next), end, (value) =>
        procedure !== undefined && value === start ? procedure : { ...makeSymbol(`.L${++labelCount}`, section), value },
      );
    }
  };

  const main = new CodeViewBuffer();
  const associated: ObjectSection[] = [];
  writeProducer(main, is64);
  for (const section of object.sections) {
    if ((section.flags & SectionFlag.Loaded) === 0) continue;
    const out = isDroppable(section) ? new CodeViewBuffer() : main;
    describe(out, section);
    if (out !== main && out.relocations.length > 0) associated.push(symbolSection(out, section));
  }
  writeFiles(main, files.slice(1), workingDirectory(context.settings));
  return [symbolSection(main, undefined), ...associated, makeSection(".debug$T", types.records.view(), { align: 4 })];
}

function symbolSection(buffer: CodeViewBuffer, linkedTo: ObjectSection | undefined): ObjectSection {
  return makeSection(".debug$S", buffer.view(), { align: 4, relocations: buffer.relocations, linkedTo });
}

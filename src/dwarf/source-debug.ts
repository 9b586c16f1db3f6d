import type { ObjectFile, ObjectSection, Variable } from "../object/model.js";
import { makeSymbol } from "../object/parts.js";
import type { WriterContext } from "../object/writer-context.js";
import { type ByteString, encodeUtf8 } from "../primitives/bytes.js";
import { DwarfBuffer } from "./dwarf-buffer.js";
import { Attribute, Entries, Form, Tag, toSection, VERSION } from "./entries.js";
import { addFunctions, type FunctionRange, findFunctions } from "./functions.js";
import { writeLineTable } from "./line-program.js";
import { mapPath, workingDirectory } from "./paths.js";
import { holdsCode, SourceLines } from "./source-lines.js";
import { addVariables } from "./variables.js";

/** DWARF names this code `DW_LANG_Mips_Assembler`, but debuggers take it for assembly of any processor. */
const LANGUAGE_ASSEMBLY = 0x8001;

/**
 * Makes the debug sections that the source has not written itself. With `-g` these describe the assembly source. A
 * source that has only the line table of its `.loc` lines gets a compilation unit, without which debuggers ignore the
 * table.
 * `describesFunctions` is for Mach-O, whose `dsymutil` keeps only the lines that lie within a function's entry.
 */
export function debugSections(
  object: ObjectFile,
  context: WriterContext,
  addressSize: number,
  describesFunctions = false,
): ObjectSection[] {
  const { settings, sources } = context;
  if (!settings.debug && !object.conventions.completesLineTable) return [];
  if (object.sections.some(({ name }) => name === ".debug_info" || name === ".debug_abbrev")) return [];
  const directory = workingDirectory(settings);
  const ownLines = object.sections.find(({ name }) => name === ".debug_line");
  if (ownLines !== undefined) {
    const covered = new Set(ownLines.relocations.map(({ target }) => target?.section));
    const code = object.sections.filter((section) => covered.has(section) && holdsCode(section) && section.size > 0);
    const name = mapPath(object.sourceName ?? encodeUtf8(sources.files[0]?.name ?? ""), settings);
    return unitSections({ name, directory, lines: ownLines, code, functions: [], variables: [] }, addressSize);
  }
  if (!settings.debug) return [];
  const { files, sequences } = new SourceLines(object.lines, context);
  const { variables = [] } = object;
  if (sequences.length === 0 && variables.length === 0) return [];
  const table = writeLineTable({ version: VERSION, addressSize, directories: [directory], files, sequences });
  const lines = toSection(".debug_line", table);
  const code = sequences.map(({ section }) => section);
  const functions = describesFunctions ? findFunctions(object) : [];
  return [...unitSections({ name: files[0].name, directory, lines, code, functions, variables }, addressSize), lines];
}

interface CompileUnit {
  readonly name: ByteString;
  readonly directory: ByteString;
  readonly lines: ObjectSection;
  readonly code: readonly ObjectSection[];
  readonly functions: readonly FunctionRange[];
  readonly variables: readonly Variable[];
}

function unitSections(unit: CompileUnit, addressSize: number): ObjectSection[] {
  const { name, directory, lines, code, functions, variables } = unit;
  if (code.length === 0 && variables.length === 0) return [];
  const ranges = code.length > 1 ? rangeList(code, addressSize) : undefined;

  const entries = new Entries(addressSize);
  const hasChildren = functions.length + variables.length > 0;
  entries.add(Tag.CompileUnit, hasChildren, () => {
    entries.string(Attribute.Name, name);
    entries.string(Attribute.Directory, directory);
    entries.string(Attribute.Producer, "jas");
    entries.attribute(Attribute.Language, Form.Data2).int(LANGUAGE_ASSEMBLY, 2);
    entries.offset(Attribute.LineTable, lines);
    if (ranges !== undefined) {
      // The ranges count from this address.
      entries.attribute(Attribute.LowPc, Form.Address).int(0, addressSize);
      entries.offset(Attribute.Ranges, ranges);
    } else if (code.length === 1) {
      entries.address(Attribute.LowPc, code[0], 0);
      entries.address(Attribute.HighPc, code[0], code[0].size);
    }
  });
  addFunctions(entries, functions);
  addVariables(entries, variables);
  if (hasChildren) entries.endChildren();
  const [info, abbreviations] = entries.finish();
  return [info, abbreviations, addressIndex(code, info, addressSize), ...(ranges ? [ranges] : [])];
}

function rangeList(code: readonly ObjectSection[], addressSize: number): ObjectSection {
  const out = new DwarfBuffer();
  for (const section of code) {
    const start = makeSymbol("", section);
    out.address(start, 0, addressSize);
    out.address(start, section.size, addressSize);
  }
  out.fill(0, 2 * addressSize);
  return toSection(".debug_ranges", out);
}

/** `addr2line` and profilers find the unit for an address here. */
function addressIndex(code: readonly ObjectSection[], info: ObjectSection, addressSize: number): ObjectSection {
  const out = new DwarfBuffer();
  out.withLength(() => {
    out.int(2, 2); // this table's own version
    out.address(makeSymbol("", info), 0, 4);
    out.append([addressSize, 0]);
    out.fill(0, -out.length & (2 * addressSize - 1));
    for (const section of code) {
      out.address(makeSymbol("", section), 0, addressSize);
      out.int(section.size, addressSize);
    }
    out.fill(0, 2 * addressSize);
  });
  return toSection(".debug_aranges", out);
}

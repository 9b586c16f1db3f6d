import type { ObjectFile, ObjectSection } from "../object/model.js";
import { makeSection, makeSymbol } from "../object/parts.js";
import type { WriterContext } from "../object/writer-context.js";
import { type ByteString, encodeUtf8 } from "../primitives/bytes.js";
import { DwarfBuffer } from "./encoding.js";
import { writeLineTable } from "./line-program.js";
import { mapPath, workingDirectory } from "./paths.js";
import { holdsCode, SourceLines } from "./source-lines.js";

/** Every debugger and linker in use reads this version, and it needs no table of strings. */
const VERSION = 4;

const COMPILE_UNIT = 0x11;
/** Debuggers take this for assembly of any processor. */
const LANGUAGE_ASSEMBLY = 0x8001;

const enum Attribute {
  Name = 0x03,
  LineTable = 0x10,
  LowPc = 0x11,
  HighPc = 0x12,
  Language = 0x13,
  Directory = 0x1b,
  Producer = 0x25,
  Ranges = 0x55,
}

const enum Form {
  Address = 0x01,
  Data2 = 0x05,
  String = 0x08,
  SectionOffset = 0x17,
}

const toSection = (name: ByteString, buffer: DwarfBuffer): ObjectSection =>
  makeSection(name, buffer.view(), { relocations: buffer.relocations });

/**
 * The debug sections that the source has not written itself: for `-g`, all that describes the assembly source;
 * for one that has only a line table, as `.loc` makes, the unit without which debuggers do not see it.
 */
export function debugSections(object: ObjectFile, context: WriterContext, addressSize: number): ObjectSection[] {
  const { settings, sources } = context;
  if (!settings.debug && !object.conventions.completesLineTable) return [];
  if (object.sections.some(({ name }) => name === ".debug_info" || name === ".debug_abbrev")) return [];
  const directory = workingDirectory(settings);
  const ownLines = object.sections.find(({ name }) => name === ".debug_line");
  if (ownLines !== undefined) {
    const covered = new Set(ownLines.relocations.map(({ target }) => target?.section));
    const code = object.sections.filter((section) => covered.has(section) && holdsCode(section) && section.size > 0);
    const name = mapPath(object.sourceName ?? encodeUtf8(sources.files[0]?.name ?? ""), settings);
    return unitSections({ name, directory, lines: ownLines, code }, addressSize);
  }
  if (!settings.debug) return [];
  const { files, sequences } = new SourceLines(object.lines, context);
  if (sequences.length === 0) return [];
  const table = writeLineTable({ version: VERSION, addressSize, directories: [directory], files, sequences });
  const lines = toSection(".debug_line", table);
  const code = sequences.map(({ section }) => section);
  return [...unitSections({ name: files[0].name, directory, lines, code }, addressSize), lines];
}

interface CompileUnit {
  readonly name: ByteString;
  readonly directory: ByteString;
  readonly lines: ObjectSection;
  readonly code: readonly ObjectSection[];
}

function unitSections({ name, directory, lines, code }: CompileUnit, addressSize: number): ObjectSection[] {
  if (code.length === 0) return [];
  const ranges = code.length > 1 ? rangeList(code, addressSize) : undefined;

  const entry = new UnitEntry(addressSize);
  entry.string(Attribute.Name, name);
  entry.string(Attribute.Directory, directory);
  entry.string(Attribute.Producer, "jas");
  entry.attribute(Attribute.Language, Form.Data2).int(LANGUAGE_ASSEMBLY, 2);
  entry.offset(Attribute.LineTable, lines);
  if (ranges === undefined) {
    entry.address(Attribute.LowPc, code[0], 0);
    entry.address(Attribute.HighPc, code[0], code[0].size);
  } else {
    // The base that the ranges count from.
    entry.attribute(Attribute.LowPc, Form.Address).int(0, addressSize);
    entry.offset(Attribute.Ranges, ranges);
  }
  const [info, abbreviations] = entry.finish();
  return [info, abbreviations, addressIndex(code, info, addressSize), ...(ranges ? [ranges] : [])];
}

/** The compilation unit's one entry, and the abbreviation that gives its shape. */
class UnitEntry {
  private readonly shape = new DwarfBuffer();
  private readonly values = new DwarfBuffer();

  constructor(private readonly addressSize: number) {
    const code = 1;
    this.shape.append([code, COMPILE_UNIT, 0]); // no children
    this.values.byte(code);
  }

  /** Gives the buffer that the value goes in. */
  attribute(name: Attribute, form: Form): DwarfBuffer {
    this.shape.append([name, form]);
    return this.values;
  }

  string(name: Attribute, text: ByteString): void {
    this.attribute(name, Form.String).string(text);
  }

  address(name: Attribute, section: ObjectSection, offset: number): void {
    this.attribute(name, Form.Address).address(makeSymbol("", section), offset, this.addressSize);
  }

  offset(name: Attribute, section: ObjectSection): void {
    this.attribute(name, Form.SectionOffset).address(makeSymbol("", section), 0, 4);
  }

  finish(): [info: ObjectSection, abbreviations: ObjectSection] {
    this.shape.append([0, 0, 0]); // the end of the attributes, and of the table
    const abbreviations = toSection(".debug_abbrev", this.shape);
    const info = new DwarfBuffer();
    info.withLength(() => {
      info.int(VERSION, 2);
      info.address(makeSymbol("", abbreviations), 0, 4);
      info.byte(this.addressSize);
      for (const field of this.values.relocations)
        info.relocations.push({ ...field, offset: info.length + field.offset });
      info.append(this.values.view());
    });
    return [toSection(".debug_info", info), abbreviations];
  }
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

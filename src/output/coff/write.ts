import { Home, type ObjectFile } from "../../object/model.js";
import type { WriterContext } from "../../object/writer-context.js";
import { ByteBuffer } from "../../primitives/bytes.js";
import { storeInt } from "../../primitives/integer.js";
import type { Settings } from "../../settings/settings.js";
import { NOWHERE, type Position } from "../../source/positions.js";
import { countRelocations, hasManyRelocations, sizeOfRelocations, writeRelocations } from "./relocation-entries.js";
import { Relocator } from "./relocations.js";
import { Characteristic, type CoffSection, fileAttributesOf, SectionTable } from "./sections.js";
import { NAME_SIZE, SIZE_FIELD, StringTable, writePadded } from "./string-table.js";
import { SymbolTable } from "./symbol-table.js";
import type { Target } from "./targets.js";

const FILE_HEADER_SIZE = 20;
const SECTION_HEADER_SIZE = 40;

/** Higher section numbers have other meanings. */
const MAX_SECTIONS = 0xfeff;
/** A header refers to a long name by a slash and seven decimal digits. */
const MAX_NAME_OFFSET = 9_999_999;

/** DJGPP's header says that the file is little-endian with 32-bit words, and has no line numbers. */
const DJGPP_FLAGS = 0x104;

/** An object file: its header, the section headers, each section's bytes and relocations, the symbols, the names. */
export function writeCoff(object: ObjectFile, target: Target, context: WriterContext): Uint8Array {
  const sections = new SectionTable(object, target, context);
  const symbols = new SymbolTable(object, sections, target, context);
  const relocator = new Relocator(object, target, sections, symbols, context);
  for (const section of sections.all) section.relocations = relocator.translate(section.source);
  if (sections.handlers !== undefined) listExceptionHandlers(object, sections.handlers.bytes, symbols, context);

  const contentsAt = FILE_HEADER_SIZE + SECTION_HEADER_SIZE * sections.all.length;
  const symbolsAt = sections.all.reduce((end, section) => end + sizeInFile(section), contentsAt);
  checkRoom(sections.all, symbolsAt, target, context);
  if (context.reporter.failed) return new Uint8Array(0);

  const out = new ByteBuffer();
  const strings = new StringTable();
  out.ensure(symbolsAt);
  out.int(target.machine, 2);
  out.int(sections.all.length, 2);
  out.int(timeStamp(context.settings), 4);
  out.int(symbolsAt, 4);
  out.int(symbols.count, 4);
  out.int(0, 2); // the size of the optional header
  out.int(target.isWindows ? 0 : DJGPP_FLAGS, 2);
  let offset = contentsAt;
  for (const section of sections.all) {
    writeSectionHeader(out, section, offset, strings);
    offset += sizeInFile(section);
  }
  for (const { source, relocations } of sections.all) {
    if (!source.isZeroFilled) out.append(source.bytes);
    writeRelocations(out, relocations);
  }
  const tables = new ByteBuffer();
  symbols.write(tables, strings);
  strings.write(tables);
  const file = new Uint8Array(out.length + tables.length);
  file.set(out.view());
  file.set(tables.view(), out.length);
  return file;
}

function timeStamp({ reproducible, time }: Settings): number {
  return reproducible ? 0 : Math.floor((time ?? Date.now()) / 1000);
}

const sizeInFile = ({ source, relocations }: CoffSection): number =>
  (source.isZeroFilled ? 0 : source.size) + sizeOfRelocations(relocations);

/** Fills `.sxdata` with the index of each symbol that `safeseh` named. */
function listExceptionHandlers(
  object: ObjectFile,
  table: Uint8Array,
  symbols: SymbolTable,
  { reporter }: WriterContext,
): void {
  for (const [i, { symbol, at }] of fileAttributesOf(object).exceptionHandlers.entries()) {
    if (symbol.home === Home.Section || symbol.home === Home.Undefined) {
      storeInt(table, 4 * i, symbols.indexOf(symbol), 4);
    } else {
      const message = `\`safeseh\` takes a label or an extern, and \`${symbol.name}\` is neither`;
      reporter.report("bad-argument", at, message, { focus: [{ text: symbol.name }] });
    }
  }
}

function checkRoom(sections: readonly CoffSection[], size: number, target: Target, { reporter }: WriterContext): void {
  const refuse = (at: Position, what: string): void =>
    reporter.report("too-large-for-format", at, `${what} is more than ${target.name} can describe`);
  let nameOffset = SIZE_FIELD;
  for (const { name, number, source, relocations } of sections) {
    if (number === MAX_SECTIONS + 1) refuse(source.at, `a count of ${sections.length} sections`);
    if (source.size >= 2 ** 32) refuse(source.at, `the size of \`${name}\`, ${source.size} bytes,`);
    if (!target.isWindows && hasManyRelocations(relocations))
      refuse(source.at, `the count of relocations in \`${name}\``);
    if (name.length <= NAME_SIZE) continue;
    if (nameOffset > MAX_NAME_OFFSET) {
      refuse(source.at, "the total length of the sections' names");
      return;
    }
    nameOffset += name.length + 1;
  }
  if (size >= 2 ** 32) refuse(NOWHERE, `a file of ${size} bytes`);
}

function writeSectionHeader(out: ByteBuffer, section: CoffSection, offset: number, strings: StringTable): void {
  const { name, source, relocations } = section;
  const bytesInFile = source.isZeroFilled ? 0 : source.size;
  // A short name that starts with a slash would be read as an offset.
  writePadded(out, name.length <= NAME_SIZE && name[0] !== "/" ? name : `/${strings.add(name)}`, NAME_SIZE);
  out.int(0, 8); // the size and the address in an image
  out.int(source.size, 4);
  out.int(bytesInFile === 0 ? 0 : offset, 4);
  out.int(relocations.length === 0 ? 0 : offset + bytesInFile, 4);
  out.int(0, 4); // the place of the line numbers
  out.int(countRelocations(relocations), 2);
  out.int(0, 2); // the count of the line numbers
  out.int(section.characteristics | (hasManyRelocations(relocations) ? Characteristic.ManyRelocations : 0), 4);
}

import { mapPath } from "../../dwarf/paths.js";
import { debugSections } from "../../dwarf/source-debug.js";
import type { ObjectFile } from "../../object/model.js";
import type { WriterContext } from "../../object/writer-context.js";
import { roundUp } from "../../primitives/integer.js";
import { NOWHERE } from "../../source/positions.js";
import { ElfFileAttributes, ElfFlag, ElfType, GNU_OS_ABI } from "./attributes.js";
import { Cursor } from "./cursor.js";
import { noteSections } from "./notes.js";
import { type Header, SectionTable } from "./sections.js";
import { ESCAPED_INDEX, FIRST_RESERVED_INDEX } from "./symbol-table.js";
import type { Target } from "./targets.js";

const MAGIC = 0x464c457f;
const LITTLE_ENDIAN = 1;
const VERSION = 1;
const RELOCATABLE = 1;

/** Linkers copy sections, so their place in the file needs no more than this, whatever they ask of memory. */
const MAX_FILE_ALIGN = 64;
/** A 32-bit relocation entry has 24 bits for its symbol. */
const MAX_SYMBOLS_32 = 2 ** 24;

const fileHeaderSize = ({ wordSize }: Target): number => 40 + 3 * wordSize;
const sectionHeaderSize = ({ wordSize }: Target): number => 16 + 6 * wordSize;

/** A relocatable file: the file header, each section's contents, then the section headers. */
export function writeElf(assembled: ObjectFile, target: Target, context: WriterContext): Uint8Array {
  const object = withGeneratedParts(assembled, target, context);
  const { headers, symbols } = new SectionTable(object, target, context);
  const headersAt = roundUp(assignOffsets(headers, fileHeaderSize(target)), target.wordSize);
  const size = headersAt + headers.length * sectionHeaderSize(target);
  if (target.wordSize === 4) checkRoom(object, size, symbols.count, target, context);
  if (context.reporter.failed) return new Uint8Array(0);

  const out = new Cursor(size, target.wordSize === 8);
  const osAbi = object.native instanceof ElfFileAttributes ? object.native.osAbi : 0;
  const isGnu = symbols.usesGnuExtensions || headers.some(({ flags }) => flags & ElfFlag.Retain);
  writeFileHeader(out, target, osAbi || (isGnu ? GNU_OS_ABI : 0), headersAt, headers.length);
  for (const { type, offset, contents } of headers) {
    out.at = offset;
    if (typeof contents === "function") contents(out);
    else if (type !== ElfType.Nobits) out.bytes.set(contents, offset);
  }
  out.at = headersAt;
  writeSectionHeaders(out, headers);
  return out.bytes;
}

/** Adds the debug information and the notes that the settings ask for. */
function withGeneratedParts(object: ObjectFile, target: Target, context: WriterContext): ObjectFile {
  const { settings } = context;
  const sections = object.sections.concat(
    debugSections(object, context, target.wordSize),
    noteSections(object, settings, target),
  );
  return { ...object, sections, sourceName: object.sourceName && mapPath(object.sourceName, settings) };
}

/** Gives each section its place in the file, and returns the end of the last one. */
function assignOffsets(headers: readonly Header[], start: number): number {
  let end = start;
  for (let i = 1; i < headers.length; i++) {
    const header = headers[i];
    header.offset = roundUp(end, Math.min(header.align || 1, MAX_FILE_ALIGN));
    end = header.offset + (header.type === ElfType.Nobits ? 0 : header.size);
  }
  return end;
}

function checkRoom(object: ObjectFile, size: number, symbols: number, target: Target, context: WriterContext): void {
  const refuse = (at: number, what: string): void =>
    context.reporter.report("too-large-for-format", at, `${what} is more than ${target.name} can describe`);
  for (const { name, size, align, at } of object.sections) {
    if (size >= 2 ** 32) refuse(at, `the size of \`${name}\`, ${size} bytes,`);
    if (align >= 2 ** 32) refuse(at, `the alignment of \`${name}\`, ${align} bytes,`);
  }
  for (const { name, size, at } of object.symbols)
    if (size >= 2 ** 32) refuse(at, `the size of \`${name}\`, ${size} bytes,`);
  if (size >= 2 ** 32) refuse(NOWHERE, `a file of ${size} bytes`);
  if (symbols > MAX_SYMBOLS_32) refuse(NOWHERE, `a table of ${symbols} symbols`);
}

function writeFileHeader(out: Cursor, target: Target, osAbi: number, headersAt: number, count: number): void {
  out.u32(MAGIC);
  out.u8(target.wordSize / 4);
  out.u8(LITTLE_ENDIAN);
  out.u8(VERSION);
  out.u8(osAbi);
  out.at = 16;
  out.u16(RELOCATABLE);
  out.u16(target.machine);
  out.u32(VERSION);
  out.word(0); // entry point
  out.word(0); // program headers
  out.word(headersAt);
  out.u32(0); // flags
  out.u16(fileHeaderSize(target));
  out.u32(0); // size and count of program headers
  out.u16(sectionHeaderSize(target));
  out.u16(count < FIRST_RESERVED_INDEX ? count : 0);
  out.u16(count - 1 < FIRST_RESERVED_INDEX ? count - 1 : ESCAPED_INDEX);
}

function writeSectionHeaders(out: Cursor, headers: readonly Header[]): void {
  // The null header holds what is too large for the file header: the count, and the index of the names.
  if (headers.length >= FIRST_RESERVED_INDEX) headers[0].size = headers.length;
  if (headers.length - 1 >= FIRST_RESERVED_INDEX) headers[0].link = headers.length - 1;
  let nameAt = 0;
  for (const header of headers) {
    out.u32(nameAt);
    nameAt += header.name.length + 1;
    out.u32(header.type);
    out.word(header.flags < 0 ? header.flags >>> 0 : header.flags);
    out.word(0); // address
    out.word(header.offset);
    out.word(header.size);
    out.u32(header.link);
    out.u32(header.info);
    out.word(header.align);
    out.word(header.entrySize);
  }
}

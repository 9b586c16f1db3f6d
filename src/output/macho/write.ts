import type { Reporter } from "../../diagnostics/reporter.js";
import { Home, type ObjectFile, type ObjectSymbol } from "../../object/model.js";
import type { WriterContext } from "../../object/writer-context.js";
import { ByteBuffer, type ByteString } from "../../primitives/bytes.js";
import { roundUp } from "../../primitives/integer.js";
import { NOWHERE } from "../../source/positions.js";
import { MachOFileAttributes, MachOFlag } from "./attributes.js";
import { type BuildVersion, DEFAULT_BUILD_VERSION, parseBuildVersion } from "./build-version.js";
import { type RelocationEntry, RelocationType, Relocator } from "./relocations.js";
import { NAME_SIZE } from "./section-names.js";
import { layOutSections, type SectionHeader } from "./sections.js";
import { LARGEST_COMMON_ALIGNMENT, SymbolTable } from "./symbol-table.js";

const MAGIC = 0xfeedfacf;
const CPU_X86_64 = 0x0100_0007;
const ANY_X86_64 = 3;
const OBJECT_FILE = 1;
const SUBSECTIONS_VIA_SYMBOLS = 0x2000;
const ALL_ACCESS = 7;

const enum Command {
  SymbolTable = 0x02,
  Segment = 0x19,
  BuildVersion = 0x32,
}

/** The sizes of the file's structures, in bytes. */
const SIZE = {
  fileHeader: 32,
  segment: 72,
  section: 80,
  buildVersion: 24,
  symbolTable: 24,
  relocation: 8,
};

/** A section with a larger alignment than this gets it in memory, but does not pad the file so far. */
const LARGEST_FILE_ALIGNMENT = 4096;
/** A relocation entry has 24 bits for its symbol, and 31 for its offset. */
const MOST_SYMBOLS = 2 ** 24;
const LARGEST_FILE = 2 ** 31;

/** A section with its relocation entries, and the places of both in the file. */
interface Part extends SectionHeader {
  readonly entries: readonly RelocationEntry[];
  contentsAt: number;
  entriesAt: number;
}

/** An object file: the header and load commands, the sections' contents, their relocations, then the symbol table. */
export function writeMachO(object: ObjectFile, context: WriterContext): Uint8Array {
  const { reporter } = context;
  const headers = layOutSections(object, context);
  const table = new SymbolTable(object, headers);
  const relocator = new Relocator(object, headers, table, context);
  const parts = Array.from(headers.values(), (header): Part => {
    return { ...header, entries: relocator.relocate(header.section), contentsAt: 0, entriesAt: 0 };
  });
  const symbols = table.finish();
  const [symbolEntries, strings] = table.encode(symbols);
  const version = buildVersionOf(object, context);

  const commandsSize =
    SIZE.segment + parts.length * SIZE.section + (version ? SIZE.buildVersion : 0) + SIZE.symbolTable;
  const contentsAt = SIZE.fileHeader + commandsSize;
  const contentsEnd = placeContents(parts, contentsAt);
  const symbolsAt = placeEntries(parts, roundUp(contentsEnd, 8));
  const stringsAt = symbolsAt + symbolEntries.length;
  checkLimits(symbols, stringsAt + strings.length, reporter);
  if (reporter.failed) return new Uint8Array(0);

  const out = new ByteBuffer();
  out.ensure(stringsAt + strings.length);
  const flags = object.hasSubsections ? SUBSECTIONS_VIA_SYMBOLS : 0;
  writeWords(out, [MAGIC, CPU_X86_64, ANY_X86_64, OBJECT_FILE, version ? 3 : 2, commandsSize, flags, 0]);
  writeSegment(out, parts, contentsAt, contentsEnd - contentsAt);
  if (version)
    writeWords(out, [Command.BuildVersion, SIZE.buildVersion, version.platform, version.minimum, version.sdk, 0]);
  writeWords(out, [Command.SymbolTable, SIZE.symbolTable, symbolsAt, symbols.length, stringsAt, strings.length]);
  for (const { section, contentsAt } of parts.filter(({ section }) => !section.isZeroFilled)) {
    out.fill(0, contentsAt - out.length);
    out.append(section.bytes);
  }
  out.fill(0, -out.length & 7);
  const indexes = new Map(symbols.map((symbol, index) => [symbol, index]));
  for (const { entries } of parts) for (const entry of entries) writeRelocation(out, entry, indexes);
  out.append(symbolEntries);
  out.append(strings);
  return out.view();
}

/** NASM writes the command only if the source asks. Apple's linker warns without it, so `jas` has a default. */
function buildVersionOf({ native }: ObjectFile, { settings }: WriterContext): BuildVersion | undefined {
  const asked = native instanceof MachOFileAttributes ? native.buildVersion : undefined;
  return asked ?? (settings.standsInFor === undefined ? parseBuildVersion(DEFAULT_BUILD_VERSION) : undefined);
}

/** Gives each section's contents a place from `start` on, and returns the end of the last. */
function placeContents(parts: readonly Part[], start: number): number {
  let size = 0;
  for (const part of parts.filter(({ section }) => !section.isZeroFilled)) {
    size = roundUp(size, Math.min(part.section.align, LARGEST_FILE_ALIGNMENT));
    part.contentsAt = start + size;
    size += part.section.size;
  }
  return start + size;
}

/** Gives each section's relocation entries a place from `start` on, and returns the end of the last. */
function placeEntries(parts: readonly Part[], start: number): number {
  let end = start;
  for (const part of parts.filter(({ entries }) => entries.length > 0)) {
    part.entriesAt = end;
    end += part.entries.length * SIZE.relocation;
  }
  return end;
}

function checkLimits(symbols: readonly ObjectSymbol[], fileSize: number, reporter: Reporter): void {
  const refuse = (at: number, what: string): void =>
    reporter.report("too-large-for-format", at, `${what} is more than macho64 can describe`);
  for (const { name, home, value, at } of symbols) {
    if (home === Home.Common && value > LARGEST_COMMON_ALIGNMENT)
      refuse(at, `the alignment of \`${name}\`, ${value} bytes,`);
  }
  if (symbols.length > MOST_SYMBOLS) refuse(NOWHERE, `a table of ${symbols.length} symbols`);
  if (fileSize > LARGEST_FILE) refuse(NOWHERE, `a file of ${fileSize} bytes`);
}

function writeWords(out: ByteBuffer, words: readonly number[]): void {
  for (const word of words) out.int(word, 4);
}

function writeName(out: ByteBuffer, name: ByteString): void {
  out.text(name.padEnd(NAME_SIZE, "\0"));
}

/** An object has one nameless segment for all its sections. The linker sorts them by the names in their headers. */
function writeSegment(out: ByteBuffer, parts: readonly Part[], fileOffset: number, fileSize: number): void {
  const memorySize = Math.max(0, ...parts.map(({ address, section }) => address + section.size));
  writeWords(out, [Command.Segment, SIZE.segment + parts.length * SIZE.section]);
  writeName(out, "");
  for (const field of [0, memorySize, fileOffset, fileSize]) out.int(field, 8);
  writeWords(out, [ALL_ACCESS, ALL_ACCESS, parts.length, 0]);
  for (const { section, name, flags, address, entries, contentsAt, entriesAt } of parts) {
    writeName(out, name[1]);
    writeName(out, name[0]);
    out.int(address, 8);
    out.int(section.size, 8);
    const allFlags = entries.reduce((all, entry) => all | flagsFor(entry), flags);
    writeWords(out, [contentsAt, Math.log2(section.align), entriesAt, entries.length, allFlags, 0, 0, 0]);
  }
}

/** Returns the flags that NASM gives a section for having this entry. */
function flagsFor({ target }: RelocationEntry): number {
  return MachOFlag.LocalRelocations | (typeof target === "number" ? 0 : MachOFlag.ExternalRelocations);
}

function writeRelocation(out: ByteBuffer, entry: RelocationEntry, indexes: ReadonlyMap<ObjectSymbol, number>): void {
  const { offset, width, type, target } = entry;
  const namesSymbol = typeof target !== "number";
  const index = namesSymbol ? indexes.get(target) : target;
  if (index === undefined) throw new Error("a relocation names a symbol that is not in the table");
  const isRelative = type !== RelocationType.Unsigned && type !== RelocationType.Subtractor;
  out.int(offset, 4);
  out.int(
    index | (Number(isRelative) << 24) | (Math.log2(width) << 25) | (Number(namesSymbol) << 27) | (type << 28),
    4,
  );
}

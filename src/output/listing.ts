import { isRelative, type LineRecord, type Relocation } from "../object/model.js";
import { ByteBuffer, type ByteString, toByteString } from "../primitives/bytes.js";
import { add, storeInt } from "../primitives/integer.js";
import { backtrace, countLeading, fileOf, isInUserFile, locate, writtenAt } from "../source/locate.js";
import type { Position, SourceFile, SourceMap } from "../source/positions.js";

const CODE_COLUMNS = 18;
/** More than this from one line is an `incbin` or a `times`, which nobody reads in a listing. */
const MAX_BYTES_SHOWN = 1024;
const NEWLINE = 0x0a;
const SPACE = 0x20;

/**
 * The source beside what it became, in NASM's columns: line, offset in the section, bytes, depth of
 * includes and macros, text. A field that awaits an address is in brackets, or parentheses if relative.
 */
export function writeListing(lines: readonly LineRecord[], sources: SourceMap): Uint8Array {
  const listing = new Listing(sources);
  for (const [at, records] of groupByLine(lines, sources)) listing.add(at, records);
  return listing.finish();
}

/** What a built-in or `.nolist` macro emits counts as its caller's. */
function* groupByLine(records: readonly LineRecord[], sources: SourceMap): Generator<[Position, LineRecord[]]> {
  let group: [Position, LineRecord[]] | undefined;
  for (const record of records) {
    let { at } = record;
    for (let step = sources.expansionOf(at); step !== undefined; step = sources.expansionOf(step.calledAt)) {
      if (!step.listed) at = step.calledAt;
    }
    while (at < 0 && !isInUserFile(sources, at)) at = sources.expansionOf(at)?.calledAt as Position;
    const previous = group?.[1].at(-1);
    if (group?.[0] === at && at !== record.at && previous?.section === record.section) {
      group[1].push(record);
      continue;
    }
    if (group !== undefined) yield group;
    group = [at, [record]];
  }
  if (group !== undefined) yield group;
}

/** A file that is being listed, and how far. */
interface Reader {
  readonly file: SourceFile;
  readonly depth: number;
  next: number;
}

class Listing {
  private readonly out = new ByteBuffer();
  private readonly open: Reader[] = [];
  /** The index of the first file not yet opened. */
  private nextFile = 1;
  /** The macro calls that led to the last line. */
  private calls: Position[] = [];

  constructor(private readonly sources: SourceMap) {
    if (sources.files.length > 0) this.open.push({ file: sources.files[0], depth: 0, next: 0 });
  }

  add(at: Position, records: readonly LineRecord[]): void {
    const path = backtrace(this.sources, at).map((frame) => frame.at);
    path.forEach((position, depth) => {
      const isLast = depth === path.length - 1;
      if (!isLast && this.calls[depth] === position) return;
      const isNew = position < 0 || this.skipTo(position);
      const text = isLast && records[0].at === at ? records[0].text : undefined;
      if (isLast) this.print(position, depth, codeOf(records), text);
      else if (isNew && isInUserFile(this.sources, position)) this.print(position, depth);
    });
    this.calls = path;
  }

  finish(): Uint8Array {
    this.listUpTo(undefined, 0);
    return this.out.view();
  }

  /** Lists the lines before this one that emitted nothing, and passes it. False if it was passed before. */
  private skipTo(position: Position): boolean {
    const file = fileOf(this.sources, position) as SourceFile;
    if (!this.open.some((reader) => reader.file === file)) this.enter(file);
    this.listUpTo(file, position - file.base);
    const reader = this.open[this.open.length - 1];
    if (reader.next > position - file.base) return false;
    reader.next = lineEnd(file, reader.next) + 1;
    return true;
  }

  private enter(file: SourceFile): void {
    this.nextFile = Math.max(this.nextFile, this.sources.files.indexOf(file, this.nextFile) + 1);
    this.open.push({ file, depth: backtrace(this.sources, file.includedAt).length, next: 0 });
  }

  /** Ends the files opened since `target`, and lists it up to an offset. */
  private listUpTo(target: SourceFile | undefined, offset: number): void {
    for (let reader = this.open.at(-1); reader !== undefined; reader = this.open.at(-1)) {
      const { file, depth, next } = reader;
      if (file === target && next >= offset) return;
      if (next >= file.bytes.length) {
        if (file === target) return;
        this.open.pop();
        continue;
      }
      this.print(file.base + next, depth);
      reader.next = lineEnd(file, next) + 1;
      const included = this.includedAt(file.base + next);
      if (included !== undefined) this.enter(included);
    }
  }

  private includedAt(position: Position): SourceFile | undefined {
    const { files } = this.sources;
    while (this.nextFile < files.length && !this.isListable(files[this.nextFile])) this.nextFile++;
    return files[this.nextFile]?.includedAt === position ? files[this.nextFile] : undefined;
  }

  /** Whether a line of a file includes it, and has not been passed. */
  private isListable({ includedAt, base }: SourceFile): boolean {
    if (includedAt <= 0 || !isInUserFile(this.sources, base)) return false;
    const includer = fileOf(this.sources, includedAt) as SourceFile;
    const reader = this.open.find(({ file }) => file === includer);
    return reader !== undefined && lineEnd(includer, includedAt - includer.base) + 1 >= reader.next;
  }

  private print(at: Position, depth: number, code: readonly string[] = [""], expanded?: ByteString): void {
    const number = String(locate(this.sources, at)?.line ?? 0).padStart(6);
    const level = depth === 0 ? "" : `<${depth}>`;
    const written = this.textOf(at);
    const shown =
      expanded === undefined ? written : `${/^[ \t]*/.exec(written)?.[0]}${expanded.replace(/^[ \t]+/, "")}`;
    code.forEach((part, index) => {
      const text = index > 0 ? "" : shown;
      this.out.text(`${number} ${part.padEnd(10 + CODE_COLUMNS)}${level.padStart(4)} ${text}`);
      while (this.out.bytes[this.out.length - 1] === SPACE) this.out.length--;
      this.out.byte(NEWLINE);
    });
  }

  private textOf(at: Position): ByteString {
    const position = writtenAt(this.sources, at);
    const file = fileOf(this.sources, position);
    if (file === undefined) return "";
    return toByteString(file.bytes, position - file.base, lineEnd(file, position - file.base));
  }
}

function lineEnd({ bytes }: SourceFile, from: number): number {
  const end = bytes.indexOf(NEWLINE, from);
  return end < 0 ? bytes.length : end;
}

const digits = (value: number, count: number): string => value.toString(16).toUpperCase().padStart(count, "0");
const hexOf = (bytes: Uint8Array): string => Array.from(bytes, (byte) => digits(byte, 2)).join("");

/** The offset and bytes columns, as many rows as they need. */
function codeOf(records: readonly LineRecord[]): string[] {
  const { section, offset } = records[0];
  const size = records.reduce((sum, record) => sum + record.size, 0);
  if (section.isZeroFilled) return [`${digits(offset, 8)} <res ${digits(size, 1)}h>`];
  const { relocations, bytes } = section;
  let next = countLeading(relocations.length, (index) => relocations[index].offset < offset);
  const isPlain = !(relocations[next]?.offset < offset + size);
  if (
    isPlain &&
    2 * size > CODE_COLUMNS &&
    bytes.subarray(offset, offset + size).every((byte) => byte === bytes[offset])
  ) {
    return [`${digits(offset, 8)} ${digits(bytes[offset], 2)}<rep ${digits(size, 1)}h>`];
  }
  const rows: string[] = [];
  let row = `${digits(offset, 8)} `;
  for (let at = offset; at < offset + size; ) {
    while (relocations[next]?.width === 0) next++;
    const field = relocations[next]?.offset === at ? relocations[next++] : undefined;
    const isCut = at - offset >= MAX_BYTES_SHOWN;
    const item = isCut ? `<${digits(offset + size - at, 1)}h more>` : field ? fieldText(field) : digits(bytes[at], 2);
    if (row.length + item.length > 9 + CODE_COLUMNS && row.length > 9) {
      rows.push(`${row}-`);
      row = `${digits(at, 8)} `;
    }
    row += item;
    at += isCut ? size : (field?.width ?? 1);
  }
  return [...rows, row];
}

/** Shows the target's offset in its section. */
function fieldText(relocation: Relocation): string {
  const { target, addend, bias, width } = relocation;
  const place = add(target?.section === undefined ? 0 : target.value, addend);
  const bytes = new Uint8Array(width);
  storeInt(bytes, 0, isRelative(relocation.kind) ? add(place, bias) : place, width);
  return isRelative(relocation.kind) ? `(${hexOf(bytes)})` : `[${hexOf(bytes)}]`;
}

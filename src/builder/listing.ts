import { decodeUtf8 } from "../primitives/bytes.js";
import type { Section } from "../unit/section.js";
import { type Sym, SymbolState } from "../unit/symbol.js";
import { symbolsIn } from "../unit/value.js";
import { findRegister } from "../x86/registers.js";
import type { Emitter } from "./emitter.js";
import { AssemblerError } from "./errors.js";
import { instructionText, numberText, valueText } from "./instruction-text.js";
import type { Entry, Journal, References } from "./journal.js";
import { UNNAMED } from "./labels.js";
import type { SectionBuilder } from "./section-builder.js";

const OFFSET_DIGITS = 6;
/** Most instructions have no more bytes than this. A longer one pushes its text to the right. */
const BYTE_COLUMNS = 2 * 10;
const MARGIN = " ".repeat(OFFSET_DIGITS + BYTE_COLUMNS + 4);
const INDENT = "    ";
const DATA_BYTES_PER_ROW = 8;
/** Nobody reads more than this of one piece of data. */
const MOST_DATA_SHOWN = 1024;
const DIRECTIVES: Readonly<Record<number, string>> = { 1: "db", 2: "dw", 4: "dd", 8: "dq" };

const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, "0");

/** A label's name can be any text, but `jmp 1` or `jmp rax` would read as another instruction. */
function asIdentifier(name: string): string {
  const word = name.replace(/[^\w.$#@~?\u0080-\uffff]/g, "_");
  return /^[\d$#@~]/.test(word) || findRegister(word) !== undefined ? `_${word}` : word;
}

/** The bytes of a section or of a constant. */
interface Contents {
  readonly bytes: Uint8Array;
  /** The offsets of the bytes that are not yet known. */
  readonly unknown: ReadonlySet<number>;
  readonly hasOffsets: boolean;
}

/** Shows a builder's code in NASM's syntax, beside its offsets and bytes. */
export class Listing {
  readonly lines: string[] = [];
  /** The index in `lines` of each entry's first line, by its position. */
  readonly lineOf = new Map<number, number>();
  private readonly names = new Map<Sym, string>();
  private readonly taken: Set<string>;
  private readonly lastSuffixes = new Map<string, number>();

  constructor(emitter: Emitter, journal: Journal) {
    const { sectionBuilders, labels, constants } = emitter;
    this.taken = new Set(labels.globals.keys());
    for (const sectionBuilder of sectionBuilders.values()) sectionBuilder.settle();
    for (const sectionBuilder of sectionBuilders.values()) {
      if (sectionBuilders.size > 1) this.lines.push(`${MARGIN}section ${decodeUtf8(sectionBuilder.section.name)}`);
      this.addSection(sectionBuilder, journal.entriesOf(sectionBuilder.section));
    }
    for (const { symbol, bytes, itemSize, note } of constants?.byContents.values() ?? []) {
      if (symbol.state === SymbolState.Label) continue;
      this.lines.push(`${MARGIN}${this.nameOf(symbol)}:`);
      this.addData({ bytes, unknown: new Set(), hasOffsets: false }, 0, bytes.length, itemSize, undefined, note);
    }
  }

  toString(): string {
    return this.lines.map((line) => `${line}\n`).join("");
  }

  /** Labels that are not global may share a name, or have none, so each gets a number where it needs one. */
  readonly nameOf = (symbol: Sym): string => {
    const own = decodeUtf8(symbol.name);
    if (own === "") return symbol === symbol.section?.start ? "$$" : "$";
    if (symbol.inSymbolTable) return findRegister(own) === undefined ? own : `$${own}`;
    return this.names.get(symbol) ?? this.chooseName(symbol, own === UNNAMED ? own : asIdentifier(own));
  };

  private chooseName(symbol: Sym, own: string): string {
    let name = own;
    let suffix = this.lastSuffixes.get(own) ?? (own === UNNAMED ? 0 : 1);
    while (name === UNNAMED || this.taken.has(name)) name = own === UNNAMED ? `L${++suffix}` : `${own}_${++suffix}`;
    this.lastSuffixes.set(own, suffix);
    this.names.set(symbol, name);
    this.taken.add(name);
    return name;
  }

  private addSection(sectionBuilder: SectionBuilder, entries: readonly Entry[]): void {
    const { section } = sectionBuilder;
    const contents = { bytes: section.settled.view(), unknown: fillKnownFields(sectionBuilder), hasOffsets: true };
    let end = 0;
    for (const entry of entries) {
      const { offset, size, at } = entry.span;
      // What a patch has left of an instruction is shown as bytes.
      if (offset > end) this.addData(contents, end, offset - end, 1);
      this.lineOf.set(at, this.lines.length);
      this.addEntry(entry, section, contents);
      end = Math.max(end, offset + size);
    }
    if (end < section.settledSize) this.addData(contents, end, section.settledSize - end, 1);
  }

  private addEntry(entry: Entry, section: Section, contents: Contents): void {
    const { offset, size } = entry.span;
    if (entry.kind === "prologue") return;
    if (entry.kind === "label") this.lines.push(`${MARGIN}${this.nameOf(entry.symbol)}:`);
    else if (entry.kind === "comment") for (const line of entry.text.split("\n")) this.addComment(line);
    else if (section.isZeroFilled) this.addRow(contents, offset, 0, `resb ${numberText(size)}`);
    else if (entry.kind === "padding") this.addRow(contents, offset, size, `; ${size} of padding`);
    else if (entry.kind === "data") this.addData(contents, offset, size, entry.itemSize, entry.references, entry.note);
    else this.addRow(contents, offset, size, instructionText(entry.instruction, this.nameOf));
  }

  private addComment(text: string): void {
    this.lines.push(`${MARGIN}${INDENT}; ${text}`.trimEnd());
  }

  private addData(
    contents: Contents,
    start: number,
    size: number,
    itemSize: number,
    references?: References,
    note?: string,
  ): void {
    const bytes = contents.bytes.subarray(start, start + size);
    if (size > DATA_BYTES_PER_ROW && !references?.size && !note && bytes.every((byte) => byte === bytes[0])) {
      this.addRow(contents, start, size, `times ${numberText(size)} db ${bytes[0]}`);
      return;
    }
    const width = itemSize in DIRECTIVES && size % itemSize === 0 ? itemSize : 1;
    for (let row = 0; row < Math.min(size, MOST_DATA_SHOWN); row += DATA_BYTES_PER_ROW) {
      const end = Math.min(size, row + DATA_BYTES_PER_ROW);
      const items: string[] = [];
      for (let at = row; at < end; at += width) {
        const number = bytes.subarray(at, at + width).reduceRight((sum, byte) => 256n * sum + BigInt(byte), 0n);
        items.push(valueText(references?.get(at) ?? number, this.nameOf));
      }
      const comment = row === 0 && note !== undefined ? ` ; ${note.length > 60 ? `${note.slice(0, 60)}…` : note}` : "";
      this.addRow(contents, start + row, end - row, `${DIRECTIVES[width]} ${items.join(", ")}${comment}`);
    }
    if (size > MOST_DATA_SHOWN) this.addComment(`and ${size - MOST_DATA_SHOWN} more`);
  }

  private addRow({ bytes, unknown, hasOffsets }: Contents, offset: number, size: number, text: string): void {
    // No instruction has more than 15 bytes, so a longer row is a repeat or padding.
    const shown = size > 15 ? DATA_BYTES_PER_ROW : size;
    let code = "";
    for (let at = offset; at < offset + shown; at++) code += unknown.has(at) ? "??" : hex(bytes[at], 2);
    const place = hasOffsets ? hex(offset, OFFSET_DIGITS) : " ".repeat(OFFSET_DIGITS);
    this.lines.push(`${place}  ${(shown < size ? `${code}...` : code).padEnd(BYTE_COLUMNS)}  ${INDENT}${text}`);
  }
}

/**
 * Fills in the fields that can be known now, and gives the offsets of the other fields' bytes. A listing is wanted most
 * when the code is wrong, so a label that is undefined or out of reach is no error here.
 */
function fillKnownFields(sectionBuilder: SectionBuilder): Set<number> {
  const { section } = sectionBuilder;
  const unknown = new Set<number>();
  for (const fixup of section.fixups) {
    let isKnown = symbolsIn(fixup.value).every(({ state }) => state === SymbolState.Label);
    try {
      if (isKnown) sectionBuilder.resolve([fixup]);
      isKnown &&= section.relocations.length === 0;
    } catch (error) {
      if (!(error instanceof AssemblerError)) throw error;
      isKnown = false;
    }
    for (let i = 0; i < fixup.width && !isKnown; i++) unknown.add(fixup.settledOffset + i);
  }
  return unknown;
}

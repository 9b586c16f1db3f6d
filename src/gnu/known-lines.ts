import { Char, type Scanner } from "../../grammar/gnu/scanner.js";
import { hashStep } from "../../grammar/gnu/words.js";
import { ByteBuffer } from "../bytes.js";

const SLOT_BITS = 15;
const LONGEST_LINE = 96;
/** When the entries have taken this much room, they are dropped. */
const MAX_BYTES = 1 << 22;

/** Bytes at which a line ends, or shows that it names a symbol or has more than an instruction. */
const STOPS = new Uint8Array(256);
for (const character of "\n._@\"';#/") STOPS[character.charCodeAt(0)] = 1;

/**
 * The code of instructions without symbols, by the text of their line. Compilers repeat themselves: nine in ten
 * of the instructions in unoptimised C++ have come before. Copying their bytes also spares a cold run from
 * waiting for the parser and the encoder to be compiled.
 */
export class KnownLines {
  /** Offsets of entries. A new line takes its slot from any older one. */
  private readonly slots = new Int32Array(1 << SLOT_BITS);
  /** An entry is the line's length, the code's length, the line, and the code. */
  private readonly entries = new ByteBuffer();
  /** Entries before this offset are void. */
  private firstValid = 1;
  /** The line that `replay` last missed; it ends at 0 if it cannot be kept. */
  private slot = 0;
  private start = 0;
  private end = 0;

  constructor(private readonly scanner: Scanner) {
    this.entries.byte(0);
  }

  /** For when the same text may come to mean something else. */
  forget(): void {
    this.firstValid = this.entries.length;
  }

  /** If the rest of the scanner's line is known, appends its code and passes it. */
  replay(out: ByteBuffer): boolean {
    const { bytes, at: start } = this.scanner;
    let end = start;
    let hash = 0;
    for (let code = bytes[end]; STOPS[code] === 0; code = bytes[++end]) hash = hashStep(hash, code);
    const length = end - start;
    this.end = 0;
    if (bytes[end] !== Char.Newline || length > LONGEST_LINE) return false;
    this.slot = Math.imul(hash, 0x2c9277b5) >>> (32 - SLOT_BITS);
    this.start = start;
    this.end = end;

    const entry = this.slots[this.slot];
    const known = this.entries.bytes;
    if (entry < this.firstValid || known[entry] !== length) return false;
    let from = entry + 2;
    for (let at = start; at < end; at++) if (bytes[at] !== known[from++]) return false;
    const size = known[entry + 1];
    out.ensure(size);
    for (let i = 0; i < size; i++) out.bytes[out.length + i] = known[from + i];
    out.length += size;
    this.scanner.at = end;
    return true;
  }

  /** Keeps what the line that `replay` missed has appended to `out` since `from`. */
  keep(out: ByteBuffer, from: number): void {
    const { entries, start, end, scanner } = this;
    if (end !== scanner.at) return;
    if (entries.length > MAX_BYTES) {
      this.slots.fill(0);
      entries.length = this.firstValid = 1;
    }
    entries.ensure(2 + end - start + out.length - from);
    const { bytes } = entries;
    let to = entries.length;
    this.slots[this.slot] = to;
    bytes[to++] = end - start;
    bytes[to++] = out.length - from;
    for (let at = start; at < end; at++) bytes[to++] = scanner.bytes[at];
    for (let at = from; at < out.length; at++) bytes[to++] = out.bytes[at];
    entries.length = to;
  }
}

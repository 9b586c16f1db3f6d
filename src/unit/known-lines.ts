import { ByteBuffer } from "../bytes.js";

const SLOT_BITS = 16;
const LONGEST_LINE = 96;
/** When the entries have taken this much room, they are dropped. */
const MAX_BYTES = 1 << 22;
const NEWLINE = 0x0a;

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
  private readonly stops = new Uint8Array(256);
  /** Entries before this offset are void. */
  private firstValid = 1;
  /** The line that `replay` last missed. */
  private slot = 0;
  private start = 0;
  /** Its newline's offset, or 0 if it cannot be kept. */
  end = 0;

  /** A line with any of the characters in `refused` is never kept: they show a symbol, or more than an instruction. */
  constructor(refused: string) {
    for (const character of `\n${refused}`) this.stops[character.charCodeAt(0)] = 1;
    this.entries.byte(0);
  }

  /** For when the same text may come to mean something else. */
  forget(): void {
    this.firstValid = this.entries.length;
    this.end = 0;
  }

  /** If the text from `start` to the line's end is known, appends its code. */
  replay(bytes: Uint8Array, start: number, out: ByteBuffer): boolean {
    const { stops } = this;
    const limit = Math.min(bytes.length - 1, start + LONGEST_LINE);
    let end = start;
    let hash = 0;
    for (; end < limit && stops[bytes[end]] === 0; end++) hash = (Math.imul(hash, 31) + bytes[end]) | 0;
    this.end = 0;
    if (bytes[end] !== NEWLINE) return false;
    this.slot = Math.imul(hash, 0x2c9277b5) >>> (32 - SLOT_BITS);
    this.start = start;
    this.end = end;

    const entry = this.slots[this.slot];
    const known = this.entries.bytes;
    if (entry < this.firstValid || known[entry] !== end - start) return false;
    let from = entry + 2;
    for (let at = start; at < end; at++) if (bytes[at] !== known[from++]) return false;
    const size = known[entry + 1];
    out.ensure(size);
    const { bytes: code, length } = out;
    for (let i = 0; i < size; i++) code[length + i] = known[from + i];
    out.length = length + size;
    return true;
  }

  /** Keeps what the line that `replay` missed has appended to `out` since `from`. */
  keep(bytes: Uint8Array, out: ByteBuffer, from: number): void {
    const { entries, start, end } = this;
    if (end === 0) return;
    if (entries.length > MAX_BYTES) {
      this.slots.fill(0);
      entries.length = this.firstValid = 1;
    }
    entries.ensure(2 + end - start + out.length - from);
    const known = entries.bytes;
    let to = entries.length;
    this.slots[this.slot] = to;
    known[to++] = end - start;
    known[to++] = out.length - from;
    for (let at = start; at < end; at++) known[to++] = bytes[at];
    for (let at = from; at < out.length; at++) known[to++] = out.bytes[at];
    entries.length = to;
  }
}

import { type ByteBuffer, HASH_MASK } from "../primitives/bytes.js";

/**
 * A slot is one line of the processor's cache, since waiting for memory is most of what a look-up costs. It holds three
 * bytes of header (the generation, the text's length and the code's length), then the text, then the code.
 */
const SLOT_SIZE = 64;
const HEADER = 3;
const LONGEST_LINE = SLOT_SIZE - HEADER - 1;
const LAST_GENERATION = 255;
/** The table starts small, because a short run would spend more on touching a large one than it saves. */
const FEWEST_BITS = 11;
const MOST_BITS = 15;
const LONG_TEXT = 1_000_000;
const NEWLINE = 0x0a;

/**
 * Caches the code of instructions without symbols, keyed by the text of their line. Compilers repeat themselves: nine
 * in ten of the instructions in unoptimised C++ have come before. Copying their bytes also spares a cold run from
 * waiting for V8 to compile the parser and the encoder.
 */
export class KnownLines {
  private bits = FEWEST_BITS;
  /** The table is direct-mapped: a new line replaces whatever its slot held. */
  private slots = new Uint8Array(SLOT_SIZE << FEWEST_BITS);
  /** Only slots marked with this number are valid, so that incrementing it empties the table. */
  private generation = 1;
  private kept = 0;
  private readonly stops = new Uint8Array(256);
  /** The slot of the line that was last looked up. `start` is that line's offset in the text. */
  private slot = 0;
  private start = 0;
  /** The offset of that line's newline, or 0 if the line cannot be cached. */
  end = 0;

  /**
   * A line with any of the characters in `refused` is never cached: they mark a symbol, or more than one instruction.
   */
  constructor(refused: string) {
    for (const character of `\n${refused}`) this.stops[character.charCodeAt(0)] = 1;
  }

  /** Empties the cache. This is needed whenever the same text may come to mean something else. */
  forget(): void {
    this.end = 0;
    if (this.kept === 0) return;
    this.kept = 0;
    if (this.generation++ < LAST_GENERATION) return;
    this.generation = 1;
    this.slots.fill(0);
  }

  /** Appends the code of the line at `start` to `out` if it is cached, and returns whether it was. */
  replay(bytes: Uint8Array, start: number, out: ByteBuffer): boolean {
    if (!this.find(bytes, start)) return false;
    this.appendCode(out);
    return true;
  }

  /** Whether the line at `start` is cached. */
  find(bytes: Uint8Array, start: number): boolean {
    const { stops, slots } = this;
    const limit = Math.min(bytes.length - 1, start + LONGEST_LINE);
    let end = start;
    let hash = 0;
    for (; end < limit && stops[bytes[end]] === 0; end++) hash = (31 * hash + bytes[end]) & HASH_MASK;
    this.end = 0;
    if (end > limit || bytes[end] !== NEWLINE) return false;
    const slot = (Math.imul(hash, 0x2c9277b5) >>> (32 - this.bits)) * SLOT_SIZE;
    this.slot = slot;
    this.start = start;
    this.end = end;

    if (slots[slot] !== this.generation || slots[slot + 1] !== end - start) return false;
    let from = slot + HEADER;
    for (let at = start; at < end; at++) if (bytes[at] !== slots[from++]) return false;
    return true;
  }

  /** Appends the code of the line that was just found. */
  appendCode(out: ByteBuffer): void {
    const { slots, slot } = this;
    const from = slot + HEADER + slots[slot + 1];
    const size = slots[slot + 2];
    out.ensure(size);
    const { bytes: code, length } = out;
    for (let i = 0; i < size; i++) code[length + i] = slots[from + i];
    out.length = length + size;
  }

  /** Caches the line that `find` last missed. Its code is the contents of `out` from the offset `from` on. */
  keep(bytes: Uint8Array, out: ByteBuffer, from: number): void {
    const { slots, start, end } = this;
    if (end === 0 || HEADER + end - start + out.length - from > SLOT_SIZE) return;
    let to = this.slot;
    slots[to++] = this.generation;
    slots[to++] = end - start;
    slots[to++] = out.length - from;
    for (let at = start; at < end; at++) slots[to++] = bytes[at];
    for (let at = from; at < out.length; at++) slots[to++] = out.bytes[at];
    // Growing empties the table, so a long text gets the largest one at once.
    const isLongText = bytes.length >= LONG_TEXT;
    if ((++this.kept < 2 << this.bits && !isLongText) || this.bits === MOST_BITS) return;
    this.bits = isLongText ? MOST_BITS : this.bits + 2;
    this.slots = new Uint8Array(SLOT_SIZE << this.bits);
    this.end = 0;
  }
}

import type { ByteBuffer } from "../primitives/bytes.js";
import { Memory } from "./memory.js";
import { Register } from "./register.js";

const SLOT_BITS = 14;
/** The cache is allocated only after this many calls, as a short program would gain nothing from it. */
const WARM_UP = 200;
/** A key is the method, and two words for each operand. */
const KEY_WORDS = 8;
const MAX_OPERANDS = 3;
/** An entry has one byte for the code's length, and up to 15 bytes of code. */
const CODE_BYTES = 16;

// These mark the kind of operand in the first of its two key words. A register has just its id there.
const NUMBER = -1;
const MEMORY = 1 << 30;

/**
 * A cache of the machine code of earlier builder calls, keyed by their method and operands. Generated code repeats
 * itself, and without this the builder is hardly faster than text. Only calls with plain operands are kept: registers,
 * 32-bit numbers and addresses made of those.
 */
export class CallCache {
  private keys = new Int32Array(0);
  private codes = new Uint8Array(0);
  private calls = 0;
  private readonly key = new Int32Array(KEY_WORDS);
  /** The slot of the call that `replay` last failed to find, or -1 if that call cannot be cached. */
  private slot = -1;

  /** Appends the call's code if it is cached, and returns whether it was. `method` is a positive id of the method. */
  replay(method: number, operands: readonly unknown[], out: ByteBuffer): boolean {
    const count = operands.length;
    this.slot = -1;
    if (count > MAX_OPERANDS || (this.calls < WARM_UP && !this.warmUp())) return false;
    const { key, keys, codes } = this;
    const words = 1 + 2 * count;
    key[0] = 4 * method + count;
    for (let i = 0; i < count; i++) if (!writeKey(operands[i], key, 1 + 2 * i)) return false;
    let hash = 0;
    for (let i = 0; i < words; i++) hash = Math.imul(hash + key[i], 0x2c9277b5);
    const slot = hash >>> (32 - SLOT_BITS);
    this.slot = slot;
    for (let i = 0; i < words; i++) if (keys[KEY_WORDS * slot + i] !== key[i]) return false;

    const from = CODE_BYTES * slot + 1;
    const size = codes[from - 1];
    out.ensure(size);
    const { bytes, length } = out;
    for (let i = 0; i < size; i++) bytes[length + i] = codes[from + i];
    out.length = length + size;
    return true;
  }

  /** Caches the bytes from `from` on, as the code of the call that `replay` last failed to find. */
  keep(out: ByteBuffer, from: number): void {
    const { slot, key, keys, codes } = this;
    const size = out.length - from;
    if (slot < 0 || size >= CODE_BYTES) return;
    for (let i = 0; i < KEY_WORDS; i++) keys[KEY_WORDS * slot + i] = key[i];
    codes[CODE_BYTES * slot] = size;
    for (let i = 0; i < size; i++) codes[CODE_BYTES * slot + 1 + i] = out.bytes[from + i];
  }

  private warmUp(): boolean {
    if (++this.calls < WARM_UP) return false;
    this.keys = new Int32Array(KEY_WORDS << SLOT_BITS);
    this.codes = new Uint8Array(CODE_BYTES << SLOT_BITS);
    return true;
  }
}

/** Writes the two key words that identify an operand. Returns false if the operand cannot be cached. */
function writeKey(operand: unknown, key: Int32Array, at: number): boolean {
  let value: number | bigint = 0;
  if (typeof operand === "number") {
    key[at] = NUMBER;
    value = operand;
  } else if (operand instanceof Register) {
    key[at] = operand.id;
  } else if (operand instanceof Memory && operand.target === undefined && operand.extras === undefined) {
    const { size, base, index, scale } = operand;
    const registers = (base === undefined ? 0 : base.id) | (index === undefined ? 0 : index.id << 10);
    key[at] = MEMORY | (size << 20) | registers | scaleBits(scale);
    value = operand.offset;
  } else {
    return false;
  }
  if (typeof value !== "number") return false;
  key[at + 1] = value;
  return key[at + 1] === value;
}

/** A size is a multiple of 8, which leaves its low bits to the scale. */
const scaleBits = (scale: number): number => (31 - Math.clz32(scale)) << 20;

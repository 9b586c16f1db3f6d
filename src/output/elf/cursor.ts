import { type ByteString, storeText } from "../../primitives/bytes.js";
import type { Int } from "../../primitives/integer.js";

const JOINED_AT_ONCE = 250;

/** Writes little-endian fields in turn, into a file whose size is already known. */
export class Cursor {
  at = 0;
  readonly bytes: Uint8Array;
  private readonly view: DataView;

  constructor(
    size: number,
    readonly wide: boolean,
  ) {
    this.bytes = new Uint8Array(size);
    this.view = new DataView(this.bytes.buffer);
  }

  u8(value: number): void {
    this.bytes[this.at++] = value;
  }

  u16(value: number): void {
    this.view.setUint16(this.at, value, true);
    this.at += 2;
  }

  u32(value: number): void {
    this.view.setInt32(this.at, value, true);
    this.at += 4;
  }

  /** A field as wide as an address. */
  word(value: Int): void {
    if (typeof value === "number") {
      this.u32(value);
      if (this.wide) this.u32((value | 0) === value ? value >> 31 : Math.floor(value / 2 ** 32));
    } else {
      this.u32(Number(BigInt.asIntN(32, value)));
      if (this.wide) this.u32(Number(value >> 32n));
    }
  }

  /** Writes each text with a closing zero. Joining many copies their characters far sooner than a loop over each does. */
  strings(texts: readonly ByteString[]): void {
    for (let from = 0; from < texts.length; from += JOINED_AT_ONCE) {
      const joined = texts.slice(from, from + JOINED_AT_ONCE).join("\0");
      storeText(this.bytes, this.at, joined);
      this.at += joined.length + 1;
    }
  }
}

import { type Int, storeInt } from "./integer.js";

/** Bytes held as a string, one character a byte. Source text, names and string literals all have this form. */
export type ByteString = string;

const CHUNK = 4096;

/** From this length on, the decoder is quicker than `String.fromCharCode`. */
const WORTH_DECODING = 64;

let asciiDecoder: InstanceType<typeof TextDecoder> | undefined;

export function toByteString(bytes: Uint8Array, start = 0, end: number = bytes.length): ByteString {
  if (end - start < WORTH_DECODING) {
    // V8 turns a plain array into arguments sooner than a typed one.
    const codes = new Array<number>(Math.max(0, Math.min(end, bytes.length) - start));
    for (let i = 0; i < codes.length; i++) codes[i] = bytes[start + i];
    return String.fromCharCode.apply(undefined, codes);
  }
  asciiDecoder ??= new TextDecoder();
  const decoded = asciiDecoder.decode(bytes.subarray(start, end));
  // The decoder's result is right only for ASCII, which shows in an unchanged length and no replacement character.
  if (decoded.length === end - start && !decoded.includes("\ufffd")) return decoded;
  let text = "";
  for (let at = start; at < end; at += CHUNK) {
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, Math.min(end, at + CHUNK)));
  }
  return text;
}

export function storeText(target: Uint8Array, at: number, text: ByteString): void {
  // UTF-8 has one byte for each character only if the text is ASCII, and only then does all of it fit.
  const { read } = new TextEncoder().encodeInto(text, target.subarray(at, at + text.length));
  if (read < text.length) target.set(fromByteString(text), at);
}

export function fromByteString(text: ByteString): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

const NON_ASCII = /[\x80-\uffff]/;

/**
 * A file's name on Unix need not be UTF-8. To carry such a name in a JavaScript string, each byte that is not valid
 * UTF-8 becomes an unpaired surrogate, by adding this offset. No valid text has unpaired surrogates.
 */
const STRAY_BYTE_OFFSET = 0xdc00;
const STRAY_BYTE = /([\udc80-\udcff])/u;

/** Matches one well-formed UTF-8 character of two to four bytes, or else one byte that is not valid UTF-8. */
const MULTIBYTE_OR_STRAY =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|[\x80-\xff]/g;

export const hasStrayBytes = (text: string): boolean => STRAY_BYTE.test(text);

/** Converts a JavaScript string, such as a path or an option, to its UTF-8 bytes. This undoes `decodeUtf8`. */
export function encodeUtf8(text: string): ByteString {
  if (!NON_ASCII.test(text)) return text;
  const encode = (part: string, index: number): ByteString =>
    index % 2 === 0
      ? toByteString(new TextEncoder().encode(part))
      : String.fromCharCode(part.charCodeAt(0) - STRAY_BYTE_OFFSET);
  return text.split(STRAY_BYTE).map(encode).join("");
}

/** Decodes UTF-8 bytes. Bytes that are not valid UTF-8 are kept, in a form that `encodeUtf8` restores. */
export function decodeUtf8(text: ByteString): string {
  if (!NON_ASCII.test(text)) return text;
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  return text.replace(MULTIBYTE_OR_STRAY, (bytes) =>
    bytes.length === 1
      ? String.fromCharCode(STRAY_BYTE_OFFSET + bytes.charCodeAt(0))
      : decoder.decode(fromByteString(bytes)),
  );
}

/** Returns the low `count` bytes of a number, least significant first. */
export function littleEndian(bits: bigint, count: number): Uint8Array {
  return Uint8Array.from({ length: count }, (_, i) => Number((bits >> BigInt(8 * i)) & 0xffn));
}

/**
 * A hot loop hashes text as `(31 * hash + byte) & HASH_MASK`. With so few bits each step stays a small integer, which
 * V8 computes without allocating even before it has optimised the loop.
 */
export const HASH_MASK = (1 << 25) - 1;

/** One step of the hash of a name, which a scanner computes as it passes over the bytes. */
export const hashStep = (hash: number, code: number): number => ((hash << 5) - hash + code) | 0;

/** Hashes a text. Given the hash of a prefix as `before`, it returns the hash of the two joined. */
export function hashOf(text: ByteString, before = 0): number {
  let hash = before;
  for (let i = 0; i < text.length; i++) hash = hashStep(hash, text.charCodeAt(i));
  return hash;
}

const NO_BYTES = new Uint8Array(0);

/** A growing array of bytes. Everything beyond `length` is scratch space. */
export class ByteBuffer {
  bytes: Uint8Array = NO_BYTES;
  length = 0;

  /** Makes room for `count` more bytes, which may replace `bytes`. */
  ensure(count: number): void {
    if (this.length + count <= this.bytes.length) return;
    const larger = new Uint8Array(Math.max(this.length + count, this.bytes.length * this.growth(), 64));
    // A small array is copied whole, since taking a view would make V8 move it off the heap. That cost adds up over the
    // thousands of small sections in compiled C++.
    larger.set(this.bytes.length <= 64 ? this.bytes : this.view());
    this.bytes = larger;
  }

  /** A large buffer grows eightfold: its unused pages cost nothing, whereas each copy touches every used page again. */
  private growth(): number {
    return this.bytes.length >= 2 ** 17 && this.bytes.length < 2 ** 26 ? 8 : 2;
  }

  byte(value: number): void {
    this.ensure(1);
    this.bytes[this.length++] = value;
  }

  int(value: Int, width: number): void {
    this.ensure(width);
    storeInt(this.bytes, this.length, value, width);
    this.length += width;
  }

  append(bytes: ArrayLike<number>): void {
    this.ensure(bytes.length);
    this.bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Appends a range of bytes. A short one is copied by a loop, which is quicker than making a view of it. */
  appendPart(source: Uint8Array, start: number, end: number): void {
    this.ensure(end - start);
    const { bytes } = this;
    let { length } = this;
    for (let at = start; at < end; at++) bytes[length++] = source[at];
    this.length = length;
  }

  text(text: ByteString): void {
    this.ensure(text.length);
    for (let i = 0; i < text.length; i++) this.bytes[this.length++] = text.charCodeAt(i);
  }

  fill(value: number, count: number): void {
    this.ensure(count);
    this.bytes.fill(value, this.length, this.length + count);
    this.length += count;
  }

  view(): Uint8Array {
    return this.bytes.subarray(0, this.length);
  }
}

/**
 * Scatters a hash over 30 bits, for a table that indexes by the low ones. The lowest three stay as they are, so that
 * consecutive names such as `L10` and `L11` share a line of the processor's cache.
 */
export function spread(hash: number): number {
  const mixed = Math.imul(hash >> 3, 0x2c1b3c6d);
  return (((mixed ^ (mixed >>> 15)) << 3) | (hash & 7)) & 0x3fffffff;
}

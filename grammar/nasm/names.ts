import { type ByteString, hashOf, spread, toByteString } from "../../src/primitives/bytes.js";
import { createToken, END } from "./lexeme.js";
import type { Scanner } from "./scanner.js";
import type { Token } from "./token.js";

/** Up to this many ASCII characters pack into one small integer. */
const SHORT_LENGTH = 4;
const SHORT_BITS = 11;

/** The tokens of one assembly, one object for each text. A look-up from bytes allocates nothing. */
export class Names {
  /** Whether `$10` is a number, or the escaped name `10`. */
  dollarHex = true;
  /** False sends every line to the Chevrotain lexer, past the scanner that is its fast path. */
  usesScanner = true;
  /** This is called with each new name that starts with `__`, so that a standard macro is defined only if it is mentioned. */
  onReserved: ((name: Token) => void) | undefined = undefined;
  /** Hears of each new token, so that a name can be a keyword in one source alone. */
  onNew: ((token: Token) => void) | undefined = undefined;
  /** The scanner of `scanText`. */
  textScanner: Scanner | undefined = undefined;
  private readonly tokens: Token[] = [];
  /** A hash table with open addressing. A slot holds a hash and an index of `tokens` plus 1, so a miss reads no token. */
  private slots = new Int32Array(2 * 4096);
  private mask = 4096 - 1;
  /**
   * A small cache of short texts, which make up most of any source. In a large file, the main table's entries for
   * them lie far apart, and so miss the processor's cache.
   */
  private readonly shortKeys = new Int32Array(1 << SHORT_BITS);
  private readonly shortTokens = new Array<Token>(1 << SHORT_BITS).fill(END);

  /** The token for a text that is one whole lexeme. */
  intern(text: ByteString): Token {
    const hash = spread(hashOf(text));
    const { slots, mask } = this;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const entry = slots[2 * slot + 1];
      if (entry === 0) return this.add(slot, hash, text);
      if (slots[2 * slot] === hash && this.tokens[entry - 1].text === text) return this.tokens[entry - 1];
    }
  }

  /** As `intern`, for a range of bytes. `raw` is the result of `hashStep` over them. A short text must be ASCII. */
  internBytes(bytes: Uint8Array, start: number, end: number, raw: number): Token {
    if (end - start > SHORT_LENGTH) return this.lookUp(bytes, start, end, raw);
    let key = 1;
    for (let at = start; at < end; at++) key = (key << 7) | bytes[at];
    const place = Math.imul(key, 0x2c1b3c6d) >>> (32 - SHORT_BITS);
    if (this.shortKeys[place] !== key) {
      this.shortTokens[place] = this.lookUp(bytes, start, end, raw);
      this.shortKeys[place] = key;
    }
    return this.shortTokens[place];
  }

  private lookUp(bytes: Uint8Array, start: number, end: number, raw: number): Token {
    const hash = spread(raw);
    const { slots, mask } = this;
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const entry = slots[2 * slot + 1];
      if (entry === 0) return this.add(slot, hash, textOf(bytes, start, end));
      if (slots[2 * slot] !== hash) continue;
      const token = this.tokens[entry - 1];
      const { text } = token;
      if (text.length !== end - start) continue;
      let i = start;
      while (i < end && text.charCodeAt(i - start) === bytes[i]) i++;
      if (i === end) return token;
    }
  }

  /** Every token so far, oldest first. */
  all(): readonly Token[] {
    return this.tokens;
  }

  private add(slot: number, hash: number, text: ByteString): Token {
    const token = createToken(text);
    token.hash = hash;
    this.slots[2 * slot] = hash;
    this.slots[2 * slot + 1] = this.tokens.push(token);
    if (2 * this.tokens.length > this.mask) this.grow();
    this.onNew?.(token);
    if (text.startsWith("__")) this.onReserved?.(token);
    return token;
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    const mask = old.length - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = old[from] & mask;
      while (slots[2 * slot + 1] !== 0) slot = (slot + 1) & mask;
      slots[2 * slot] = old[from];
      slots[2 * slot + 1] = old[from + 1];
    }
    this.slots = slots;
    this.mask = mask;
  }
}

/** A short text is built by concatenation, which is the quickest way until V8 starts to make ropes at 13 characters. */
export function textOf(bytes: Uint8Array, start: number, end: number): ByteString {
  if (end - start > 12) return toByteString(bytes, start, end);
  let text = "";
  let at = start;
  for (; at + 4 <= end; at += 4) text += String.fromCharCode(bytes[at], bytes[at + 1], bytes[at + 2], bytes[at + 3]);
  for (; at < end; at++) text += String.fromCharCode(bytes[at]);
  return text;
}

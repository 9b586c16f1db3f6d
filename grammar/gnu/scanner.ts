import { Problem } from "../../src/diagnostics/problem.js";
import { type ByteString, HASH_MASK, toByteString } from "../../src/primitives/bytes.js";
import { spells, type Word, type Words } from "./words.js";

export const enum Char {
  Tab = 0x09,
  Newline = 0x0a,
  Space = 0x20,
  DoubleQuote = 0x22,
  Hash = 0x23,
  Percent = 0x25,
  Quote = 0x27,
  LeftParen = 0x28,
  RightParen = 0x29,
  Star = 0x2a,
  Plus = 0x2b,
  Comma = 0x2c,
  Minus = 0x2d,
  Dot = 0x2e,
  Slash = 0x2f,
  Zero = 0x30,
  Nine = 0x39,
  Colon = 0x3a,
  Semicolon = 0x3b,
  Equals = 0x3d,
  At = 0x40,
  CapitalA = 0x41,
  CapitalL = 0x4c,
  LeftBracket = 0x5b,
  Backslash = 0x5c,
  RightBracket = 0x5d,
  SmallA = 0x61,
  SmallP = 0x70,
  X = 0x78,
  SmallZ = 0x7a,
  LeftBrace = 0x7b,
  RightBrace = 0x7d,
  NoBreakSpace = 0xa0,
  /** The first byte of a no-break space in UTF-8. */
  NoBreakLead = 0xc2,
}

/** The classes of bytes. Those from `Letter` on may be part of a name. */
export const enum Class {
  Other,
  Blank,
  /** A newline, `;`, or the `#` of a comment. */
  End,
  Letter,
  Digit,
}

function classify(): Uint8Array {
  const classes = new Uint8Array(256).fill(Class.Letter, 0x80).fill(Class.Digit, 0x30, 0x3a);
  classes.fill(Class.Letter, 0x41, 0x5b).fill(Class.Letter, 0x61, 0x7b);
  classes[0x24] = classes[0x2e] = classes[0x5f] = Class.Letter;
  classes.fill(Class.Blank, Char.Tab, 0x0e)[Char.Space] = Class.Blank;
  classes[Char.Newline] = classes[Char.Semicolon] = classes[Char.Hash] = Class.End;
  // A no-break space is a blank, so a name that holds one of these bytes needs a closer look.
  classes[Char.NoBreakSpace] = classes[Char.NoBreakLead] = Class.Other;
  return classes;
}

const RECENT_WORDS = 1024;

export const CLASSES: Uint8Array = classify();

/** Finds where statements and their first words start and end. What follows a first word is the grammar's. */
export class Scanner {
  /** The text being read. It ends with a newline, so that no loop needs to test for its end. */
  bytes: Uint8Array = new Uint8Array(0);
  at = 0;
  /** Where the present line starts, and how many came before it. */
  lineStart = 0;
  line = 0;
  /** Where the latest statement that follows a `;` starts. */
  afterSemicolon = 0;
  /** This is called with each comment that starts like a C preprocessor's `# 12 "name"`. */
  onLineMarker: ((line: ByteString) => void) | undefined = undefined;
  /** This is called with each comment that starts with `#p`, as `#pragma` does. */
  onPragma: ((comment: ByteString) => void) | undefined = undefined;

  /**
   * The latest word for each pair of first letters. A compiler repeats one directive for many lines, and names a
   * function on several lines in a row, so comparing with this word usually saves hashing.
   */
  private readonly recentWords = new Array<Word | undefined>(RECENT_WORDS).fill(undefined);

  constructor(readonly words: Words) {}

  slice(start: number, end: number): ByteString {
    return toByteString(this.bytes, start, end);
  }

  /** Where the line that holds `at` has its newline. */
  lineEnd(at: number): number {
    return this.bytes.indexOf(Char.Newline, at);
  }

  /** Skips blanks, and gives the next byte. */
  peek(): number {
    const { bytes } = this;
    let { at } = this;
    while (CLASSES[bytes[at]] === Class.Blank) at++;
    this.at = at;
    return bytes[at];
  }

  /** Skips blanks, comments and empty statements. Gives the next statement's first byte, or -1 at the end. */
  nextStatement(): number {
    const { bytes } = this;
    while (this.at < bytes.length) {
      const code = this.peek();
      if (CLASSES[code] >= Class.Letter) return code;
      if (code === Char.Newline) this.newLine(++this.at);
      else if (code === Char.Semicolon) this.afterSemicolon = ++this.at;
      else if (this.skipCommentOrWideSpace()) continue;
      else if (code === Char.Hash || code === Char.Slash) this.skipLineComment();
      else return code;
    }
    return -1;
  }

  private skipLineComment(): void {
    const { bytes, at } = this;
    this.at = this.lineEnd(at);
    const mayBeMarker = at === this.lineStart && bytes[at] === Char.Hash && CLASSES[bytes[at + 2]] === Class.Digit;
    if (mayBeMarker) this.onLineMarker?.(this.slice(at, this.at));
    else if (bytes[at + 1] === Char.SmallP && bytes[at] === Char.Hash) this.onPragma?.(this.slice(at, this.at));
  }

  private newLine(start: number): void {
    this.lineStart = start;
    this.line++;
  }

  /** Skips a block comment or a no-break space, if one is next. */
  skipCommentOrWideSpace(): boolean {
    const { bytes, at } = this;
    if (bytes[at] === Char.Slash && bytes[at + 1] === Char.Star) this.skipBlockComment();
    else this.at += this.noBreakSpace(at);
    return this.at > at;
  }

  /** The length of the no-break space at `at`, or 0. After another high byte, A0 is part of some other character. */
  private noBreakSpace(at: number): number {
    const { bytes } = this;
    if (bytes[at] === Char.NoBreakLead && bytes[at + 1] === Char.NoBreakSpace) return 2;
    return bytes[at] === Char.NoBreakSpace && (at === 0 || bytes[at - 1] < 0x80 || bytes[at - 1] === bytes[at]) ? 1 : 0;
  }

  private skipBlockComment(): void {
    const { bytes } = this;
    let close = bytes.indexOf(Char.Star, this.at + 2);
    while (close >= 0 && bytes[close + 1] !== Char.Slash) close = bytes.indexOf(Char.Star, close + 1);
    if (close < 0) {
      this.at = this.bytes.length - 1;
      throw new Problem("gnu-unclosed", "this comment has no `*/`");
    }
    for (; this.at < close + 2; this.at++) if (this.bytes[this.at] === Char.Newline) this.newLine(this.at + 1);
  }

  /** The run of name characters that starts here. */
  word(): Word {
    const { bytes, at: start } = this;
    const slot = (32 * bytes[start] + bytes[start + 1]) & (RECENT_WORDS - 1);
    const recent = this.recentWords[slot];
    if (recent !== undefined && spells(bytes, start, recent.text)) {
      const end = start + recent.text.length;
      if (CLASSES[bytes[end]] < Class.Letter && bytes[end] < 0x80) {
        this.at = end;
        return recent;
      }
    }
    const word = this.hashWord();
    this.recentWords[slot] = word;
    return word;
  }

  private hashWord(): Word {
    const { bytes, at: start } = this;
    let at = start;
    let hash = 0;
    for (let code = bytes[at]; CLASSES[code] >= Class.Letter || (code > 0x7f && this.noBreakSpace(at) === 0); ) {
      hash = (31 * hash + code) & HASH_MASK;
      code = bytes[++at];
    }
    this.at = at;
    return this.words.find(bytes, start, at, hash);
  }

  /** The text from `{` to `}`, without them; undefined if the line has no `}`. */
  braced(): ByteString | undefined {
    const { bytes, at: start } = this;
    let end = start;
    while (bytes[end] !== Char.RightBrace) if (CLASSES[bytes[end++]] === Class.End) return undefined;
    this.at = end + 1;
    return this.slice(start + 1, end).trim();
  }

  /** Where the string that starts at `start` has its closing quote, or else where its line ends. */
  stringEnd(start: number): number {
    const { bytes } = this;
    let at = start + 1;
    for (; bytes[at] !== Char.DoubleQuote && bytes[at] !== Char.Newline; at++) {
      if (bytes[at] === Char.Backslash && bytes[at + 1] !== Char.Newline) at++;
    }
    return at;
  }

  /** Takes the rest of the statement, with a blank for each comment inside it. */
  rest(): ByteString {
    const { bytes } = this;
    let taken = "";
    let start = this.at;
    for (let code = bytes[this.at]; CLASSES[code] !== Class.End; code = bytes[this.at]) {
      const { at } = this;
      if (code === Char.Slash && bytes[at + 1] === Char.Slash) break;
      if (this.skipCommentOrWideSpace()) {
        taken += `${this.slice(start, at)} `;
        start = this.at;
      } else {
        this.at = code === Char.DoubleQuote || code === Char.Quote ? this.afterQuoted(at) : at + 1;
      }
    }
    // `trim` would also take the last byte of a character such as à.
    let whole = taken + this.slice(start, this.at);
    let end = whole.length;
    while (end > 0 && CLASSES[whole.charCodeAt(end - 1)] === Class.Blank && whole[end - 2] !== "'") end--;
    whole = whole.slice(0, end);
    return whole.replace(/^[ \t-\r]+/, "");
  }

  private afterQuoted(start: number): number {
    const { bytes } = this;
    let at = start + 1;
    if (bytes[start] === Char.DoubleQuote) {
      at = this.stringEnd(start);
    } else {
      if (bytes[at] === Char.Backslash) at++;
      if (bytes[at] !== Char.Newline && bytes[at + 1] === Char.Quote) at++;
    }
    return bytes[at] === Char.Newline ? at : at + 1;
  }
}

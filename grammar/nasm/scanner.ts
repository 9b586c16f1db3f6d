import { type ByteString, fromByteString, hashStep, toByteString } from "../../src/primitives/bytes.js";
import { Char, CLASSES, Class, isQuote } from "./characters.js";
import { END, numberToken, SPACE, stringToken } from "./lexeme.js";
import { lex } from "./lexer.js";
import { type Names, textOf } from "./names.js";
import type { Token } from "./token.js";

/** Longer numbers seldom recur, and a table of data would fill the names with them. */
const LONGEST_INTERNED_NUMBER = 3;

/** Stands in place of a lexeme's end where the scanner does not know the lexeme, and the lexer must read the line. */
const NEEDS_LEXER = -1;

/** The scanner needs its text to end with a newline, so that no loop has a bound to check. */
export function withFinalNewline(bytes: Uint8Array): Uint8Array {
  if (bytes.length === 0 || bytes[bytes.length - 1] === Char.Newline) return bytes;
  const longer = new Uint8Array(bytes.length + 1).fill(Char.Newline);
  longer.set(bytes);
  return longer;
}

function skipClass(bytes: Uint8Array, start: number, wanted: Class): number {
  let at = start;
  while (CLASSES[bytes[at]] & wanted) at++;
  return at;
}

const endOfLine = (bytes: Uint8Array, start: number): number => bytes.indexOf(Char.Newline, start);

/** The offset of a backslash that continues the line which ends at `end`, or -1. */
function continuation(bytes: Uint8Array, start: number, end: number): number {
  const last = end > start && bytes[end - 1] === Char.Return ? end - 2 : end - 1;
  return last >= start && bytes[last] === Char.Backslash ? last : -1;
}

function endOfNumber(bytes: Uint8Array, start: number): number {
  let hex = bytes[start] === Char.Dollar;
  for (let at = start + 1; ; at++) {
    const code = bytes[at];
    if (CLASSES[code] & Class.NumberPart) {
      const letter = code | Char.Small;
      hex ||= letter === Char.H || letter === Char.X;
    } else {
      const before = bytes[at - 1] | Char.Small;
      const afterExponent = before === Char.P || (before === Char.E && !hex);
      if (!afterExponent || (code !== Char.Plus && code !== Char.Minus)) return at;
    }
  }
}

/** The end of a lexeme that runs to a closing character, or to the line's end if that is missing. */
function endOfEnclosed(bytes: Uint8Array, start: number, closing: number): number {
  for (let at = start; ; at++) {
    const code = bytes[at];
    if (code === closing) return at + 1;
    if (code === Char.Newline) return bytes[at - 1] === Char.Return ? at - 1 : at;
    if (code === Char.Backslash && closing === Char.Backquote && bytes[at + 1] !== Char.Newline) {
      // `\^` takes in one more character, whatever it is.
      at += bytes[at + 1] === Char.Caret && bytes[at + 2] !== Char.Newline ? 2 : 1;
    }
  }
}

function endOfPercent(bytes: Uint8Array, start: number): number {
  const second = bytes[start + 1];
  if (CLASSES[second] & Class.Digit) return skipClass(bytes, start + 1, Class.Digit);
  switch (second) {
    case Char.Plus:
      return skipClass(bytes, start + 2, Class.Digit);
    case Char.Minus:
      return CLASSES[bytes[start + 2]] & Class.Digit ? skipClass(bytes, start + 2, Class.Digit) : start + 1;
    case Char.Percent:
      return skipClass(bytes, start + 2, Class.NamePart);
    case Char.LeftBrace:
      return endOfEnclosed(bytes, start + 2, Char.RightBrace);
    case Char.Question:
      return bytes[start + 2] === Char.Question ? start + 3 : start + 2;
    case Char.LeftBracket:
    case Char.Comma:
      return start + 2;
    case Char.Bang:
    case Char.Star:
      return NEEDS_LEXER;
    default:
      return skipClass(bytes, start + 1, Class.NamePart);
  }
}

const LONG_OPERATORS = ["<<<", ">>>", "<=>", "<<", ">>", "<=", ">=", "<>", "==", "!=", "&&", "||", "^^", "//"];

function endOfOperator(bytes: Uint8Array, start: number): number {
  if ((CLASSES[bytes[start + 1]] & Class.OperatorPart) === 0) return start + 1;
  for (const operator of LONG_OPERATORS) {
    let length = 0;
    while (length < operator.length && operator.charCodeAt(length) === bytes[start + length]) length++;
    if (length === operator.length) return start + length;
  }
  return start + 1;
}

/**
 * Reads lines of bytes into tokens. It is the fast path of the lexer, to which it hands any line that holds
 * something rare: a byte beyond ASCII outside strings and comments, `%!` or `%*`.
 */
export class Scanner {
  /** The tokens of the line that was last scanned, up to an `End`. Blanks at its ends are dropped, and the others are single spaces. */
  readonly tokens: Token[] = [END];
  /** Whether the last line's comment was continued onto a line that holds more than a comment. */
  commentSwallowedCode = false;
  /** The tokens of the characters that are a whole token whatever follows them, by character code. */
  private readonly punctuation: (Token | undefined)[] = new Array(256).fill(undefined);
  private commentStart = -1;

  constructor(private readonly names: Names) {
    for (const text of ",:()[]{}+-*~") this.punctuation[text.charCodeAt(0)] = names.intern(text);
  }

  /** Scans the logical line that starts at an offset, and returns the offset of the next. */
  scanLine(bytes: Uint8Array, start: number): number {
    this.commentSwallowedCode = false;
    const end = this.scanPhysicalLine(bytes, start);
    return continuation(bytes, start, end) < 0 ? end + 1 : this.scanContinuedLine(bytes, start);
  }

  /** The tokens of one line of text, in an array of their own. */
  scanText(text: ByteString): Token[] {
    this.scanPhysicalLine(fromByteString(`${text}\n`), 0);
    return this.tokens.slice(0, this.tokens.indexOf(END) + 1);
  }

  private scanContinuedLine(bytes: Uint8Array, start: number): number {
    const next = skipLine(bytes, start);
    const pieces = toByteString(bytes, start, next).split(/\\\r?\n/);
    this.scanPhysicalLine(fromByteString(`${pieces.join("")}\n`), 0);
    for (let i = 1, offset = pieces[0].length; i < pieces.length; offset += pieces[i++].length) {
      const inComment = this.commentStart >= 0 && this.commentStart < offset;
      // After a comma the backslash is meant: a continued statement has been commented out.
      this.commentSwallowedCode ||= inComment && /^\s*[^\s;]/.test(pieces[i]) && !pieces[i - 1].trimEnd().endsWith(",");
    }
    return next;
  }

  /** Returns the offset of the newline. */
  private scanPhysicalLine(bytes: Uint8Array, lineStart: number): number {
    const { tokens, names, punctuation } = this;
    if (!names.usesScanner) return this.lexLine(bytes, lineStart);
    let count = 0;
    let at = lineStart;
    let code = bytes[at];
    this.commentStart = -1;
    while (code !== Char.Newline) {
      const start = at;
      const classes = CLASSES[code];
      if (classes & Class.NameStart) {
        let hash = 0;
        do {
          // This is `hashStep` written out, since a call for each character is slow until V8 has optimised the loop.
          hash = ((hash << 5) - hash + code) | 0;
          code = bytes[++at];
        } while (CLASSES[code] & Class.NamePart);
        tokens[count++] = names.internBytes(bytes, start, at, hash);
      } else if (classes & Class.Blank) {
        do code = bytes[++at];
        while (CLASSES[code] & Class.Blank);
        if (count > 0) tokens[count++] = SPACE;
      } else if (punctuation[code] !== undefined) {
        tokens[count++] = punctuation[code] as Token;
        code = bytes[++at];
      } else if (code === Char.Semicolon) {
        this.commentStart = at;
        at = endOfLine(bytes, at);
        break;
      } else {
        at = this.scanOther(bytes, start, count++);
        if (at === NEEDS_LEXER) return this.lexLine(bytes, lineStart);
        code = bytes[at];
      }
    }
    tokens[count > 0 && tokens[count - 1] === SPACE ? count - 1 : count] = END;
    return at;
  }

  /** Stores the token at `start` as the line's `index`th, and returns its end. */
  private scanOther(bytes: Uint8Array, start: number, index: number): number {
    const code = bytes[start];
    const dollarHex = code === Char.Dollar && this.names.dollarHex && CLASSES[bytes[start + 1]] & Class.Digit;
    let end: number;
    if (CLASSES[code] & Class.Digit || dollarHex) {
      end = endOfNumber(bytes, start);
      if (dollarHex || end - start > LONGEST_INTERNED_NUMBER) {
        this.tokens[index] = numberToken(textOf(bytes, start, end));
        return end;
      }
    } else if (isQuote(code)) {
      end = endOfEnclosed(bytes, start + 1, code);
      this.tokens[index] = stringToken(textOf(bytes, start, end));
      return end;
    } else if (code === Char.Percent) end = endOfPercent(bytes, start);
    else if (code === Char.Dollar) end = skipClass(bytes, start, Class.NamePart);
    else end = code < Char.FirstNonAscii ? endOfOperator(bytes, start) : NEEDS_LEXER;
    if (end === NEEDS_LEXER) return NEEDS_LEXER;
    if (code === Char.Percent && bytes[start + 1] === Char.LeftBrace) {
      // Only braces can hold bytes beyond ASCII.
      this.tokens[index] = this.names.intern(textOf(bytes, start, end));
      return end;
    }
    let hash = 0;
    for (let at = start; at < end; at++) hash = hashStep(hash, bytes[at]);
    this.tokens[index] = this.names.internBytes(bytes, start, end, hash);
    return end;
  }

  private lexLine(bytes: Uint8Array, start: number): number {
    const end = endOfLine(bytes, start);
    const { tokens, commentStart } = lex(
      this.names,
      toByteString(bytes, start, bytes[end - 1] === Char.Return ? end - 1 : end),
    );
    for (let i = 0; i < tokens.length; i++) this.tokens[i] = tokens[i];
    this.commentStart = commentStart < 0 ? -1 : start + commentStart;
    return end;
  }
}

/** The offset of the logical line after the one at `start`. */
export function skipLine(bytes: Uint8Array, start: number): number {
  for (let at = start; ; ) {
    const end = endOfLine(bytes, at);
    if (continuation(bytes, at, end) < 0 || end + 1 === bytes.length) return end + 1;
    at = end + 1;
  }
}

/** False if the line at `start` is sure to be no directive, so that a skipped line need not be scanned. */
export function mayBeDirective(bytes: Uint8Array, start: number): boolean {
  const code = bytes[skipClass(bytes, start, Class.Blank)];
  return code === Char.Percent || code === Char.Hash || code === Char.Backslash || code >= Char.FirstNonAscii;
}

/** The tokens of one line of text, with an `End`. */
export function scanText(names: Names, text: ByteString): Token[] {
  names.textScanner ??= new Scanner(names);
  return names.textScanner.scanText(text);
}

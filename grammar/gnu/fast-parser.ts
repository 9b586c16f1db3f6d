import { binary, EMPTY, type Expression, Infix, Kind, leaf, negate, qualified, Shape, unary } from "./ast.js";
import { decodeString, readNumber } from "./literals.js";
import { Char, CLASSES, Class, Scanner } from "./scanner.js";
import { Keyword, type Word } from "./words.js";

/** Past this many terms in one argument the grammar takes over, with its limits on depth. */
const MAX_TERMS = 24;

/**
 * Reads the arguments that compilers print: sums and products of names and numbers, with brackets, `ptr`,
 * `offset`, segments, suffixes and masks. It gives the grammar's tree, or undefined to leave the text to the grammar.
 */
export class FastParser extends Scanner {
  private terms = 0;

  /** Leaves `at` at the statement's end if it succeeds, and otherwise where it was. */
  arguments(shape: Shape): Expression[] | undefined {
    const start = this.at;
    let found: Expression[] | undefined;
    if (CLASSES[this.peek()] === Class.End) found = shape === Shape.Section ? undefined : [];
    else if (shape === Shape.List) found = this.list(this.argument());
    else if (shape === Shape.Terms) found = this.termList();
    else found = this.list(this.sectionName());
    if (found === undefined) this.at = start;
    return found;
  }

  private list(first: Expression | undefined): Expression[] | undefined {
    if (first === undefined) return undefined;
    let code = this.peek();
    if (code !== Char.Comma) return CLASSES[code] === Class.End ? [first] : undefined;
    const found = [first, EMPTY];
    for (let count = 1; code === Char.Comma; code = this.peek()) {
      this.at++;
      const next = this.argument();
      if (next === undefined) return undefined;
      found[count++] = next;
    }
    return CLASSES[code] === Class.End ? found : undefined;
  }

  private termList(): Expression[] | undefined {
    const found: Expression[] = [];
    for (;;) {
      this.terms = 0;
      const term = this.term();
      if (term === undefined) return undefined;
      found.push(term);
      const code = this.peek();
      if (CLASSES[code] === Class.End) return found;
      if (code === Char.Comma) this.at++;
    }
  }

  private sectionName(): Expression | undefined {
    const { bytes, at: start } = this;
    if (bytes[start] === Char.DoubleQuote) return this.string();
    let at = start;
    while (CLASSES[bytes[at]] >= Class.Letter || bytes[at] === Char.Minus) at++;
    this.at = at;
    return at === start ? undefined : leaf(Kind.String, this.slice(start, at));
  }

  private argument(): Expression | undefined {
    this.terms = 0;
    const code = this.peek();
    if (code === Char.Comma) return EMPTY;
    if (code === Char.LeftBrace) {
      const text = this.braced();
      return text === undefined ? undefined : leaf(Kind.Brace, text);
    }
    let found = this.loneNumber() ?? this.expression();
    while (found !== undefined && this.peek() === Char.LeftBrace) {
      const text = this.braced();
      if (text === undefined || ++this.terms > MAX_TERMS) return undefined;
      found = qualified(Kind.Decorated, found, this.words.intern(text));
    }
    return found;
  }

  /** A number that is a whole argument, which needs no descent through the levels of precedence. */
  private loneNumber(): number | undefined {
    const { bytes, at: start } = this;
    const value = this.plainNumber();
    if (bytes[this.at] === Char.Comma || bytes[this.at] === Char.Newline) return value;
    this.at = start;
    return undefined;
  }

  /** Leaves `at` after any blanks. */
  private expression(): Expression | undefined {
    let left = this.sum();
    while (left !== undefined && this.bytes[this.at] === Char.LeftBracket) {
      const right = this.sum();
      left = right === undefined ? undefined : binary(Infix.Index, left, right);
    }
    return left;
  }

  private sum(): Expression | undefined {
    let left = this.product();
    while (left !== undefined) {
      const code = this.bytes[this.at];
      if (code !== Char.Plus && code !== Char.Minus) break;
      this.at++;
      const right = this.product();
      left = right === undefined ? undefined : binary(code === Char.Plus ? Infix.Add : Infix.Subtract, left, right);
    }
    return left;
  }

  private product(): Expression | undefined {
    let left = this.term();
    while (left !== undefined && this.peek() === Char.Star) {
      this.at++;
      const right = this.term();
      left = right === undefined ? undefined : binary(Infix.Multiply, left, right);
    }
    return left;
  }

  private term(): Expression | undefined {
    if (++this.terms > MAX_TERMS) return undefined;
    const first = this.peek();
    let found: Expression | undefined;
    if (CLASSES[first] === Class.Letter) {
      const word = this.word();
      if (word.keyword !== Keyword.None && word.keyword < Keyword.Flat) return this.afterKeyword(word);
      found = word;
    } else if (CLASSES[first] === Class.Digit) {
      found = this.number();
    } else if (first === Char.Minus) {
      this.at++;
      const operand = this.term();
      return operand === undefined ? undefined : negate(operand);
    } else {
      found = this.punctuated(first);
    }
    if (found === undefined) return undefined;
    const next = this.peek();
    return next === Char.At || next === Char.Colon ? this.afterPrimary(found) : found;
  }

  private afterPrimary(primary: Expression): Expression | undefined {
    let found = primary;
    if (this.bytes[this.at] === Char.At) {
      if (CLASSES[this.bytes[++this.at]] !== Class.Letter) return undefined;
      found = qualified(Kind.Suffixed, found, this.word());
    }
    if (this.peek() !== Char.Colon) return found;
    this.at++;
    const right = this.term();
    return right === undefined ? undefined : binary(Infix.Colon, found, right);
  }

  private afterKeyword(word: Word): Expression | undefined {
    const next = this.peek();
    if (word.keyword === Keyword.St) {
      if (next === Char.Comma || CLASSES[next] === Class.End) return word;
      const index = next === Char.LeftParen ? this.enclosed(Char.RightParen) : undefined;
      return index === undefined ? undefined : this.unlessSuffixed(unary(Kind.Stack, index));
    }
    const isPointer =
      word.keyword === Keyword.Size && CLASSES[next] === Class.Letter && this.word().keyword === Keyword.Ptr;
    const operand = isPointer || word.keyword === Keyword.Offset ? this.term() : undefined;
    if (operand === undefined) return undefined;
    return isPointer ? qualified(Kind.Pointer, operand, word) : unary(Kind.Offset, operand);
  }

  /** Gives the expression, unless a suffix or a colon follows, which only the grammar reads here. */
  private unlessSuffixed(found: Expression): Expression | undefined {
    const next = this.peek();
    return next === Char.At || next === Char.Colon ? undefined : found;
  }

  private punctuated(first: number): Expression | undefined {
    if (first === Char.LeftBracket) {
      const inner = this.enclosed(Char.RightBracket);
      return inner === undefined ? undefined : unary(Kind.Bracket, inner);
    }
    if (first === Char.LeftParen) return this.enclosed(Char.RightParen);
    if (first === Char.DoubleQuote) return this.string();
    if (first !== Char.At || CLASSES[this.bytes[this.at + 1]] < Class.Letter) return undefined;
    this.at++;
    return leaf(Kind.Tag, this.word().text);
  }

  private enclosed(close: number): Expression | undefined {
    this.at++;
    const inner = this.expression();
    return inner !== undefined && this.bytes[this.at++] === close ? inner : undefined;
  }

  private string(): Expression | undefined {
    const end = this.stringEnd(this.at);
    if (this.bytes[end] !== Char.DoubleQuote) return undefined;
    const text = this.slice(this.at + 1, end);
    this.at = end + 1;
    return leaf(Kind.String, text.includes("\\") ? decodeString(text) : text);
  }

  private number(): Expression | undefined {
    const { bytes, at: start } = this;
    const value = this.plainNumber();
    if (value !== undefined) return value;
    while (CLASSES[bytes[this.at]] >= Class.Letter) this.at++;
    return readNumber(this.slice(start, this.at));
  }

  /** Passes a short decimal or hexadecimal number, which may be negative, if one is next. */
  plainNumber(): number | undefined {
    const { bytes } = this;
    const isNegative = bytes[this.at] === Char.Minus;
    const start = isNegative ? this.at + 1 : this.at;
    let at = start;
    let value = 0;
    if (bytes[at] !== Char.Zero) {
      for (; CLASSES[bytes[at]] === Class.Digit; at++) value = value * 10 + bytes[at] - Char.Zero;
    } else if (bytes[++at] === Char.X && hexDigit(bytes[at + 1]) >= 0) {
      for (let digit = hexDigit(bytes[++at]); digit >= 0; digit = hexDigit(bytes[++at])) value = value * 16 + digit;
    }
    // Fifteen characters of either kind are exact in a double. `-0` is no plain number, since `.loc` gives it a meaning.
    if (at === start || at - start > 15 || CLASSES[bytes[at]] >= Class.Letter || (isNegative && value === 0))
      return undefined;
    this.at = at;
    return isNegative ? -value : value;
  }
}

function hexDigit(code: number): number {
  if (CLASSES[code] === Class.Digit) return code - Char.Zero;
  const small = code | 0x20;
  return small >= 0x61 && small <= 0x66 ? small - 0x57 : -1;
}

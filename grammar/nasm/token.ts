import type { ByteString } from "../../src/bytes.js";
import type { Int } from "../../src/integer.js";
import type { Word } from "./words.js";

/** What the parser can meet. The preprocessor's own kinds follow these, and never reach it. */
export const enum Kind {
  /** Follows the last token of every line, so that no reader checks a bound. */
  End,
  Space,
  /** An identifier, with its `$` if it is escaped. */
  Name,
  /** Starts with a digit and is no float. `value` is undefined if it is no number either, as `1to8` is not. */
  Number,
  /** Also a packed decimal. Its text is converted where the width is known. */
  Float,
  /** `value` holds the bytes, with escapes resolved; it is undefined if the closing quote is missing. */
  String,
  /** A character that starts no token; a UTF-8 sequence is kept whole. */
  Other,
  Here,
  SectionStart,
  Comma,
  Colon,
  Question,
  LeftParen,
  RightParen,
  LeftBracket,
  RightBracket,
  LeftBrace,
  RightBrace,
  Tilde,
  Bang,
  OrOr,
  XorXor,
  AndAnd,
  /** `=` and `==` */
  Equal,
  /** `!=` and `<>` */
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  /** `<=>` */
  Compare,
  Or,
  Xor,
  And,
  /** `<<` and `<<<` */
  ShiftLeft,
  ShiftRight,
  /** `>>>` */
  SignedShiftRight,
  Plus,
  Minus,
  Star,
  Slash,
  /** `//` */
  SignedSlash,
  Percent,
  /** `%%` */
  SignedPercent,
}

/**
 * A token has no position, so one object serves every place where its text occurs. Names are interned, and
 * what a name stands for hangs on it: a look-up is a field read.
 */
export class Token {
  /** What a name means to the assembler, filled in by the parser on first sight. */
  word: Word | undefined = undefined;

  constructor(
    readonly kind: Kind,
    readonly text: ByteString,
    readonly value: Int | ByteString | undefined = undefined,
  ) {}
}

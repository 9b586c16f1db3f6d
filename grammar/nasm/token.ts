import type { ByteString } from "../../src/primitives/bytes.js";
import type { Int } from "../../src/primitives/integer.js";
import type { Slot } from "../slots.js";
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

  /** `%name`: a directive or a function. */
  Directive,
  /** `%$name`; `value` is the name with its dollars. */
  ContextLocal,
  /** `%!name`; `value` is the variable's name. */
  Environment,
  /** `%+` */
  Paste,
  /** `%,` */
  OptionalComma,
  /** `%*?` */
  DefineName,
  /** `%*??` */
  DeclaredDefineName,
  /** A parameter in the body of a single-line macro; `value` is its index. No text scans as this. */
  Slot,

  // The kinds from here on are replaced before a line is looked at.
  /** `%1`; `value` is the number. */
  Parameter,
  /** `%0` */
  ParameterCount,
  /** `%00` */
  CallLabel,
  /** `%{1:3}`; `value` is the text between the braces. */
  ParameterRange,
  /** `%+1` and `%-1`; `value` is the number with its sign. */
  ConditionParameter,
  /** `%%name`; `value` is the name. */
  MacroLocal,
  /** `%?` */
  MacroName,
  /** `%??` */
  DeclaredMacroName,
  /** `%[` */
  Indirection,
}

export const enum Flag {
  None = 0,
  // How a token starts and ends, which tells whether two that touch could be read as something else.
  StartsWord = 1,
  StartsOperator = 2,
  StartsSign = 4,
  Starts = 7,
  TakesWord = 8,
  TakesOperator = 16,
  TakesSign = 32,
  /** All its characters may stand inside a name. */
  NamePart = 64,
  /** One of the preprocessor's own kinds. */
  Preprocessor = 128,
  /** A number that was cut to 64 bits. */
  Overflow = 256,
}

/** The types of the slots of a `Token` and of its `Word`, which the stages that fill them declare. */
// biome-ignore lint/suspicious/noEmptyInterface: other modules add the members
export interface SlotTypes {}

/**
 * A token has no position, so one object serves every place where its text occurs. Names are interned, and
 * what a name stands for hangs on it: a look-up is a field read.
 */
export class Token {
  /** What a name means to the assembler, filled in by the parser on first sight. */
  word: Word | undefined = undefined;
  /** The symbol that a name last stood for, and for a local label, under which label that was. */
  symbol: Slot<SlotTypes, "symbol"> = undefined;
  scope: Slot<SlotTypes, "symbol"> = undefined;
  /** What a name means as a single-line macro. */
  meaning: Slot<SlotTypes, "meaning"> = undefined;
  /** The newest multi-line macro of this name. */
  macro: Slot<SlotTypes, "macro"> = undefined;
  /** What the name shares with its spellings in other cases; filled in only once a macro ignores case. */
  family: Slot<SlotTypes, "family"> = undefined;
  hash = 0;

  constructor(
    readonly kind: Kind,
    readonly text: ByteString,
    readonly value: Int | ByteString | undefined = undefined,
    readonly flags: Flag = Flag.None,
  ) {}
}

/** How far each `Takes` flag is from its `Starts` flag. */
export const TAKES_SHIFT = 3;

/** False where the two texts, written with no space between, are sure to scan as the same two tokens. */
export function mayJoin(left: Token, right: Token): boolean {
  return ((left.flags >> TAKES_SHIFT) & right.flags & Flag.Starts) !== 0;
}

import type { ByteString } from "../../src/primitives/bytes.js";
import type { Int } from "../../src/primitives/integer.js";
import type { Slot } from "../slots.js";
import type { Word } from "./words.js";

/** The kinds of tokens. Those from `Directive` on belong to the preprocessor, and never reach the parser in a build. */
export const enum Kind {
  /** Follows the last token of every line, so that no loop needs to check the array's length. */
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

  // The kinds from here on are replaced by a macro call's arguments and names before the line runs.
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
  // The `Starts` flags say what a token starts with. The `Takes` flags say what it would take in as its own text if
  // that came right after it. Together they tell whether two tokens that touch could scan as something else.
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
 * what a name stands for is stored on its token, so a look-up is a field read.
 */
export class Token {
  /** What a name means to the assembler, filled in by the parser on first sight. */
  word: Word | undefined = undefined;
  /** The symbol that the name last stood for. For a local label, `scope` is the label that it then belonged to. */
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

/** Each `Takes` flag is its `Starts` flag shifted left by this many bits. */
export const TAKES_SHIFT = 3;

/** False where the two texts, written with no space between, are sure to scan as the same two tokens. */
export function mayJoin(left: Token, right: Token): boolean {
  return ((left.flags >> TAKES_SHIFT) & right.flags & Flag.Starts) !== 0;
}

import type { ByteString } from "../../src/primitives/bytes.js";
import { toInt } from "../../src/primitives/integer.js";
import { Char, CLASSES, Class, isQuote } from "./characters.js";
import { isFloat, readInteger, unquote } from "./literals.js";
import { Flag, Kind, Token } from "./token.js";

const WORD = Flag.StartsWord | Flag.TakesWord | Flag.NamePart;
const OPERATOR = Flag.StartsOperator | Flag.TakesOperator;

/** The tokens whose text is fixed. */
const FIXED: ReadonlyMap<ByteString, readonly [Kind, Flag]> = new Map([
  ["$", [Kind.Here, WORD]],
  ["$$", [Kind.SectionStart, WORD]],
  ["?", [Kind.Question, WORD]],
  ["~", [Kind.Tilde, Flag.StartsWord | Flag.NamePart]],
  ["#", [Kind.Other, Flag.StartsWord | Flag.NamePart]],
  [",", [Kind.Comma, Flag.None]],
  [":", [Kind.Colon, Flag.None]],
  ["(", [Kind.LeftParen, Flag.None]],
  [")", [Kind.RightParen, Flag.None]],
  ["[", [Kind.LeftBracket, Flag.None]],
  ["]", [Kind.RightBracket, Flag.None]],
  ["{", [Kind.LeftBrace, Flag.None]],
  ["}", [Kind.RightBrace, Flag.None]],
  ["+", [Kind.Plus, Flag.StartsSign]],
  ["-", [Kind.Minus, Flag.StartsSign]],
  ["*", [Kind.Star, Flag.None]],
  ["!", [Kind.Bang, Flag.TakesOperator]],
  ["||", [Kind.OrOr, OPERATOR]],
  ["^^", [Kind.XorXor, OPERATOR]],
  ["&&", [Kind.AndAnd, OPERATOR]],
  ["=", [Kind.Equal, OPERATOR]],
  ["==", [Kind.Equal, OPERATOR]],
  ["!=", [Kind.NotEqual, Flag.None]],
  ["<>", [Kind.NotEqual, OPERATOR]],
  ["<", [Kind.Less, OPERATOR]],
  ["<=", [Kind.LessEqual, OPERATOR]],
  [">", [Kind.Greater, OPERATOR]],
  [">=", [Kind.GreaterEqual, OPERATOR]],
  ["<=>", [Kind.Compare, OPERATOR]],
  ["|", [Kind.Or, OPERATOR]],
  ["^", [Kind.Xor, OPERATOR]],
  ["&", [Kind.And, OPERATOR]],
  ["<<", [Kind.ShiftLeft, OPERATOR]],
  ["<<<", [Kind.ShiftLeft, OPERATOR]],
  [">>", [Kind.ShiftRight, OPERATOR]],
  [">>>", [Kind.SignedShiftRight, OPERATOR]],
  ["/", [Kind.Slash, OPERATOR]],
  ["//", [Kind.SignedSlash, OPERATOR]],
  ["%", [Kind.Percent, OPERATOR]],
  ["%%", [Kind.SignedPercent, OPERATOR]],
  ["%+", [Kind.Paste, Flag.Preprocessor]],
  ["%,", [Kind.OptionalComma, Flag.Preprocessor]],
  ["%[", [Kind.Indirection, Flag.Preprocessor]],
  ["%0", [Kind.ParameterCount, Flag.Preprocessor]],
  ["%00", [Kind.CallLabel, Flag.Preprocessor]],
  ["%?", [Kind.MacroName, Flag.Preprocessor]],
  ["%??", [Kind.DeclaredMacroName, Flag.Preprocessor]],
  ["%*?", [Kind.DefineName, Flag.Preprocessor]],
  ["%*??", [Kind.DeclaredDefineName, Flag.Preprocessor]],
]);

export const END: Token = new Token(Kind.End, "");
export const SPACE: Token = new Token(Kind.Space, " ");

/** Curly quotes, dashes and the minus sign, which word processors put in place of ASCII. */
export const TYPOGRAPHIC = /\xe2\x80[\x90-\x9f]|\xe2\x88\x92/;

export function nameToken(text: ByteString): Token {
  return new Token(Kind.Name, text, undefined, WORD);
}

export function numberToken(text: ByteString): Token {
  const value = readInteger(text);
  if (typeof value === "number") return new Token(Kind.Number, text, value, WORD);
  if (value !== undefined) {
    return new Token(Kind.Number, text, toInt(value), value >> 64n === 0n ? WORD : WORD | Flag.Overflow);
  }
  if (!isFloat(text)) return new Token(Kind.Number, text, undefined, WORD);
  const flags = /[+-]/.test(text) ? WORD & ~Flag.NamePart : WORD;
  return new Token(Kind.Float, text, undefined, /[ep]$/i.test(text) ? flags | Flag.TakesSign : flags);
}

export function stringToken(text: ByteString): Token {
  return new Token(Kind.String, text, unquote(text));
}

/** Makes a token that starts with `%`. Braces only mark where it ends: `%{1}` is `%1`. */
function percentToken(text: ByteString): Token {
  const make = (kind: Kind, value?: number | ByteString): Token => new Token(kind, text, value, Flag.Preprocessor);
  const braced = text[1] === "{";
  if (braced && !text.endsWith("}")) return new Token(Kind.Other, text);
  const inner = braced ? text.slice(2, -1) : text.slice(1);
  const fixed = FIXED.get(`%${inner}`);
  if (fixed !== undefined) return new Token(fixed[0], text, undefined, fixed[1]);
  if (inner[0] === "%") return make(Kind.MacroLocal, inner.slice(1));
  if (inner[0] === "$") return make(Kind.ContextLocal, inner);
  if (inner[0] === "!")
    return make(Kind.Environment, isQuote(inner.charCodeAt(1)) ? unquote(inner.slice(1)) : inner.slice(1));
  if (!/^[+-]?\d/.test(inner)) return make(Kind.Directive, inner);
  if (/^\d+$/.test(inner)) return make(Kind.Parameter, Math.min(Number(inner), 1e9));
  return /^[+-]\d+$/.test(inner) ? make(Kind.ConditionParameter, Number(inner)) : make(Kind.ParameterRange, inner);
}

/** Makes the token for one lexeme's text. The lexer and the scanner share this, and only find where lexemes end. */
export function createToken(text: ByteString): Token {
  const first = text.charCodeAt(0);
  if (CLASSES[first] & Class.Digit) return numberToken(text);
  if (CLASSES[first] & Class.NameStart && text !== "?") return nameToken(text);
  const fixed = FIXED.get(text);
  if (fixed !== undefined) return new Token(fixed[0], text, undefined, fixed[1]);
  if (first === Char.Percent) return percentToken(text);
  if (isQuote(first)) return stringToken(text);
  const isName = first === Char.Dollar || (first >= Char.FirstNonAscii && !TYPOGRAPHIC.test(text));
  return isName ? nameToken(text) : new Token(Kind.Other, text);
}

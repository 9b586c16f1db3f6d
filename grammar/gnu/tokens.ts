import type { ILexingResult, TokenType } from "chevrotain";
import { BUNDLED } from "../bundled.js";
import { loadChevrotain } from "../chevrotain.js";
import { Infix } from "./ast.js";

const NAME_PART = String.raw`[\w.$\x80-\xff]`;
const NAME = String.raw`[A-Za-z_.$\x80-\xff]${NAME_PART}*`;

/** Operators that are signs, each before any that it starts with. */
// biome-ignore format: a table
export const SIGNS: ReadonlyMap<string, Infix> = new Map([
  ["||", Infix.LogicalOr], ["&&", Infix.LogicalAnd],
  ["<<", Infix.ShiftLeft], [">>", Infix.ShiftRight],
  ["==", Infix.Equal], ["!=", Infix.NotEqual], ["<>", Infix.NotEqual],
  ["<=", Infix.LessEqual], [">=", Infix.GreaterEqual], ["<", Infix.Less], [">", Infix.Greater],
  ["+", Infix.Add], ["-", Infix.Subtract],
  ["|", Infix.Or], ["!", Infix.OrNot], ["^", Infix.Xor], ["&", Infix.And],
  ["*", Infix.Multiply], ["/", Infix.Divide], ["%", Infix.Modulo],
]);

type TokenName =
  | "Name"
  | "Operator"
  | "Sign"
  | "Size"
  | "Ptr"
  | "Bcst"
  | "Prefix"
  | "OperatorWord"
  | "St"
  | "Number"
  | "String"
  | "Character"
  | "Tag"
  | "Braced"
  | "SectionName"
  | "Percent"
  | "Comma"
  | "Colon"
  | "LeftParen"
  | "RightParen"
  | "LeftBracket"
  | "RightBracket";

export interface Tokens {
  readonly types: Readonly<Record<TokenName, TokenType>>;
  readonly all: TokenType[];
  /** Every name comes as `Name`. Which are keywords is for `Words` to say. */
  tokenize(text: string, isSection: boolean): ILexingResult;
}

/** The tokens of a statement's arguments. Comments are gone by now. */
export function createTokens(): Tokens {
  const { createToken, Lexer } = loadChevrotain();
  const token = (name: string, pattern: RegExp | string = Lexer.NA, ...categories: TokenType[]): TokenType =>
    createToken({ name, pattern, categories, line_breaks: false });

  const Name = token("Name", new RegExp(NAME));
  const Operator = token("Operator");
  /** What may stand before a term. */
  const Sign = token("Sign");
  const signs = [...SIGNS.keys()].map((text) =>
    token(`Sign${text}`, text, ...(["+", "-", "!"].includes(text) ? [Operator, Sign] : [Operator])),
  );
  const lexed = {
    Name,
    Number: token("Number", new RegExp(`[0-9]${NAME_PART}*`)),
    String: token("String", /"[^"\\]*(?:\\[\s\S][^"\\]*)*"/),
    Character: token("Character", /'(?:\\[0-7]{1,3}|\\[\s\S]|[^\\])'?/),
    Tag: token("Tag", new RegExp(`@${NAME_PART}+`)),
    Braced: token("Braced", /\{[^}]*\}/),
    Comma: token("Comma", ","),
    Colon: token("Colon", ":"),
    LeftParen: token("LeftParen", "("),
    RightParen: token("RightParen", ")"),
    LeftBracket: token("LeftBracket", "["),
    RightBracket: token("RightBracket", "]"),
  };
  const unlexed = {
    Operator,
    Sign,
    Size: token("Size", Lexer.NA, Name),
    Ptr: token("Ptr", Lexer.NA, Name),
    Bcst: token("Bcst", Lexer.NA, Name),
    /** `offset`, `short`, `not` */
    Prefix: token("Prefix", Lexer.NA, Name),
    // A compiler prints a function named `mod` as it is, so these are names where no operator can stand.
    OperatorWord: token("OperatorWord", Lexer.NA, Name, Operator),
    St: token("St", Lexer.NA, Name),
  };
  const Blank = createToken({ name: "Blank", pattern: /[ \t-\r]+/, group: Lexer.SKIPPED, line_breaks: false });
  const SectionName = createToken({
    name: "SectionName",
    pattern: /"[^"\\]*(?:\\[\s\S][^"\\]*)*"|[^ \t-\r,"]+/,
    push_mode: "list",
    line_breaks: false,
  });
  const list = [Blank, ...Object.values(lexed), ...signs, token("Tilde", "~", Sign)];
  const lexer = new Lexer(
    { modes: { list, section: [SectionName] }, defaultMode: "list" },
    { positionTracking: "onlyOffset", skipValidations: BUNDLED, recoveryEnabled: false },
  );
  return {
    types: { ...lexed, ...unlexed, SectionName, Percent: signs[signs.length - 1] },
    all: [...list, ...Object.values(unlexed), SectionName],
    tokenize: (text: string, isSection: boolean) => lexer.tokenize(text, isSection ? "section" : "list"),
  };
}

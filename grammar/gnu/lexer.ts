import type { ILexingResult, IToken, Lexer, TokenType } from "chevrotain";
import { BUNDLED } from "../bundled.js";
import { loadChevrotain } from "../chevrotain.js";
import { Infix } from "./ast.js";

const NAME_PART = String.raw`[\w.$\x80-\xff]`;
const NAME = String.raw`[A-Za-z_.$\x80-\xff]${NAME_PART}*`;

const COMMENT = /\/\*[\s\S]*?(?:\*\/|$)|(?:#|\/\/)[^\r\n]*/y;
/** Where a statement would start, one slash opens a comment too. */
const FIRST_COMMENT = /\/\*[\s\S]*?(?:\*\/|$)|#[^\r\n]*|\/[^\r\n]+/y;

/** The binary operators that are signs. A longer one comes first, so that the lexer tries `<<` before `<`. */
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
  | "RightBracket"
  | "Equals"
  | "DoubleEquals"
  | "Comment"
  | "EndOfStatement"
  | "MacroParameter"
  | "Anything";

export interface Lexers {
  readonly types: Readonly<Record<TokenName, TokenType>>;
  readonly all: TokenType[];
  /** For a statement's arguments, without comments. Every name comes as `Name`; `Words` says which are keywords. */
  tokenizeArguments(text: string, isSection: boolean): ILexingResult;
  /** For whole lines as they are written. It never fails: a character that starts no token is a token of its own. */
  tokenizeText(text: string): IToken[];
}

/** They keep nothing from one text to the next, so all runs share them. */
let lexers: Lexers | undefined;

export function theLexers(): Lexers {
  lexers ??= createLexers();
  return lexers;
}

function createLexers(): Lexers {
  const { createToken, Lexer } = loadChevrotain();
  const Anything = createToken({ name: "Anything", pattern: Lexer.NA });
  const token = (name: string, pattern: RegExp | string = Lexer.NA, ...categories: TokenType[]): TokenType =>
    createToken({ name, pattern, categories: [Anything, ...categories], line_breaks: false });

  const Name = token("Name", new RegExp(NAME));
  const Operator = token("Operator");
  /** The unary operators that are signs. */
  const Sign = token("Sign");
  const signs = [...SIGNS.keys()].map((text) =>
    token(`Sign${text}`, text, ...(["+", "-", "!"].includes(text) ? [Operator, Sign] : [Operator])),
  );
  const signNamed = (text: string): TokenType => signs[[...SIGNS.keys()].indexOf(text)];
  const lexed = {
    Name,
    Number: token("Number", new RegExp(`[0-9]${NAME_PART}*`)),
    String: token("String", /"[^"\\\n]*(?:\\[^\n][^"\\\n]*)*"/),
    Character: token("Character", /'(?:\\[0-7]{1,3}|\\[^\n]|[^\\\n])'?/),
    Tag: token("Tag", new RegExp(`@${NAME_PART}+`)),
    Braced: token("Braced", /\{[^}\n;#]*\}/),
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
  const Blank = createToken({ name: "Blank", pattern: /[ \t\v\f\r]+/, group: Lexer.SKIPPED, line_breaks: false });
  const SectionName = createToken({
    name: "SectionName",
    pattern: /"[^"\\]*(?:\\[\s\S][^"\\]*)*"|[^ \t-\r,"]+/,
    push_mode: "list",
    line_breaks: false,
  });
  const list = [Blank, ...Object.values(lexed), ...signs, token("Tilde", "~", Sign)];
  const Comment: TokenType = createToken({
    name: "Comment",
    line_breaks: false,
    pattern: (text: string, offset: number, before: IToken[]): RegExpExecArray | null => {
      if (text[offset] !== "#" && text[offset] !== "/") return null;
      const last = before.findLast(({ tokenType }) => tokenType !== Comment);
      const startsStatement = [undefined, EndOfStatement, lexed.Colon].includes(last?.tokenType);
      const pattern = startsStatement ? FIRST_COMMENT : COMMENT;
      pattern.lastIndex = offset;
      return pattern.exec(text);
    },
  });
  const EndOfStatement = token("EndOfStatement", /[;\n]/);
  const MacroParameter = token("MacroParameter", new RegExp(String.raw`\\(?:\(\)|@|${NAME_PART}+)`));
  const Equals = token("Equals", "=");
  const writtenOnly = [
    EndOfStatement,
    MacroParameter,
    Equals,
    token("UnclosedString", /"[^\n\r]*/),
    token("Stray", /[^\n]/),
  ];

  const options = { positionTracking: "onlyOffset", skipValidations: BUNDLED, recoveryEnabled: false } as const;
  let argumentLexer: Lexer | undefined;
  let textLexer: Lexer | undefined;
  return {
    types: {
      ...lexed,
      ...unlexed,
      SectionName,
      Percent: signNamed("%"),
      DoubleEquals: signNamed("=="),
      Equals,
      Comment,
      EndOfStatement,
      MacroParameter,
      Anything,
    },
    all: [Anything, ...list, ...Object.values(unlexed), SectionName, ...writtenOnly],
    tokenizeArguments: (text, isSection) => {
      argumentLexer ??= new Lexer({ modes: { list, section: [SectionName] }, defaultMode: "list" }, options);
      return argumentLexer.tokenize(text, isSection ? "section" : "list");
    },
    tokenizeText: (text) => {
      // Safe mode spares the analysis of the patterns, which takes longer than a message's one line does.
      textLexer ??= new Lexer([Comment, ...list, ...writtenOnly], { ...options, safeMode: true });
      return textLexer.tokenize(text).tokens;
    },
  };
}

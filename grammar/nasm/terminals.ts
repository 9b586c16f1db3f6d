import type { IToken, TokenType } from "chevrotain";
import { loadChevrotain } from "../chevrotain.js";
import { PRECEDENCE } from "./ast.js";
import { Kind, type Token } from "./token.js";
import { canBeSymbol, type Lexicon, Role, standsAloneAsLabel } from "./words.js";

const NAME_TERMINALS = {
  Plain: Role.Plain,
  Dup: Role.Dup,
  Ptr: Role.Ptr,
  Mnemonic: Role.Mnemonic,
  Data: Role.Data,
  Reserve: Role.Reserve,
  Equ: Role.Equ,
  Directive: Role.Directive,
  Register: Role.Register,
  Segment: Role.Segment,
  Prefix: Role.Prefix,
  Size: Role.Size,
  Qualifier: Role.Qualifier,
  Times: Role.Times,
  Wrt: Role.Wrt,
  Function: Role.Function,
  SpecialFloat: Role.SpecialFloat,
  MasmPtr: Role.MasmPtr,
  MasmFlat: Role.MasmFlat,
};

const PUNCTUATION = {
  Comma: Kind.Comma,
  Colon: Kind.Colon,
  Question: Kind.Question,
  Percent: Kind.Percent,
  LeftParen: Kind.LeftParen,
  RightParen: Kind.RightParen,
  LeftBracket: Kind.LeftBracket,
  RightBracket: Kind.RightBracket,
  LeftBrace: Kind.LeftBrace,
  RightBrace: Kind.RightBrace,
};

const LITERALS = [Kind.Number, Kind.Float, Kind.String, Kind.Here, Kind.SectionStart];
const UNARY = [Kind.Plus, Kind.Minus, Kind.Tilde, Kind.Bang];

export const isUnaryOperator = (kind: Kind, role: Role): boolean => UNARY.includes(kind) || role === Role.Function;

type MembershipTest = (kind: Kind, role: Role) => boolean;

/** The sets of tokens that the rules use, each with the test of whether a token belongs to it. */
const CATEGORIES = {
  Anything: (): boolean => true,
  InBraces: (kind: Kind): boolean => kind !== Kind.RightBrace,
  InBrackets: (kind: Kind): boolean => kind !== Kind.RightBracket,
  Name: (kind: Kind): boolean => kind === Kind.Name,
  BareLabel: (_: Kind, role: Role): boolean => standsAloneAsLabel(role),
  Symbol: (_: Kind, role: Role): boolean => canBeSymbol(role),
  Leaf: (kind: Kind, role: Role): boolean =>
    LITERALS.includes(kind) || canBeSymbol(role) || [Role.Register, Role.Segment, Role.SpecialFloat].includes(role),
  UnaryOperator: isUnaryOperator,
  BinaryOperator: (kind: Kind): boolean => PRECEDENCE[kind] > 0,
  PrefixWord: (_: Kind, role: Role): boolean => role === Role.Prefix || role === Role.Segment,
  SizeOrQualifier: (_: Kind, role: Role): boolean => role === Role.Size || role === Role.Qualifier,
  AddressKeyword: (_: Kind, role: Role): boolean => [Role.Size, Role.Qualifier, Role.Prefix].includes(role),
} satisfies Record<string, MembershipTest>;

/** The preprocessor leaves neither of these in a line, so only a line as it is written has them. */
type WrittenOnly = "MacroName" | "PreprocessorDirective";

export type Terminals = Record<
  keyof typeof NAME_TERMINALS | keyof typeof PUNCTUATION | keyof typeof CATEGORIES | WrittenOnly,
  TokenType
>;

/** The preprocessor's tokens as the grammar's terminals: one for each kind, and for names one for each role. */
export class Vocabulary {
  readonly all: TokenType[] = [];
  readonly named = {} as Terminals;
  private readonly byKind: TokenType[] = [];
  private readonly byRole: TokenType[] = [];

  constructor() {
    const { createToken, Lexer } = loadChevrotain();
    const named: Record<string, TokenType> = this.named;
    const define = (name: string, categories: TokenType[]): TokenType => {
      named[name] = createToken({ name, pattern: Lexer.NA, categories });
      this.all.push(named[name]);
      return named[name];
    };
    const tests: [string, MembershipTest][] = Object.entries(CATEGORIES);
    for (const [name] of tests) define(name, []);
    const categoriesOf = (kind: Kind, role: Role): TokenType[] =>
      tests.filter(([, test]) => test(kind, role)).map(([name]) => named[name]);
    for (const [name, role] of Object.entries(NAME_TERMINALS))
      this.byRole[role] = define(name, categoriesOf(Kind.Name, role));
    for (let kind = Kind.Number; kind <= Kind.SignedPercent; kind++) {
      const categories = categoriesOf(kind, Role.None);
      // Kinds that no rule tells apart, such as most operators, share a terminal, since each takes time to define.
      const sign = Object.entries(PUNCTUATION).find(([, each]) => each === kind)?.[0];
      const name = sign ?? `Other${categories.map((category) => category.name).join("")}`;
      this.byKind[kind] = named[name] ?? define(name, categories);
    }
    for (const name of ["MacroName", "PreprocessorDirective"] satisfies WrittenOnly[]) define(name, []);
  }

  /** The terminals of a written line, which has no spaces. `call` is the index of a macro's name, or -1. */
  writtenTerminalsOf(lexicon: Lexicon, tokens: readonly Token[], call: number): IToken[] {
    const terminals = this.terminalsOf(lexicon, tokens, 0);
    const retype = (index: number, tokenType: TokenType): unknown =>
      Object.assign(terminals[index], { tokenType, tokenTypeIdx: tokenType.tokenTypeIdx });
    if (tokens[0].kind === Kind.Directive) retype(0, this.named.PreprocessorDirective);
    else if (call >= 0) retype(call, this.named.MacroName);
    return terminals;
  }

  /** The terminals of a line, without its spaces. Each terminal's `payload` is its token, and its `startOffset` is that token's index. */
  terminalsOf(lexicon: Lexicon, tokens: readonly Token[], start: number): IToken[] {
    const terminals: IToken[] = [];
    for (let i = start; tokens[i].kind !== Kind.End; i++) {
      const token = tokens[i];
      if (token.kind === Kind.Space) continue;
      const tokenType =
        token.kind === Kind.Name
          ? this.byRole[lexicon.roleOf(token)]
          : (this.byKind[token.kind] ?? this.byKind[Kind.Other]);
      const tokenTypeIdx = tokenType.tokenTypeIdx as number;
      terminals.push({ image: token.text, startOffset: i, tokenType, tokenTypeIdx, payload: token });
    }
    return terminals;
  }
}

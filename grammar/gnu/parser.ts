import type { IOrAlt, IToken, TokenType } from "chevrotain";
import { Problem } from "../../src/diagnostics/problem.js";
import type { ByteString } from "../../src/primitives/bytes.js";
import { BUNDLED } from "../bundled.js";
import { loadChevrotain } from "../chevrotain.js";
import {
  binary,
  EMPTY,
  type Expression,
  Infix,
  Kind,
  leaf,
  negate,
  precedence,
  qualified,
  Shape,
  unary,
} from "./ast.js";
import { decodeString, readCharacter, readNumber } from "./literals.js";
import { strayText, unexpected } from "./mistakes.js";
import { createTokens, SIGNS, type Tokens } from "./tokens.js";
import { Keyword, type Word, type Words } from "./words.js";

/** The rules and the evaluator recurse, so an argument's nesting and length are bounded well within the stack. */
const MAX_NESTING = 200;
const MAX_TERMS = 2000;

type Parse = (text: ByteString, shape: Shape, words: Words, maxNesting: number) => Expression[];

/** It keeps nothing from one statement to the next. */
let parse: Parse | undefined;

/** The arguments of one statement, from text that has no comments. Throws a `Problem` if they are malformed. */
export function parseArguments(text: ByteString, shape: Shape, words: Words, maxNesting: number): Expression[] {
  parse ??= createParser();
  return parse(text, shape, words, Math.min(maxNesting, MAX_NESTING));
}

const wordOf = (token: IToken): Word => token.payload;
const inside = (token: IToken): ByteString => token.image.slice(1, -1);

/**
 * The definition of GNU's Intel syntax, from a statement's first word on. Before that word come any number of
 * labels (`name:`, `"name":`, `1:`) and prefixes, which the reader takes as it finds where statements start.
 */
function createParser(): Parse {
  const tokens = createTokens();
  const t = tokens.types;

  class Grammar extends loadChevrotain().EmbeddedActionsParser {
    words: Words | undefined = undefined;
    /** How much deeper, and how much longer, the present argument may get. */
    nesting = 0;
    terms = 0;
    private primaries: IOrAlt<Expression>[] | undefined = undefined;

    constructor() {
      super(tokens.all, { maxLookahead: 2, skipValidations: BUNDLED });
      this.performSelfAnalysis();
    }

    /** list: argument? ("," argument?)* */
    readonly list = this.RULE("list", (): Expression[] => {
      const found = [this.OPTION(() => this.SUBRULE(this.argument)) ?? EMPTY];
      this.SUBRULE(this.listTail, { ARGS: [found] });
      return found;
    });

    /** section: SectionName ("," argument?)* */
    readonly section = this.RULE("section", (): Expression[] => {
      const name = this.CONSUME(t.SectionName);
      const text = this.ACTION(() => (name.image[0] === '"' ? decodeString(inside(name)) : name.image));
      const found = [leaf(Kind.String, text)];
      this.SUBRULE(this.listTail, { ARGS: [found] });
      return found;
    });

    private readonly listTail = this.RULE("listTail", (found: Expression[]): void => {
      this.MANY(() => {
        this.CONSUME(t.Comma);
        const next = this.OPTION(() => this.SUBRULE(this.argument));
        this.ACTION(() => found.push(next ?? EMPTY));
      });
    });

    /** termList: term (","? term)* */
    readonly termList = this.RULE("termList", (): Expression[] => {
      this.terms = MAX_TERMS;
      const found = [this.SUBRULE(this.term)];
      this.MANY(() => {
        this.OPTION(() => this.CONSUME(t.Comma));
        found.push(this.SUBRULE2(this.term));
      });
      return found;
    });

    /** argument: Braced | String String+ | expression Braced* */
    private readonly argument = this.RULE("argument", (): Expression => {
      this.terms = MAX_TERMS;
      return this.OR([
        { ALT: () => leaf(Kind.Brace, inside(this.CONSUME(t.Braced)).trim()) },
        { ALT: () => this.SUBRULE(this.joinedStrings) },
        { ALT: () => this.SUBRULE(this.decorated) },
      ]);
    });

    private readonly joinedStrings = this.RULE("joinedStrings", (): Expression => {
      const parts = [this.CONSUME(t.String)];
      this.AT_LEAST_ONE(() => parts.push(this.CONSUME2(t.String)));
      return this.ACTION(() => leaf(Kind.String, parts.map((part) => decodeString(inside(part))).join("")));
    });

    private readonly decorated = this.RULE("decorated", (): Expression => {
      let found = this.SUBRULE(this.expression);
      this.MANY(() => {
        const braced = this.CONSUME(t.Braced);
        this.ACTION(() => {
          if (--this.terms < 0) throw tooDeep();
          found = qualified(Kind.Decorated, found, this.intern(inside(braced).trim()));
        });
      });
      return found;
    });

    /** expression: term (Operator term | bracketed suffixes)*, grouped by the precedence of `Infix` */
    private readonly expression = this.RULE("expression", (): Expression => {
      const operands = [this.SUBRULE(this.term)];
      const operators: Infix[] = [];
      const join = (token: IToken | undefined, operand: Expression): void => {
        this.ACTION(() => {
          if (--this.terms < 0) throw tooDeep();
          reduce(operands, operators, precedence(infixOf(token)));
          operators.push(infixOf(token));
          operands.push(operand);
        });
      };
      this.MANY(() =>
        this.OR([
          { ALT: () => join(this.CONSUME(t.Operator), this.SUBRULE2(this.term)) },
          { ALT: () => join(undefined, this.SUBRULE(this.suffixes, { ARGS: [this.SUBRULE(this.bracketed)] })) },
        ]),
      );
      return this.ACTION(() => reduce(operands, operators, 0));
    });

    /** term: (Sign | Prefix | Size Ptr | Size Bcst) term | primary suffixes */
    private readonly term = this.RULE("term", (): Expression => {
      this.ACTION(() => {
        if (--this.nesting < 0) throw tooDeep();
      });
      const found = this.OR<Expression>({
        IGNORE_AMBIGUITIES: true,
        DEF: [
          { ALT: () => this.SUBRULE(this.sized) },
          { ALT: () => this.SUBRULE(this.prefixed) },
          { ALT: () => this.SUBRULE(this.suffixes, { ARGS: [this.SUBRULE(this.primary)] }) },
        ],
      });
      this.nesting++;
      return found;
    });

    private readonly sized = this.RULE("sized", (): Expression => {
      const size = this.CONSUME(t.Size);
      const link = this.OR([{ ALT: () => this.CONSUME(t.Ptr) }, { ALT: () => this.CONSUME(t.Bcst) }]);
      return qualified(link.tokenType === t.Ptr ? Kind.Pointer : Kind.Broadcast, this.SUBRULE(this.term), wordOf(size));
    });

    private readonly prefixed = this.RULE("prefixed", (): Expression => {
      const prefix = this.OR([{ ALT: () => this.CONSUME(t.Sign) }, { ALT: () => this.CONSUME(t.Prefix) }]);
      const operand = this.SUBRULE(this.term);
      return this.ACTION(() => applyPrefix(prefix, operand));
    });

    /** suffixes: Tag? (":" term)? */
    private readonly suffixes = this.RULE("suffixes", (primary: Expression): Expression => {
      let found = primary;
      this.OPTION(() => {
        const tag = this.CONSUME(t.Tag);
        found = this.ACTION(() => qualified(Kind.Suffixed, found, this.intern(tag.image.slice(1))));
      });
      this.OPTION2(() => {
        this.CONSUME(t.Colon);
        found = binary(Infix.Colon, found, this.SUBRULE(this.term));
      });
      return found;
    });

    /** primary: name | Number | Character | String | Tag | "(" expression ")" | "[" expression "]" */
    private readonly primary = this.RULE("primary", (): Expression => {
      const literal = (index: number, type: TokenType, read: (token: IToken) => Expression): IOrAlt<Expression> => ({
        ALT: () => {
          const token = this.consume(index, type);
          return this.ACTION(() => read(token));
        },
      });
      this.primaries ??= [
        { ALT: () => this.SUBRULE(this.name) },
        literal(0, t.Number, (token) => readNumber(token.image)),
        literal(0, t.Character, (token) => readCharacter(token.image)),
        literal(0, t.String, (token) => leaf(Kind.String, decodeString(inside(token)))),
        literal(0, t.Tag, (token) => leaf(Kind.Tag, token.image.slice(1))),
        { ALT: () => this.SUBRULE(this.parenthesized) },
        { ALT: () => this.SUBRULE(this.bracketed) },
      ];
      return this.OR(this.primaries);
    });

    /** name: "%"? (St "(" expression ")" | Name) */
    private readonly name = this.RULE("name", (): Expression => {
      const percent = this.OPTION(() => this.CONSUME(t.Percent));
      const name = this.CONSUME(t.Name);
      const index = this.OPTION2({ GATE: () => name.tokenType === t.St, DEF: () => this.SUBRULE(this.parenthesized) });
      if (index !== undefined) return unary(Kind.Stack, index);
      return percent === undefined ? wordOf(name) : leaf(Kind.Percent, name.image);
    });

    private readonly parenthesized = this.RULE("parenthesized", (): Expression => {
      this.CONSUME(t.LeftParen);
      const inner = this.SUBRULE(this.expression);
      this.CONSUME(t.RightParen);
      return inner;
    });

    private readonly bracketed = this.RULE("bracketed", (): Expression => {
      this.CONSUME(t.LeftBracket);
      const inner = this.SUBRULE(this.expression);
      this.CONSUME(t.RightBracket);
      return unary(Kind.Bracket, inner);
    });

    private intern(text: ByteString): Word {
      return (this.words as Words).intern(text);
    }
  }

  const grammar = new Grammar();
  return (text: ByteString, shape: Shape, words: Words, maxNesting: number): Expression[] => {
    if (text === "" && shape !== Shape.Section) return [];
    const lexed = tokens.tokenize(text, shape === Shape.Section);
    if (lexed.errors.length > 0) throw strayText(text.slice(lexed.errors[0].offset));
    for (const token of lexed.tokens) if (token.tokenType === t.Name) classify(token, words, tokens);
    grammar.input = lexed.tokens;
    grammar.words = words;
    grammar.nesting = maxNesting;
    const found =
      shape === Shape.List ? grammar.list() : shape === Shape.Terms ? grammar.termList() : grammar.section();
    grammar.words = undefined;
    if (grammar.errors.length > 0) throw unexpected(lexed.tokens, grammar.errors[0].token);
    return found;
  };
}

function classify(token: IToken, words: Words, { types }: Tokens): void {
  const word = words.intern(token.image);
  const { Name, Size, Ptr, Bcst, Prefix, OperatorWord, St } = types;
  const type = [Name, Size, Ptr, Bcst, Prefix, Prefix, Prefix, OperatorWord, St][word.keyword] ?? Name;
  token.payload = word;
  token.tokenType = type;
  token.tokenTypeIdx = type.tokenTypeIdx as number;
}

function infixOf(token: IToken | undefined): Infix {
  return token === undefined ? Infix.Index : (SIGNS.get(token.image) ?? wordOf(token).detail);
}

/** Applies the waiting operators of at least this precedence, and gives the last operand. */
function reduce(operands: Expression[], operators: Infix[], lowest: number): Expression {
  while (operators.length > 0 && precedence(operators[operators.length - 1]) >= lowest) {
    const [left, right] = operands.splice(-2);
    operands.push(binary(operators.pop() as Infix, left, right));
  }
  return operands[operands.length - 1];
}

function applyPrefix(token: IToken, operand: Expression): Expression {
  if (token.image === "+") return operand;
  if (token.image === "-") return negate(operand);
  if (token.image === "!") return unary(Kind.LogicalNot, operand);
  if (token.image === "~" || wordOf(token).keyword === Keyword.Not) return unary(Kind.Complement, operand);
  return unary(wordOf(token).keyword === Keyword.Offset ? Kind.Offset : Kind.Short, operand);
}

function tooDeep(): Problem {
  return new Problem("expression-too-deep", "this expression is too long, or nests too deeply", {
    help: "name its parts with `.set`",
  });
}

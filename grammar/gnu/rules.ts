import type { IOrAlt, ISerializedGast, IToken, TokenType } from "chevrotain";
import { Problem } from "../../src/diagnostics/problem.js";
import type { ByteString } from "../../src/primitives/bytes.js";
import { BUNDLED } from "../bundled.js";
import { loadChevrotain } from "../chevrotain.js";
import { lazyLookahead } from "../lazy-lookahead.js";
import { PartsRecorder } from "../parts-recorder.js";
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
import { type Lexers, SIGNS, theLexers } from "./lexer.js";
import { decodeString, readCharacter, readNumber } from "./literals.js";
import { strayText, unexpected } from "./syntax-errors.js";
import { Keyword, type Word, type Words } from "./words.js";

/** The rules and the evaluator recurse, so an argument's nesting and length are bounded well within the stack. */
const MAX_NESTING = 200;
const MAX_TERMS = 2000;

/** What a name is at the start of a statement, and so what follows it. */
export interface FirstWord {
  readonly role: "mnemonic" | "prefix" | "directive" | "macro";
  readonly shape: Shape;
}

export interface Grammar {
  parseArguments(text: ByteString, shape: Shape, words: Words, maxNesting: number): Expression[];
  /** Finds the parts of a statement as it is written, whatever is wrong with it. Each `startOffset` is an index. */
  parseWritten(terminals: IToken[], words: Words, firstWord: (name: ByteString) => FirstWord): PartsRecorder;
  getSerializedGastProductions(): ISerializedGast[];
}

/** It keeps nothing from one statement to the next, so all runs share it. */
let grammar: Grammar | undefined;

export function theGrammar(): Grammar {
  grammar ??= createGrammar();
  return grammar;
}

/** The arguments of one statement, from text that has no comments. Throws a `Problem` if they are malformed. */
export function parseArguments(text: ByteString, shape: Shape, words: Words, maxNesting: number): Expression[] {
  return theGrammar().parseArguments(text, shape, words, Math.min(maxNesting, MAX_NESTING));
}

const wordOf = (token: IToken): Word => token.payload;
const inside = (token: IToken): ByteString => token.image.slice(1, -1);

/**
 * GNU's Intel syntax. A statement as it is written starts at the rule `writtenStatement`. A build starts at the rule
 * for a statement's arguments, since its first word may be a macro that changes how the text after it is read.
 */
function createGrammar(): Grammar {
  const { EmbeddedActionsParser, EOF, tokenMatcher } = loadChevrotain();
  const lexers = theLexers();
  const t = lexers.types;

  class GnuGrammar extends EmbeddedActionsParser implements Grammar {
    private words: Words | undefined = undefined;
    /** These two are set only while a written statement is read. Without them, the first error ends the parse. */
    private parts: PartsRecorder | undefined = undefined;
    private firstWord: ((name: ByteString) => FirstWord) | undefined = undefined;
    /** How many more levels of nesting, and how many more terms, the present argument may have. */
    private nesting = 0;
    private terms = 0;
    private primaries: IOrAlt<Expression>[] | undefined = undefined;

    constructor() {
      super(lexers.all, { maxLookahead: 2, lookaheadStrategy: lazyLookahead(2), skipValidations: BUNDLED });
      this.performSelfAnalysis();
    }

    parseArguments(text: ByteString, shape: Shape, words: Words, maxNesting: number): Expression[] {
      if (text === "" && shape !== Shape.Section) return [];
      const { tokens, errors } = lexers.tokenizeArguments(text, shape === Shape.Section);
      if (errors.length > 0) throw strayText(text.slice(errors[0].offset));
      this.begin(tokens, words, maxNesting);
      const found = shape === Shape.List ? this.list() : shape === Shape.Terms ? this.termList() : this.section();
      this.words = undefined;
      if (this.errors.length > 0) throw unexpected(tokens, this.errors[0].token);
      return found;
    }

    parseWritten(terminals: IToken[], words: Words, firstWord: (name: ByteString) => FirstWord): PartsRecorder {
      this.begin(terminals, words, MAX_NESTING);
      const parts = new PartsRecorder(terminals, { peek: () => this.LA(1), skip: () => this.SKIP_TOKEN() });
      this.parts = parts;
      this.firstWord = firstWord;
      try {
        this.writtenStatement();
      } finally {
        this.parts = this.firstWord = this.words = undefined;
      }
      return parts;
    }

    private begin(terminals: IToken[], words: Words, maxNesting: number): void {
      for (const terminal of terminals) if (terminal.tokenType === t.Name) classify(terminal, words, lexers);
      this.input = terminals;
      this.words = words;
      this.nesting = maxNesting;
    }

    /** In a written statement, notes the operand's place and recovers from an error in it. */
    private asOperand(parse: () => Expression | undefined, separators?: readonly string[]): Expression {
      if (this.parts === undefined) return parse() ?? EMPTY;
      this.nesting = MAX_NESTING;
      return this.parts.operand(parse, separators) ?? EMPTY;
    }

    private readonly writtenStatement = this.RULE("writtenStatement", (): void => {
      const parse = (): void => {
        this.MANY({ GATE: () => this.LA(2).tokenType === t.Colon, DEF: () => this.SUBRULE(this.label) });
        this.OPTION(() =>
          this.OR({
            IGNORE_AMBIGUITIES: true,
            DEF: [{ ALT: () => this.SUBRULE(this.assignment) }, { ALT: () => this.SUBRULE(this.operation) }],
          }),
        );
      };
      if (this.parts === undefined) parse();
      else this.parts.attempt(parse);
      this.parts?.takeRest(() => undefined);
    });

    private readonly label = this.RULE("label", (): void => {
      this.OR([
        { ALT: () => this.CONSUME(t.Name) },
        { ALT: () => this.CONSUME(t.Number) },
        { ALT: () => this.CONSUME(t.String) },
      ]);
      this.parts?.noteLabel();
      this.CONSUME(t.Colon);
    });

    private readonly assignment = this.RULE("assignment", (): void => {
      this.CONSUME(t.Name);
      this.parts?.noteLabel();
      this.OR([{ ALT: () => this.CONSUME(t.Equals) }, { ALT: () => this.CONSUME(t.DoubleEquals) }]);
      this.parts?.noteKeyword("operator");
      this.SUBRULE(this.list);
    });

    private readonly operation = this.RULE("operation", (): void => {
      this.MANY({
        GATE: () => this.seesPrefix(),
        DEF: () => this.OR([{ ALT: () => this.CONSUME(t.Braced) }, { ALT: () => this.CONSUME(t.Name) }]),
      });
      const name = this.CONSUME2(t.Name);
      const { role, shape } = this.firstWord?.(name.image) ?? { role: "macro", shape: Shape.Text };
      this.parts?.noteKeyword(role);
      if (!this.RECORDING_PHASE && this.LA(1).tokenType === EOF) return;
      this.OR2({
        IGNORE_AMBIGUITIES: true,
        DEF: [
          { GATE: () => shape === Shape.Terms, ALT: () => this.SUBRULE(this.termList) },
          { GATE: () => shape !== Shape.List, ALT: () => this.SUBRULE(this.text) },
          { ALT: () => this.SUBRULE(this.list) },
        ],
      });
    });

    /** A prefix with no word after it is the statement's keyword. */
    private seesPrefix(): boolean {
      const [first, second] = [this.LA(1), this.LA(2)];
      const isPrefix = first.tokenType === t.Braced || this.firstWord?.(first.image).role === "prefix";
      return isPrefix && (second.tokenType === t.Braced || tokenMatcher(second, t.Name));
    }

    /** Arguments that have no fixed form, such as a macro's or a section's name. */
    private readonly text = this.RULE("text", (): void => {
      const first = this.parts?.index ?? 0;
      this.AT_LEAST_ONE(() => this.CONSUME(t.Anything));
      this.parts?.splitOperands(first);
    });

    private readonly list = this.RULE("list", (): Expression[] => {
      const found = [this.asOperand(() => this.OPTION(() => this.SUBRULE(this.argument)))];
      this.SUBRULE(this.listTail, { ARGS: [found] });
      return found;
    });

    private readonly section = this.RULE("section", (): Expression[] => {
      const name = this.CONSUME(t.SectionName);
      const text = this.ACTION(() => (name.image[0] === '"' ? decodeString(inside(name)) : name.image));
      const found = [leaf(Kind.String, text)];
      this.SUBRULE(this.listTail, { ARGS: [found] });
      return found;
    });

    private readonly listTail = this.RULE("listTail", (found: Expression[]): void => {
      this.MANY(() => {
        this.CONSUME(t.Comma);
        const next = this.asOperand(() => this.OPTION(() => this.SUBRULE(this.argument)));
        this.ACTION(() => found.push(next));
      });
    });

    private readonly termList = this.RULE("termList", (): Expression[] => {
      this.terms = MAX_TERMS;
      const found = [this.asOperand(() => this.SUBRULE(this.term), [])];
      this.MANY(() => {
        this.OPTION(() => this.CONSUME(t.Comma));
        found.push(this.asOperand(() => this.SUBRULE2(this.term), []));
      });
      return found;
    });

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

    /** The terms are grouped by the precedence of `Infix`. Brackets after a term, as in `8[rsp]`, are an operator too. */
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

  return new GnuGrammar();
}

function classify(token: IToken, words: Words, { types }: Lexers): void {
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

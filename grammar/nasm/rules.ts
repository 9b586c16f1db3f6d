import type { IOrAlt, ISerializedGast, IToken, TokenType } from "chevrotain";
import { BUNDLED } from "../bundled.js";
import { loadChevrotain } from "../chevrotain.js";
import { lazyLookahead } from "../lazy-lookahead.js";
import { ALL_BRACKETS, ONLY_BRACES, PartsRecorder } from "../parts-recorder.js";
import type { TokenRole } from "../written.js";
import {
  bracedText,
  type DataItem,
  DataList,
  type Expression,
  Line,
  Node,
  NodeKind,
  Operand,
  PRECEDENCE,
  Statement,
  trimmed,
} from "./ast.js";
import { END } from "./lexeme.js";
import { Vocabulary } from "./terminals.js";
import { Kind, Token } from "./token.js";
import type { Lexicon, Word } from "./words.js";

/** Where a parse failed: the index of the token that does not belong. */
export class Mismatch {
  constructor(
    readonly index: number,
    readonly tooDeep: boolean = false,
  ) {}
}

export interface Grammar {
  parseLine(lexicon: Lexicon, tokens: readonly Token[]): Line | Mismatch;
  parseExpression(lexicon: Lexicon, tokens: readonly Token[], start: number): Expression | Mismatch;
  /**
   * Finds the parts of a line as it is written, whatever is wrong with it. `tokens` holds no spaces, and `call` is the
   * index of a macro's name, or -1.
   */
  parseWritten(lexicon: Lexicon, tokens: readonly Token[], call: number, parsesOperands: boolean): PartsRecorder;
  getSerializedGastProductions(): ISerializedGast[];
}

const ZERO = new Token(Kind.Number, "0", 0);

/** The lexicon has classified every name by the time that a rule sees it. */
const wordOf = (name: Token): Word => name.word as Word;

/** Builds the tree of `a + b * c …` by precedence. Operators of one level group to the left. */
function groupByPrecedence(operands: Expression[], operators: Token[]): Expression {
  let next = 0;
  const climb = (loosest: number): Expression => {
    let left = operands[next];
    while (next < operators.length && PRECEDENCE[operators[next].kind] >= loosest) {
      const operator = operators[next++];
      left = new Node(NodeKind.Binary, operator, left, climb(PRECEDENCE[operator.kind] + 1));
    }
    return left;
  };
  return climb(1);
}

/** NASM's syntax. A build starts at the rule `line`, after preprocessing; a line as written starts at `writtenLine`. */
export function createGrammar(): Grammar {
  const { EmbeddedActionsParser, EOF, tokenMatcher } = loadChevrotain();
  const vocabulary = new Vocabulary();
  const T = vocabulary.named;

  /** Where the rules have failed before the keyword, it is taken to be the next word that can be one. */
  const keywordRole = ({ tokenType }: IToken): TokenRole | undefined => {
    if (tokenType === T.Mnemonic) return "mnemonic";
    return [T.Data, T.Reserve, T.Equ, T.Directive].includes(tokenType) ? "directive" : undefined;
  };

  class NasmGrammar extends EmbeddedActionsParser implements Grammar {
    private source: readonly Token[] = [];
    private readonly alternatives: Record<string, IOrAlt<unknown>[]> = {};
    /** The line and the operand being built. They are fields because each rule's alternatives are made only once. */
    private current = new Line();
    private target = new Operand();
    /** Set only while a written line is read. Without it, the first error ends the parse. */
    private parts: PartsRecorder | undefined = undefined;

    constructor() {
      // Choices that need a second token have gates, which spares the analysis of longer lookahead.
      super(vocabulary.all, { maxLookahead: 1, lookaheadStrategy: lazyLookahead(1), skipValidations: BUNDLED });
      this.performSelfAnalysis();
    }

    parseLine(lexicon: Lexicon, tokens: readonly Token[]): Line | Mismatch {
      this.current = new Line();
      return this.attempt(lexicon, tokens, 0, () => {
        this.line();
        return this.current;
      });
    }

    parseExpression(lexicon: Lexicon, tokens: readonly Token[], start: number): Expression | Mismatch {
      return this.attempt(lexicon, tokens, start, () => this.expression());
    }

    parseWritten(lexicon: Lexicon, tokens: readonly Token[], call: number, parsesOperands: boolean): PartsRecorder {
      this.current = new Line();
      this.source = tokens;
      this.input = vocabulary.writtenTerminalsOf(lexicon, tokens, call);
      const input = { peek: () => this.LA(1), skip: () => this.SKIP_TOKEN() };
      const parts = new PartsRecorder(this.input, input, parsesOperands);
      this.parts = parts;
      try {
        this.writtenLine();
      } finally {
        this.parts = undefined;
      }
      return parts;
    }

    /** In a written line, notes the operand's place and recovers from an error in it; the result is then undefined. */
    private asOperand<R>(parse: () => R, separators?: readonly string[]): R {
      return this.parts === undefined ? parse() : (this.parts.operand(parse, separators) as R);
    }

    private attempt<R>(lexicon: Lexicon, tokens: readonly Token[], start: number, rule: () => R): R | Mismatch {
      this.source = tokens;
      this.input = vocabulary.terminalsOf(lexicon, tokens, start);
      const result = rule();
      const [error] = this.errors;
      return error === undefined ? result : new Mismatch(this.indexOf(error.token, start));
    }

    private indexOf(terminal: IToken, start: number): number {
      if (terminal.tokenType !== EOF) return terminal.startOffset;
      return this.source.findIndex(({ kind }, i) => i >= start && kind === Kind.End);
    }

    private sees(distance: number, ...types: TokenType[]): boolean {
      return types.some((type) => tokenMatcher(this.LA(distance), type));
    }

    /** Chevrotain's `OR`, with its alternatives cached. Where two start alike, their gates or their order decide. */
    private either<R>(rule: string, make: () => IOrAlt<R>[], index = 0): R {
      this.alternatives[rule] ??= make();
      return this.or(index, { DEF: this.alternatives[rule], IGNORE_AMBIGUITIES: true });
    }

    private token(type: TokenType, index = 0): Token {
      return this.consume(index, type).payload;
    }

    private readonly writtenLine = this.RULE("writtenLine", (): void => {
      const parse = (): void =>
        this.either("writtenLine", () => [
          { ALT: (): void => this.SUBRULE(this.preprocessorLine) },
          { ALT: (): void => this.SUBRULE(this.line) },
        ]);
      if (this.parts === undefined) parse();
      else this.parts.attempt(parse);
      this.parts?.takeRest(keywordRole);
    });

    private readonly preprocessorLine = this.RULE("preprocessorLine", (): void => {
      const name = this.CONSUME(T.PreprocessorDirective);
      this.parts?.noteKeyword("preprocessor");
      this.MANY(() => this.CONSUME(T.Anything));
      this.parts?.splitOperands(name.startOffset + 1);
    });

    /** Only braces keep a comma within one argument, except in `name(a, b)`, which calls a single-line macro. */
    private readonly macroCall = this.RULE("macroCall", (): void => {
      const name = this.CONSUME(T.MacroName);
      this.parts?.noteKeyword("macro");
      const brackets = this.ACTION(() => (this.sees(1, T.LeftParen) ? ALL_BRACKETS : ONLY_BRACES));
      this.MANY(() => this.CONSUME(T.Anything));
      this.parts?.splitOperands(name.startOffset + 1, brackets);
    });

    private readonly line = this.RULE("line", (): void => {
      this.either("line", () => [
        { ALT: (): void => this.SUBRULE(this.bracketedDirective) },
        { ALT: (): void => this.SUBRULE(this.labelledStatement) },
      ]);
    });

    private readonly bracketedDirective = this.RULE("bracketedDirective", (): void => {
      this.CONSUME(T.LeftBracket);
      const name = this.CONSUME(T.Name);
      this.begin(Statement.Primitive, name.payload);
      this.MANY(() => this.CONSUME(T.InBrackets));
      this.parts?.splitOperands(name.startOffset + 1);
      const close = this.CONSUME(T.RightBracket);
      this.ACTION(() => {
        this.current.tokens = trimmed(this.source, name.startOffset + 1, close.startOffset);
      });
    });

    private readonly labelledStatement = this.RULE("labelledStatement", (): void => {
      this.OPTION({
        GATE: () => this.sees(1, T.BareLabel) || this.sees(2, T.Colon, T.Equ) || this.seesNamedData(),
        DEF: () => {
          this.current.label = this.token(T.Symbol);
          this.parts?.noteLabel();
          this.current.colon = this.OPTION1(() => this.CONSUME(T.Colon)) !== undefined;
        },
      });
      this.OPTION2(() => {
        this.OPTION3(() => {
          this.CONSUME(T.Times);
          if (this.parts?.parsesOperands !== false) this.current.times = this.SUBRULE(this.expression);
        });
        this.SUBRULE(this.statement);
      });
    });

    /**
     * Whether a mnemonic is the label of data, as in `ord db 0`. New extensions keep making mnemonics of everyday
     * words, and older sources must still assemble. But `jmp dq+2` is a jump to a label named `dq`.
     */
    private seesNamedData(): boolean {
      return (
        this.sees(1, T.Mnemonic) &&
        this.sees(2, T.Data, T.Reserve, T.Times) &&
        !this.sees(3, EOF, T.Comma, T.BinaryOperator, T.Wrt)
      );
    }

    private begin(statement: Statement, keyword: Token | undefined): void {
      this.current.statement = statement;
      this.current.keyword = keyword;
      if (keyword !== undefined) this.parts?.noteKeyword("directive");
    }

    private readonly statement = this.RULE("statement", (): void => {
      const withValue = (statement: Statement, keyword: TokenType, index: number) => (): void => {
        this.begin(statement, this.token(keyword));
        // NASM reads the value as an operand: a size before it has no effect, and a comma may follow.
        this.current.value = this.asOperand(() => {
          this.option(index, () => this.consume(index, T.Size));
          return this.subrule(index, this.expression);
        });
        this.option(index + 2, () => this.consume(index, T.Comma));
      };
      this.either("statement", () => [
        { ALT: (): void => this.SUBRULE(this.instruction) },
        { ALT: (): void => this.SUBRULE(this.data) },
        { ALT: withValue(Statement.Reserve, T.Reserve, 0) },
        { ALT: withValue(Statement.Equ, T.Equ, 1) },
        { ALT: (): void => this.SUBRULE(this.directive) },
        { ALT: (): void => this.SUBRULE(this.macroCall) },
      ]);
    });

    private readonly directive = this.RULE("directive", (): void => {
      const name = this.CONSUME(T.Directive);
      this.begin(Statement.Directive, name.payload);
      this.MANY(() => this.CONSUME(T.Anything));
      this.parts?.splitOperands(name.startOffset + 1);
      this.ACTION(() => {
        this.current.tokens = trimmed(this.source, name.startOffset + 1, this.indexOf(this.LA(1), name.startOffset));
      });
    });

    private readonly instruction = this.RULE("instruction", (): void => {
      this.begin(Statement.Instruction, undefined);
      this.either("instruction", () => [
        { ALT: (): void => this.SUBRULE(this.operation) },
        {
          ALT: (): void => {
            const prefixes: (Token | string)[] = [];
            this.current.prefixes = prefixes;
            this.AT_LEAST_ONE(() => prefixes.push(this.SUBRULE(this.prefix)));
            this.OPTION(() => this.SUBRULE1(this.operation));
          },
        },
      ]);
    });

    private readonly prefix = this.RULE("prefix", (): Token | string =>
      this.either<Token | string>("prefix", () => [
        { ALT: (): Token => this.token(T.PrefixWord) },
        { ALT: (): string => this.SUBRULE(this.braces) },
      ]),
    );

    private readonly braces = this.RULE("braces", (): string => {
      const open = this.CONSUME(T.LeftBrace);
      this.MANY(() => this.CONSUME(T.InBraces));
      const close = this.CONSUME(T.RightBrace);
      return this.ACTION(() => bracedText(this.source, open.startOffset + 1, close.startOffset));
    });

    /** NASM lets a comma end the operands. */
    private readonly operation = this.RULE("operation", (): void => {
      this.current.keyword = this.token(T.Mnemonic);
      this.parts?.noteKeyword("mnemonic");
      const operands: (Operand | Expression)[] = [];
      this.current.operands = operands;
      let more = true;
      this.MANY({
        GATE: () => more,
        DEF: () => {
          this.target = new Operand();
          this.asOperand(() => this.SUBRULE(this.operand), [",", ":"]);
          const comma = this.OPTION(() => this.CONSUME(T.Comma)) !== undefined;
          const colon = this.OPTION1({ GATE: () => !comma, DEF: () => this.CONSUME(T.Colon) }) !== undefined;
          this.target.colon = colon;
          operands.push(this.target.simplest());
          more = comma || colon;
        },
      });
    });

    /** Braces may stand alone, as `{sae}` does. */
    private readonly operand = this.RULE("operand", (): void => {
      this.either("operand", () => [
        {
          ALT: (): void => {
            const leading: string[] = [];
            this.target.leading = leading;
            this.AT_LEAST_ONE(() => leading.push(this.SUBRULE(this.braces)));
            this.OPTION(() => this.SUBRULE(this.operandBody));
          },
        },
        { ALT: (): void => this.SUBRULE1(this.operandBody) },
      ]);
    });

    private readonly operandBody = this.RULE("operandBody", (): void => {
      const { target } = this;
      this.MANY(() => {
        const keyword = this.token(T.SizeOrQualifier);
        this.ACTION(() => target.qualify(wordOf(keyword), false));
      });
      this.OPTION({ GATE: () => this.sees(1, T.MasmPtr) || this.sees(2, T.Name), DEF: () => this.SUBRULE(this.ptr) });
      this.OPTION1(() => {
        this.CONSUME(T.MasmFlat);
        this.CONSUME(T.Colon);
      });
      this.OPTION2({ GATE: () => this.sees(2, T.Colon), DEF: () => this.SUBRULE(this.segment) });
      this.either("operandBody", () => [
        { ALT: (): void => this.SUBRULE(this.address) },
        {
          ALT: (): void => {
            this.target.value = this.SUBRULE(this.expression);
            this.OPTION3(() => this.SUBRULE1(this.address));
          },
        },
      ]);
      this.MANY1(() => {
        target.trailing = [...target.trailing, this.SUBRULE(this.braces)];
      });
    });

    private readonly ptr = this.RULE("ptr", (): void => {
      this.either("ptr", () => [{ ALT: (): Token => this.token(T.Ptr) }, { ALT: (): Token => this.token(T.MasmPtr) }]);
      this.target.ptr = true;
    });

    private readonly segment = this.RULE("segment", (): void => {
      this.target.segment = this.token(T.Segment);
      this.CONSUME(T.Colon);
    });

    private readonly address = this.RULE("address", (): void => {
      const { target } = this;
      const keywords = (index: number): void =>
        this.many(index, () => {
          const keyword = this.token(T.AddressKeyword, index);
          this.ACTION(() => target.qualify(wordOf(keyword), true));
        });
      this.CONSUME(T.LeftBracket);
      keywords(0);
      this.OPTION({
        GATE: () => target.segment === undefined,
        DEF: () => {
          this.SUBRULE(this.segment);
          keywords(1);
        },
      });
      // The base may be left out, as in `[, rcx*4]`.
      target.address = ZERO;
      this.either("address", () => [
        { ALT: (): void => this.SUBRULE(this.index) },
        {
          ALT: (): void => {
            this.target.address = this.SUBRULE(this.expression);
            this.OPTION1(() => this.SUBRULE1(this.index));
          },
        },
      ]);
      this.CONSUME(T.RightBracket);
    });

    private readonly index = this.RULE("index", (): void => {
      this.CONSUME(T.Comma);
      this.target.index = this.SUBRULE(this.expression);
    });

    private readonly data = this.RULE("data", (): void => {
      this.begin(Statement.Data, this.token(T.Data));
      this.current.items = this.OPTION(() => this.SUBRULE(this.items)) ?? [];
    });

    private readonly items = this.RULE("items", (): DataItem[] => {
      const items = [this.asOperand(() => this.SUBRULE(this.item))];
      this.MANY({
        GATE: () => !this.sees(2, EOF, T.RightParen),
        DEF: () => {
          this.CONSUME(T.Comma);
          items.push(this.asOperand(() => this.SUBRULE1(this.item)));
        },
      });
      this.OPTION(() => this.CONSUME1(T.Comma));
      return items;
    });

    private readonly item = this.RULE(
      "item",
      (): DataItem =>
        this.either<DataItem>("item", () => [
          { ALT: (): DataItem => this.token(T.Question) },
          {
            ALT: (): DataItem => {
              this.CONSUME(T.Percent);
              return new DataList(undefined, 0, this.SUBRULE(this.list));
            },
          },
          {
            ALT: (): DataItem => {
              const size = this.token(T.Size);
              const items = this.SUBRULE(this.listOrItem);
              return this.ACTION(() => new DataList(undefined, wordOf(size).code, items));
            },
          },
          {
            ALT: (): DataItem => {
              const value = this.SUBRULE(this.expression);
              const repeated = this.OPTION(() => {
                this.CONSUME(T.Dup);
                return new DataList(value, 0, this.SUBRULE1(this.listOrItem));
              });
              return repeated ?? value;
            },
          },
        ]),
    );

    /** After a size or `dup`, a parenthesis opens a list and not an expression. */
    private readonly listOrItem = this.RULE("listOrItem", (): DataItem[] =>
      this.either("listOrItem", () => [
        { ALT: (): DataItem[] => this.SUBRULE(this.list) },
        { ALT: (): DataItem[] => [this.SUBRULE(this.item)] },
      ]),
    );

    private readonly list = this.RULE("list", (): DataItem[] => {
      this.CONSUME(T.LeftParen);
      const items = this.OPTION(() => this.SUBRULE(this.items)) ?? [];
      this.CONSUME(T.RightParen);
      return items;
    });

    private readonly expression = this.RULE("expression", (): Expression => {
      const value = this.SUBRULE(this.conditional);
      return this.OPTION(() => new Node(NodeKind.Wrt, this.token(T.Wrt), value, this.SUBRULE(this.unary))) ?? value;
    });

    private readonly conditional = this.RULE("conditional", (): Expression => {
      const condition = this.SUBRULE(this.binary);
      const choice = this.OPTION(() => {
        const operator = this.token(T.Question);
        const ifTrue = this.SUBRULE(this.conditional);
        this.CONSUME(T.Colon);
        return new Node(NodeKind.Conditional, operator, condition, ifTrue, this.SUBRULE1(this.conditional));
      });
      return choice ?? condition;
    });

    private readonly binary = this.RULE("binary", (): Expression => {
      const operands = [this.SUBRULE(this.unary)];
      const operators: Token[] = [];
      this.MANY(() => {
        operators.push(this.token(T.BinaryOperator));
        operands.push(this.SUBRULE1(this.unary));
      });
      return this.ACTION(() => groupByPrecedence(operands, operators));
    });

    private readonly unary = this.RULE(
      "unary",
      (): Expression =>
        this.either<Expression>("unary", () => [
          { ALT: (): Expression => this.token(T.Leaf) },
          { ALT: (): Expression => new Node(NodeKind.Unary, this.token(T.UnaryOperator), this.SUBRULE(this.unary)) },
          {
            ALT: (): Expression => {
              const node = new Node(NodeKind.Group, this.token(T.LeftParen), this.SUBRULE(this.expression));
              this.CONSUME(T.RightParen);
              return node;
            },
          },
          { ALT: (): Expression => new Node(NodeKind.Braced, new Token(Kind.Other, this.SUBRULE(this.braces)), END) },
        ]),
    );
  }

  return new NasmGrammar();
}

import { type Expression, type Line, trimmed } from "../../grammar/nasm/ast.js";
import { END } from "../../grammar/nasm/lexeme.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import { Problem } from "../diagnostics/problem.js";
import type { DirectiveArguments } from "../object/directives.js";
import type { ByteString } from "../primitives/bytes.js";
import type { Int } from "../primitives/integer.js";
import { isPowerOfTwo } from "../unit/arithmetic.js";
import { estimate } from "../unit/linear.js";
import type { Sym } from "../unit/symbol.js";
import type { Unit } from "../unit/unit.js";
import { isInt, type Value } from "../unit/value.js";
import type { Evaluator } from "./evaluator.js";
import type { InstructionLowering } from "./instructions.js";
import type { LabelScope } from "./scope.js";

/** The parts of the NASM front end that a directive's code can use. */
export interface DirectiveContext {
  readonly unit: Unit;
  readonly scope: LabelScope;
  readonly evaluator: Evaluator;
  readonly instructions: InstructionLowering;
  /** This and `parseExpression` take tokens that end with `END`, and throw a `Problem` for bad syntax. */
  parseLine(tokens: readonly Token[]): Line;
  parseExpression(tokens: readonly Token[], start: number): Expression;
  /** Emits the instruction or data of a parsed line. */
  emit(line: Line): void;
  /** Has the preprocessor run a line immediately. */
  execute(line: ByteString): void;
  /** Returns the tokens of a text, with its single-line macros expanded. */
  expand(text: ByteString): readonly Token[];
  /** Finds and reads a file for `incbin`. */
  readBinary(name: ByteString): Uint8Array;
  setDollarHex(enabled: boolean): void;
}

/** The tokens after a directive's name, or a part of them, with methods that read them in various forms. */
export class NasmArguments implements DirectiveArguments {
  constructor(
    private readonly context: DirectiveContext,
    /** The directive's name, in lower case. */
    readonly name: string,
    readonly tokens: readonly Token[],
  ) {}

  get text(): ByteString {
    let text = "";
    for (const token of this.tokens) text += token.text;
    return text;
  }

  get isEmpty(): boolean {
    return this.tokens.length === 0;
  }

  slice(start: number, end: number = this.tokens.length): NasmArguments {
    return new NasmArguments(this.context, this.name, trimmed(this.tokens, start, end));
  }

  /**
   * Makes arguments from text that the directive supplies itself. The source's macros apply to it, as they do in NASM.
   */
  implied(text: ByteString): NasmArguments {
    return new NasmArguments(this.context, this.name, this.context.expand(text));
  }

  /** Splits at each separator outside parentheses, into at most `most` parts. */
  split(separator: Kind = Kind.Comma, most: number = Number.POSITIVE_INFINITY): NasmArguments[] {
    const parts: NasmArguments[] = [];
    let [start, depth] = [0, 0];
    for (const [i, { kind }] of this.tokens.entries()) {
      depth += kind === Kind.LeftParen ? 1 : kind === Kind.RightParen ? -1 : 0;
      if (kind !== separator || depth > 0 || parts.length + 1 === most) continue;
      parts.push(this.slice(start, i));
      start = i + 1;
    }
    return [...parts, this.slice(start)];
  }

  /**
   * Splits the arguments of a directive that is a macro in NASM: each may be in braces, and a final comma is ignored.
   */
  parameters(most: number = Number.POSITIVE_INFINITY): NasmArguments[] {
    const parts = this.split(Kind.Comma, most);
    if (parts.length > 1 && parts[parts.length - 1].isEmpty) parts.pop();
    return parts.map((part) => {
      const isBraced = part.tokens[0]?.kind === Kind.LeftBrace && part.tokens.at(-1)?.kind === Kind.RightBrace;
      return isBraced ? part.slice(1, part.tokens.length - 1) : part;
    });
  }

  words(): NasmArguments[] {
    return this.split(Kind.Space);
  }

  line(): Line {
    return this.context.parseLine([...this.tokens, END]);
  }

  expression(): Expression {
    if (this.isEmpty) throw this.wrong("a value");
    return this.context.parseExpression([...this.tokens, END], 0);
  }

  value(): Value {
    return this.context.evaluator.value(this.expression());
  }

  /** Evaluates a number that must be known at this line. */
  number(): Int {
    return this.context.unit.assume(this.value(), `the argument of \`${this.name}\``);
  }

  /**
   * Evaluates a number that may be defined further down. It is then taken for 0, and the source is run again if wrong.
   */
  eventualNumber(): Int {
    const { unit } = this.context;
    const value = this.value();
    if (isInt(value) || estimate(value) !== undefined) return unit.assume(value, `the argument of \`${this.name}\``);
    unit.assumptions.push({ value, answer: 0, at: unit.at });
    return 0;
  }

  alignment(): number {
    const value = this.number();
    if (typeof value === "number" && value > 0 && isPowerOfTwo(value)) return value;
    if (typeof value !== "number") throw this.wrong("an alignment below 2^53");
    throw new Problem("not-power-of-two", `an alignment of ${value} is not a power of two`);
  }

  /** Returns the arguments' only token, which must be a name. */
  symbolName(): Token {
    if (this.tokens.length !== 1 || this.tokens[0].kind !== Kind.Name) throw this.wrong("a name");
    return this.tokens[0];
  }

  symbol(): Sym {
    const symbol = this.context.scope.find(this.symbolName());
    this.context.unit.symbols.use(symbol);
    return symbol;
  }

  expectNone(): void {
    if (!this.isEmpty) throw this.wrong("no argument");
  }

  wrong(wanted: string, help?: string): Problem {
    const found = this.isEmpty ? "" : `, not \`${this.text}\``;
    const focus = this.isEmpty ? ({ endOfLine: true } as const) : { text: this.tokens[0].text };
    return new Problem("bad-argument", `\`${this.name}\` takes ${wanted}${found}`, { focus: [focus], help });
  }
}

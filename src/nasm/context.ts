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
import type { Instructions } from "./instructions.js";
import type { Scope } from "./scope.js";

/** What directives can reach. */
export interface Context {
  readonly unit: Unit;
  readonly scope: Scope;
  readonly evaluator: Evaluator;
  readonly instructions: Instructions;
  /** The tokens end with an `End`. Both throw a `Problem` for bad syntax. */
  parseLine(tokens: readonly Token[]): Line;
  parseExpression(tokens: readonly Token[], start: number): Expression;
  /** Emits a line's statement, once. */
  emit(line: Line): void;
  /** Has the preprocessor run a line, here and now. */
  execute(line: ByteString): void;
  /** The tokens of a text, with its single-line macros expanded. */
  expand(text: ByteString): readonly Token[];
  /** The bytes of a file for `incbin`. */
  readBinary(name: ByteString): Uint8Array;
  setDollarHex(enabled: boolean): void;
}

/** A directive's arguments. */
export class Arguments implements DirectiveArguments {
  constructor(
    private readonly context: Context,
    /** The directive, as messages name it. */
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

  slice(start: number, end: number = this.tokens.length): Arguments {
    return new Arguments(this.context, this.name, trimmed(this.tokens, start, end));
  }

  /** Other arguments for the same directive, which it makes up itself. The source's macros apply to them too. */
  implied(text: ByteString): Arguments {
    return new Arguments(this.context, this.name, this.context.expand(text));
  }

  /** Splits at each separator outside parentheses, into at most `most` parts. */
  split(separator: Kind = Kind.Comma, most: number = Number.POSITIVE_INFINITY): Arguments[] {
    const parts: Arguments[] = [];
    let [start, depth] = [0, 0];
    for (const [i, { kind }] of this.tokens.entries()) {
      depth += kind === Kind.LeftParen ? 1 : kind === Kind.RightParen ? -1 : 0;
      if (kind !== separator || depth > 0 || parts.length + 1 === most) continue;
      parts.push(this.slice(start, i));
      start = i + 1;
    }
    return [...parts, this.slice(start)];
  }

  /** For a directive that is a macro in NASM: braces may enclose each parameter, and a comma may end them. */
  parameters(most: number = Number.POSITIVE_INFINITY): Arguments[] {
    const parts = this.split(Kind.Comma, most);
    if (parts.length > 1 && parts[parts.length - 1].isEmpty) parts.pop();
    return parts.map((part) => {
      const isBraced = part.tokens[0]?.kind === Kind.LeftBrace && part.tokens.at(-1)?.kind === Kind.RightBrace;
      return isBraced ? part.slice(1, part.tokens.length - 1) : part;
    });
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

  /** A number that is needed at once. */
  number(): Int {
    return this.context.unit.assume(this.value(), `the argument of \`${this.name}\``);
  }

  /** A number that may be defined further down; if it is not 0, the source is then read again. */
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

  /** The one name that the arguments are. */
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

import { EMPTY, type Expression, Kind, type Leaf, type Unary } from "../../grammar/gnu/ast.js";
import { Keyword, type Word } from "../../grammar/gnu/words.js";
import { Problem } from "../diagnostics/problem.js";
import { plural } from "../diagnostics/wording.js";
import type { ByteString } from "../primitives/bytes.js";
import type { Int } from "../primitives/integer.js";
import type { Sym } from "../unit/symbol.js";
import type { Value } from "../unit/value.js";
import type { CfiArguments } from "../unwind/directives.js";
import type { AssemblyState } from "./assembly-state.js";

export const kindOf = (expression: Expression): Kind | undefined =>
  typeof expression === "object" ? expression.kind : undefined;

/** The current statement's arguments. Each method returns one as a certain type, or throws a `Problem` if it is not. */
export class Arguments implements CfiArguments {
  /** The statement's first word, as written. */
  firstWord: ByteString = "";
  list: readonly Expression[] = [];
  /** The error from parsing the arguments, if it was put off until `expect` is called. */
  failure: unknown = undefined;

  constructor(private readonly state: AssemblyState) {}

  get count(): number {
    return this.list.length;
  }

  /** The whole text after the first word, for a directive of `Shape.Text`. */
  get text(): ByteString {
    return (this.list[0] as Leaf).text;
  }

  expect(least: number, most: number = least): void {
    const { failure } = this;
    this.failure = undefined;
    if (failure !== undefined) throw failure;
    if (this.count >= least && this.count <= most) return;
    const range = least === most ? least || "no" : most === Infinity ? `at least ${least}` : `${least} to ${most}`;
    const wanted = plural(most === Infinity ? least : most, "argument", range);
    throw new Problem("gnu-bad-argument", `\`${this.firstWord}\` takes ${wanted}, not ${this.count}`);
  }

  /** Makes the error for an argument that is not what the statement needs. */
  wrong(index: number, wanted: string, help?: string): Problem {
    const focus = index < this.count ? { operand: index } : { endOfLine: true as const };
    return new Problem("gnu-bad-argument", `\`${this.firstWord}\` needs ${wanted} here`, { focus: [focus], help });
  }

  at(index: number): Expression {
    return index < this.list.length ? this.list[index] : EMPTY;
  }

  has(index: number): boolean {
    return this.at(index) !== EMPTY;
  }

  isString(index: number): boolean {
    return kindOf(this.at(index)) === Kind.String;
  }

  string(index: number): ByteString {
    if (!this.isString(index)) throw this.wrong(index, "a string in double quotes");
    return (this.list[index] as Leaf).text;
  }

  /** The text of a name, however it is marked: `function`, `@function`, `%function` or `"function"`. */
  word(index: number): ByteString | undefined {
    const kind = kindOf(this.at(index));
    const isWord = kind === Kind.Name || kind === Kind.Tag || kind === Kind.Percent || kind === Kind.String;
    return isWord ? (this.list[index] as Leaf).text : undefined;
  }

  /** The standard name of a register argument, even if it is written as `st(1)` or by an alias from `.set`. */
  registerName(index: number): string | undefined {
    const expression = this.at(index);
    // Here a register needs no `%`, whatever `.intel_syntax` has said.
    if (typeof expression === "object" && expression.kind === Kind.Name) {
      return expression.keyword === Keyword.St ? "st0" : expression.register?.name;
    }
    return this.state.instructions.operands.register(expression)?.name;
  }

  name(index: number): Word {
    if (kindOf(this.at(index)) === Kind.Name) return this.list[index] as Word;
    if (!this.isString(index) || this.string(index) === "") throw this.wrong(index, "a symbol's name");
    return this.state.words.intern(this.string(index));
  }

  symbol(index: number): Sym {
    return this.state.scope.refer(this.name(index));
  }

  value(index: number): Value {
    if (!this.has(index)) throw this.wrong(index, "a value");
    return this.state.evaluator.plain(this.list[index]);
  }

  constant(index: number): Int {
    const expression = this.at(index);
    if (typeof expression !== "object") return expression;
    if (expression === EMPTY) throw this.wrong(index, "a number");
    return this.state.evaluator.constant(expression, this.firstWord);
  }

  /** A literal of more than 63 bits, with its sign. */
  wide(index: number): bigint | undefined {
    const isNegated = kindOf(this.at(index)) === Kind.Negate;
    const term = isNegated ? (this.at(index) as Unary).operand : this.at(index);
    return kindOf(term) === Kind.Wide ? BigInt((term as Leaf).text) * (isNegated ? -1n : 1n) : undefined;
  }

  /** The argument as a number in the range. If the argument is left out, `fallback` stands in for it. */
  number(index: number, lowest: number, highest: number, fallback?: number): number {
    if (fallback !== undefined && !this.has(index)) return fallback;
    const value = this.constant(index);
    if (value >= lowest && value <= highest) return Number(value);
    throw this.wrong(index, `a number from ${lowest} to ${highest}`);
  }
}

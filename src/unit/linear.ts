import { Problem } from "../diagnostics/problem.js";
import type { Modifier } from "../object/model.js";
import { add, type Int, multiply } from "../primitives/integer.js";
import { compute, isComparison, Operator } from "./arithmetic.js";
import type { Section } from "./section.js";
import { State, Sym } from "./symbol.js";
import { Choice, isInt, Modified, type Operation, symbolOf, type Value } from "./value.js";

/** A multiple of an address that only the linker knows: a section's start, or an extern. */
export interface Term {
  /** Identifies the unknown address. Terms with the same base are added together. */
  readonly base: unknown;
  readonly count: Int;
  /** The symbol that introduced the base into the expression, which a relocation will name. */
  readonly symbol: Sym;
}

/** A value as `offset + count × base + …`. Without terms it is a plain number. */
export class Linear {
  constructor(
    readonly offset: Int,
    readonly terms: readonly Term[],
    readonly modifier: Modifier | undefined = undefined,
  ) {}

  get isNumber(): boolean {
    return this.terms.length === 0 && this.modifier === undefined;
  }

  /** The symbol, if the value is one symbol's address plus a constant. */
  get target(): Sym | undefined {
    return this.terms.length === 1 && this.terms[0].count === 1 ? this.terms[0].symbol : undefined;
  }

  equals(other: Linear | undefined): boolean {
    return (
      other !== undefined &&
      this.offset === other.offset &&
      this.terms.length === other.terms.length &&
      this.terms.every(({ base, count }, i) => base === other.terms[i].base && count === other.terms[i].count)
    );
  }
}

const enum View {
  /** Only what no layout can change is used: a label counts from the fragment before it, and estimates are ignored. */
  Settled,
  Latest,
  /** Like `Latest`, but all undefined symbols count as one unknown base, so that the difference of two is 0. */
  Hopeful,
}

const UNKNOWN_BASE = {};
const unknown = (count: Int, symbol: Sym): Linear =>
  new Linear(0, count === 0 ? [] : [{ base: UNKNOWN_BASE, count, symbol }]);
/** Returns the coefficient of the unknown base. A value that has that base has no other terms. */
const unknowns = ({ terms }: Linear): Int =>
  terms.length === 1 && terms[0].base === UNKNOWN_BASE ? terms[0].count : 0;

const NO_TERMS: readonly Term[] = [];
export const constant = (value: Int): Linear => new Linear(value, NO_TERMS);
const address = (offset: Int, base: unknown, symbol: Sym): Linear => new Linear(offset, [{ base, count: 1, symbol }]);

/**
 * Returns the value in the latest layout, or undefined if it depends on an undefined symbol. Throws a `Problem` for
 * what cannot be computed, such as a label divided by two.
 */
export function evaluate(value: Value): Linear | undefined {
  return reduce(value, View.Latest);
}

/**
 * Like `evaluate`, for a layout that may still change: it returns undefined instead of throwing. The difference of two
 * undefined symbols is 0, as in NASM's first pass, so that such a displacement starts short.
 */
export function estimate(value: Value): Linear | undefined {
  try {
    const result = reduce(value, View.Hopeful);
    return result !== undefined && unknowns(result) === 0 ? result : undefined;
  } catch (error) {
    if (error instanceof Problem) return undefined;
    throw error;
  }
}

/** Reduces the value to an `Int` if no layout can change it, as with two labels that have no fragment between them. */
export function simplify(value: Value): Value {
  if (isInt(value) || symbolOf(value) !== undefined || value instanceof Modified) return value;
  const settled = reduce(value, View.Settled);
  return settled?.isNumber ? settled.offset : value;
}

function reduce(value: Value, view: View): Linear | undefined {
  if (isInt(value)) return constant(value);
  if (value instanceof Sym) return reduceSymbol(value, view);
  if (value instanceof Modified) {
    const operand = reduce(value.operand, view);
    return operand && new Linear(operand.offset, operand.terms, value.modifier);
  }
  if (value instanceof Choice) {
    const condition = reduce(value.condition, view);
    if (condition === undefined || !condition.isNumber) return condition && notNumber(condition, view);
    return reduce(condition.offset !== 0 ? value.ifTrue : value.ifFalse, view);
  }
  return reduceOperation(value, view);
}

function reduceSymbol(symbol: Sym, view: View): Linear | undefined {
  switch (symbol.state) {
    case State.Label:
      return view === View.Settled
        ? address(symbol.raw, symbol.anchor, symbol)
        : address(symbol.offset, (symbol.section as Section).key, symbol);
    case State.Constant:
      return constant(symbol.value);
    case State.Extern:
    case State.Common:
      return address(0, symbol, symbol);
    default:
      if (view === View.Settled) return undefined;
      return symbol.estimate ?? (view === View.Hopeful ? unknown(1, symbol) : undefined);
  }
}

function reduceOperation({ operator, left, right }: Operation, view: View): Linear | undefined {
  const a = reduce(left, view);
  const b = a && reduce(right, view);
  if (a === undefined || b === undefined) return undefined;
  if (a.isNumber && b.isNumber) return constant(compute(operator, a.offset, b.offset));
  if (operator === Operator.Add) return sum(a, b, 1);
  if (operator === Operator.Subtract) return sum(a, b, -1);
  if (operator === Operator.Multiply && a.isNumber) return sum(constant(0), b, a.offset);
  if (operator === Operator.Multiply && b.isNumber) return sum(constant(0), a, b.offset);
  if (operator === Operator.Offset) return view === View.Settled || unknowns(a) !== 0 ? undefined : constant(a.offset);
  if (isComparison(operator)) {
    const difference = sum(a, b, -1);
    if (difference.isNumber) return constant(compute(operator, difference.offset, 0));
    // Addresses in different sections are unequal, and have no order.
    const asksEquality = operator === Operator.Equal || operator === Operator.NotEqual;
    if (asksEquality && view !== View.Settled && unknowns(difference) === 0)
      return constant(operator === Operator.Equal ? 0 : 1);
  }
  return notNumber(a.isNumber ? b : a, view);
}

/** Returns `a + factor × b`. */
function sum(a: Linear, b: Linear, factor: Int): Linear {
  if (unknowns(a) !== 0 || unknowns(b) !== 0) {
    return unknown(add(unknowns(a), multiply(unknowns(b), factor)), (unknowns(a) !== 0 ? a : b).terms[0].symbol);
  }
  const offset = add(a.offset, multiply(b.offset, factor));
  const modifier = a.modifier ?? b.modifier;
  if (b.terms.length === 0) return new Linear(offset, a.terms, modifier);
  const terms = [...a.terms];
  for (const term of b.terms) {
    const at = terms.findIndex(({ base }) => base === term.base);
    const old = at < 0 ? undefined : terms.splice(at, 1)[0];
    const count = add(old?.count ?? 0, multiply(term.count, factor));
    const { symbol } = old !== undefined && old.count > 0 ? old : term;
    if (count !== 0) terms.push({ base: term.base, count, symbol });
  }
  return new Linear(offset, terms, modifier);
}

function notNumber(value: Linear, view: View): undefined {
  if (view !== View.Latest) return undefined;
  throw addressForNumber(value, "this operator");
}

/** Builds the error for an address where a number is needed. `user` names what needs it, such as "a count". */
export function addressForNumber(value: Linear, user: string): Problem {
  const symbol = value.terms[0]?.symbol;
  const name = symbol?.name || "$";
  return new Problem(
    "address-not-number",
    `${user} needs a number, but \`${name}\` is an address that only the linker knows`,
    {
      focus: [{ text: name }],
      help: symbol?.section && `for its offset in the section, write \`(${name} - $$)\``,
    },
  );
}

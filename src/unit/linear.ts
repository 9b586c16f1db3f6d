import { Problem } from "../diagnostics/problem.js";
import type { Modifier } from "../object/model.js";
import { add, type Int, multiply } from "../primitives/integer.js";
import { compute, isComparison, Operator } from "./arithmetic.js";
import type { Section } from "./section.js";
import { Sym, SymbolState } from "./symbol.js";
import { Choice, isInt, labelDistance, Modified, type Operation, symbolOf, type Value } from "./value.js";

/** A multiple of an address that only the linker knows: a section's start, or an extern. */
export interface Term {
  /** Identifies the unknown address. Terms with the same base are added together. */
  readonly base: unknown;
  readonly coefficient: Int;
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
    return this.terms.length === 1 && this.terms[0].coefficient === 1 ? this.terms[0].symbol : undefined;
  }

  equals(other: Linear | undefined): boolean {
    return (
      other !== undefined &&
      this.offset === other.offset &&
      this.terms.length === other.terms.length &&
      this.terms.every(
        ({ base, coefficient }, i) => base === other.terms[i].base && coefficient === other.terms[i].coefficient,
      )
    );
  }
}

const enum Precision {
  /** Only what no layout can change is used: a label counts from the fragment before it, and estimates are ignored. */
  Settled,
  Latest,
  /** Like `Latest`, but all undefined symbols count as one unknown base, so that the difference of two is 0. */
  Estimated,
}

const UNKNOWN_BASE = {};
const unknown = (coefficient: Int, symbol: Sym): Linear =>
  new Linear(0, coefficient === 0 ? [] : [{ base: UNKNOWN_BASE, coefficient, symbol }]);
/** Returns the coefficient of the unknown base. A value that has that base has no other terms. */
const unknowns = ({ terms }: Linear): Int =>
  terms.length === 1 && terms[0].base === UNKNOWN_BASE ? terms[0].coefficient : 0;

const NO_TERMS: readonly Term[] = [];
export const constant = (value: Int): Linear => new Linear(value, NO_TERMS);
const address = (offset: Int, base: unknown, symbol: Sym): Linear =>
  new Linear(offset, [{ base, coefficient: 1, symbol }]);

/**
 * Returns the value in the latest layout, or undefined if it depends on an undefined symbol. Throws a `Problem` for
 * what cannot be computed, such as a label divided by two.
 */
export function evaluate(value: Value): Linear | undefined {
  return reduce(value, Precision.Latest);
}

/**
 * Like `evaluate`, for a layout that may still change: it returns undefined instead of throwing. The difference of two
 * undefined symbols is 0, as in NASM's first pass, so that such a displacement starts short.
 */
export function estimate(value: Value): Linear | undefined {
  try {
    const result = reduce(value, Precision.Estimated);
    return result !== undefined && unknowns(result) === 0 ? result : undefined;
  } catch (error) {
    if (error instanceof Problem) return undefined;
    throw error;
  }
}

/** Reduces the value to an `Int` if no layout can change it, as with two labels that have no fragment between them. */
export function simplify(value: Value): Value {
  if (isInt(value) || symbolOf(value) !== undefined || value instanceof Modified) return value;
  const settled = reduce(value, Precision.Settled);
  return settled?.isNumber ? settled.offset : value;
}

function reduce(value: Value, view: Precision): Linear | undefined {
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
  // Symbol sizes and debug information are mostly distances between two labels, which have this fast path.
  const distance = view === Precision.Settled ? undefined : labelDistance(value);
  return distance === undefined ? reduceOperation(value, view) : constant(distance);
}

function reduceSymbol(symbol: Sym, view: Precision): Linear | undefined {
  switch (symbol.state) {
    case SymbolState.Label:
      return view === Precision.Settled
        ? address(symbol.settledOffset, symbol.anchor, symbol)
        : address(symbol.offset, (symbol.section as Section).key, symbol);
    case SymbolState.Constant:
      return constant(symbol.value);
    case SymbolState.Extern:
    case SymbolState.Common:
      return address(0, symbol, symbol);
    default:
      if (view === Precision.Settled) return undefined;
      return symbol.estimate ?? (view === Precision.Estimated ? unknown(1, symbol) : undefined);
  }
}

function reduceOperation({ operator, left, right }: Operation, view: Precision): Linear | undefined {
  const a = reduce(left, view);
  const b = a && reduce(right, view);
  if (a === undefined || b === undefined) return undefined;
  if (a.isNumber && b.isNumber) return constant(compute(operator, a.offset, b.offset));
  if (operator === Operator.Add) return sum(a, b, 1);
  if (operator === Operator.Subtract) return sum(a, b, -1);
  if (operator === Operator.Multiply && a.isNumber) return sum(constant(0), b, a.offset);
  if (operator === Operator.Multiply && b.isNumber) return sum(constant(0), a, b.offset);
  if (operator === Operator.Offset)
    return view === Precision.Settled || unknowns(a) !== 0 ? undefined : constant(a.offset);
  if (isComparison(operator)) {
    const difference = sum(a, b, -1);
    if (difference.isNumber) return constant(compute(operator, difference.offset, 0));
    // Addresses in different sections are unequal, and have no order.
    const asksEquality = operator === Operator.Equal || operator === Operator.NotEqual;
    if (asksEquality && view !== Precision.Settled && unknowns(difference) === 0)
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
    const coefficient = add(old?.coefficient ?? 0, multiply(term.coefficient, factor));
    const { symbol } = old !== undefined && old.coefficient > 0 ? old : term;
    if (coefficient !== 0) terms.push({ base: term.base, coefficient, symbol });
  }
  return new Linear(offset, terms, modifier);
}

function notNumber(value: Linear, view: Precision): undefined {
  if (view !== Precision.Latest) return undefined;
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

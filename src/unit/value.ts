import { Problem } from "../diagnostics/problem.js";
import type { Modifier } from "../object/model.js";
import { add, type Int, subtract } from "../primitives/integer.js";
import { compute, Operator } from "./arithmetic.js";
import { Sym, SymbolState } from "./symbol.js";

/** An expression's value. An `Int` is final; anything else waits for a definition, for layout or for the linker. */
export type Value = Int | Symbolic;
export type Symbolic = Sym | Operation | Choice | Modified;

export const isInt = (value: Value): value is Int => typeof value !== "object";
export const isLabel = (value: Value): value is Sym & { state: SymbolState.Label } =>
  value instanceof Sym && value.state === SymbolState.Label;

/** For a value of the form `label - label` within one section, the distance in the latest layout. */
export function labelDistance(value: Value): number | undefined {
  if (!(value instanceof Operation) || value.operator !== Operator.Subtract) return undefined;
  const { left, right } = value;
  return isLabel(left) && isLabel(right) && left.section === right.section ? left.offset - right.offset : undefined;
}

/** Evaluation recurses, so a tree's depth is bounded well within the stack. */
const MAX_DEPTH = 2000;

const depthOf = (value: Value): number => (isInt(value) || value instanceof Sym ? 0 : value.depth);

function depthAbove(a: Value, b: Value = 0, c: Value = 0): number {
  const depth = Math.max(depthOf(a), depthOf(b), depthOf(c));
  if (depth >= MAX_DEPTH) {
    throw new Problem("expression-too-deep", `an expression chains more than ${MAX_DEPTH} operations on addresses`, {
      help: "name its parts with `equ`",
    });
  }
  return depth + 1;
}

export class Operation {
  readonly depth: number;

  constructor(
    readonly operator: Operator,
    readonly left: Value,
    readonly right: Value,
  ) {
    this.depth = depthAbove(left, right);
  }
}

export class Choice {
  readonly depth: number;

  constructor(
    readonly condition: Symbolic,
    readonly ifTrue: Value,
    readonly ifFalse: Value,
  ) {
    this.depth = depthAbove(condition, ifTrue, ifFalse);
  }
}

/** A value with a modifier, such as `wrt ..got` or `@PLT`, which asks for a particular kind of relocation. */
export class Modified {
  readonly depth: number;

  constructor(
    readonly modifier: Modifier,
    readonly operand: Value,
  ) {
    this.depth = depthAbove(operand);
  }
}

/** Applies an operator, or builds a node if an operand is symbolic. Sums are normalised to `symbol + constant`. */
export function operate(operator: Operator, left: Value, right: Value): Value {
  if (isInt(right)) {
    if (isInt(left)) return compute(operator, left, right);
    if (operator === Operator.Add) return plus(left, right);
    if (operator === Operator.Subtract) return plus(left, subtract(0, right));
  } else if (operator === Operator.Add && isInt(left)) {
    return plus(right, left);
  }
  return new Operation(operator, left, right);
}

function plus(value: Symbolic, addend: Int): Value {
  if (addend === 0) return value;
  if (value instanceof Operation && value.operator === Operator.Add && isInt(value.right)) {
    return operate(Operator.Add, value.left, add(value.right, addend));
  }
  return new Operation(Operator.Add, value, addend);
}

/** Returns the symbol of a value of the form `symbol` or `symbol + constant`, and otherwise undefined. */
export function symbolOf(value: Value): Sym | undefined {
  if (value instanceof Sym) return value;
  if (!(value instanceof Operation) || value.operator !== Operator.Add) return undefined;
  return value.left instanceof Sym && isInt(value.right) ? value.left : undefined;
}

/** Returns the constant of a value for which `symbolOf` gives a symbol. */
export function addendOf(value: Value): Int {
  return value instanceof Operation ? (value.right as Int) : 0;
}

/** Whether the value is an address whatever layout does. */
export function isAddress(value: Symbolic): boolean {
  if (value instanceof Modified) return true;
  const state = symbolOf(value)?.state;
  return state === SymbolState.Label || state === SymbolState.Extern || state === SymbolState.Common;
}

/** Lists every symbol that the value names, from left to right. */
export function symbolsIn(value: Value, found: Sym[] = []): Sym[] {
  if (value instanceof Sym) found.push(value);
  else if (value instanceof Operation) symbolsIn(value.right, symbolsIn(value.left, found));
  else if (value instanceof Modified) symbolsIn(value.operand, found);
  else if (value instanceof Choice)
    for (const part of [value.condition, value.ifTrue, value.ifFalse]) symbolsIn(part, found);
  return found;
}

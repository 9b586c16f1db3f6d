import { Problem } from "../diagnostics/problem.js";
import { add, type Int, multiply, subtract, toInt, unsigned } from "../primitives/integer.js";

/** Operators on 64-bit integers. Those with one operand take it on the left and ignore the right. */
export const enum Operator {
  Add,
  Subtract,
  Multiply,
  Divide,
  SignedDivide,
  Modulo,
  SignedModulo,
  ShiftLeft,
  ShiftRight,
  SignedShiftRight,
  And,
  Or,
  Xor,
  /** The operators from here to `Compare` depend only on the sign of the difference, so they can compare two labels. */
  Equal,
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  Compare,
  LogicalAnd,
  LogicalOr,
  LogicalXor,
  FloorLog2,
  CeilingLog2,
  /** The logarithm to base 2, which is an error unless the operand is a power of two. */
  ExactLog2,
  /**
   * Drops the addresses that only the linker knows from the operand. For a label, this gives its offset in its section.
   */
  Offset,
}

export const isComparison = (operator: Operator): boolean => operator >= Operator.Equal && operator <= Operator.Compare;

export function compute(operator: Operator, a: Int, b: Int): Int {
  switch (operator) {
    case Operator.Add:
      return add(a, b);
    case Operator.Subtract:
      return subtract(a, b);
    case Operator.Multiply:
      return multiply(a, b);
    case Operator.Equal:
      return a === b ? 1 : 0;
    case Operator.NotEqual:
      return a !== b ? 1 : 0;
    case Operator.Less:
      return a < b ? 1 : 0;
    case Operator.LessEqual:
      return a <= b ? 1 : 0;
    case Operator.Greater:
      return a > b ? 1 : 0;
    case Operator.GreaterEqual:
      return a >= b ? 1 : 0;
    case Operator.Compare:
      return a < b ? -1 : a > b ? 1 : 0;
    case Operator.Offset:
      return a;
    case Operator.LogicalAnd:
      return a !== 0 && b !== 0 ? 1 : 0;
    case Operator.LogicalOr:
      return a !== 0 || b !== 0 ? 1 : 0;
    case Operator.LogicalXor:
      return (a !== 0) !== (b !== 0) ? 1 : 0;
    default:
      return typeof a === "number" && typeof b === "number" && (a | 0) === a && (b | 0) === b
        ? computeSmall(operator, a, b)
        : computeWide(operator, a, b);
  }
}

/** Avoids `bigint` for 32-bit operands, where JavaScript's own operators mostly give the right 64-bit result. */
function computeSmall(operator: Operator, a: number, b: number): Int {
  switch (operator) {
    case Operator.And:
      return a & b;
    case Operator.Or:
      return a | b;
    case Operator.Xor:
      return a ^ b;
    case Operator.Divide:
    case Operator.SignedDivide:
      if (a >= 0 && b > 0) return (a / b) | 0;
      break;
    case Operator.Modulo:
    case Operator.SignedModulo:
      if (a >= 0 && b > 0) return a % b;
      break;
    case Operator.ShiftLeft:
      if (b >= 0 && b < 31) return multiply(a, 1 << b);
      break;
    case Operator.ShiftRight:
      if (a >= 0 && b >= 0 && b < 32) return a >> b;
      break;
  }
  return computeWide(operator, a, b);
}

function computeWide(operator: Operator, a: Int, b: Int): Int {
  // As on the processor, a shift takes its count modulo 64.
  const count = BigInt(b) & 63n;
  switch (operator) {
    case Operator.And:
      return toInt(BigInt(a) & BigInt(b));
    case Operator.Or:
      return toInt(BigInt(a) | BigInt(b));
    case Operator.Xor:
      return toInt(BigInt(a) ^ BigInt(b));
    case Operator.ShiftLeft:
      return toInt(BigInt(a) << count);
    case Operator.ShiftRight:
      return toInt(unsigned(a) >> count);
    case Operator.SignedShiftRight:
      return toInt(BigInt(a) >> count);
    case Operator.Divide:
      return toInt(unsigned(a) / unsigned(divisor(b)));
    case Operator.SignedDivide:
      return toInt(BigInt(a) / BigInt(divisor(b)));
    case Operator.Modulo:
      return toInt(unsigned(a) % unsigned(divisor(b)));
    case Operator.SignedModulo:
      return toInt(BigInt(a) % BigInt(divisor(b)));
    default:
      return logarithm(operator, a);
  }
}

function divisor(value: Int): Int {
  if (value === 0) throw new Problem("division-by-zero", "division by zero");
  return value;
}

export function isPowerOfTwo(value: Int): boolean {
  return value !== 0 && compute(Operator.And, value, subtract(value, 1)) === 0;
}

function logarithm(operator: Operator, value: Int): number {
  const floor = unsigned(value).toString(2).length - 1;
  if (isPowerOfTwo(value)) return floor;
  if (operator === Operator.ExactLog2) throw new Problem("not-power-of-two", `${value} is not a power of two`);
  return operator === Operator.CeilingLog2 && value !== 0 ? floor + 1 : floor;
}

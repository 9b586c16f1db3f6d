import { type Expression, type Node, NodeKind } from "../../grammar/nasm/ast.js";
import { Kind, Token } from "../../grammar/nasm/token.js";
import { Role } from "../../grammar/nasm/words.js";
import { Problem } from "../diagnostics/problem.js";
import { nearest } from "../diagnostics/suggest.js";
import { didYouMean } from "../diagnostics/wording.js";
import { wordOf } from "../lexicon/nasm.js";
import type { Modifier } from "../object/model.js";
import { compute, isComparison, isPowerOfTwo, Operator } from "../unit/arithmetic.js";
import { estimate, simplify } from "../unit/linear.js";
import type { Unit } from "../unit/unit.js";
import { Choice, isInt, Modified, Operation, operate, type Symbolic, symbolsIn, type Value } from "../unit/value.js";
import { defaultFlags } from "./decorators.js";
import { asString, Literals, stringValue } from "./literals.js";
import { badNumber, misplacedFloat } from "./mistakes/tokens.js";
import { RegisterTerms } from "./register-terms.js";
import type { NameResolver } from "./scope.js";

const OPERATORS = new Uint8Array(256);
for (const [kind, operator] of [
  [Kind.OrOr, Operator.LogicalOr],
  [Kind.XorXor, Operator.LogicalXor],
  [Kind.AndAnd, Operator.LogicalAnd],
  [Kind.Equal, Operator.Equal],
  [Kind.NotEqual, Operator.NotEqual],
  [Kind.Less, Operator.Less],
  [Kind.LessEqual, Operator.LessEqual],
  [Kind.Greater, Operator.Greater],
  [Kind.GreaterEqual, Operator.GreaterEqual],
  [Kind.Compare, Operator.Compare],
  [Kind.Or, Operator.Or],
  [Kind.Xor, Operator.Xor],
  [Kind.And, Operator.And],
  [Kind.ShiftLeft, Operator.ShiftLeft],
  [Kind.ShiftRight, Operator.ShiftRight],
  [Kind.SignedShiftRight, Operator.SignedShiftRight],
  [Kind.Plus, Operator.Add],
  [Kind.Minus, Operator.Subtract],
  [Kind.Star, Operator.Multiply],
  [Kind.Slash, Operator.Divide],
  [Kind.SignedSlash, Operator.SignedDivide],
  [Kind.Percent, Operator.Modulo],
  [Kind.SignedPercent, Operator.SignedModulo],
]) {
  OPERATORS[kind] = operator;
}

const isBinary = (expression: Expression): expression is Node & { type: NodeKind.Binary } =>
  !(expression instanceof Token) && expression.type === NodeKind.Binary;

/** Turns expressions into values. Registers take part as in algebra, and are gathered in `terms`. */
export class Evaluator {
  readonly terms = new RegisterTerms();
  readonly literals: Literals;
  /**
   * Whether the last subexpression has no constant term, like `rax*4`. Adding two that have one sets `terms.summed`.
   */
  private hasNoConstant = false;
  private inAddress = false;
  private lineStart: Value | undefined = undefined;

  constructor(
    private readonly unit: Unit,
    readonly environment: NameResolver,
  ) {
    this.literals = new Literals(unit);
  }

  /** Starts a new line. `here` overrides the value of `$`. */
  beginLine(here: Value | undefined = undefined): void {
    this.lineStart = here;
  }

  /**
   * Returns `$`. Its value is fixed by the first call, so a line that emits in pieces must call this before it starts.
   */
  here(): Value {
    this.lineStart ??= this.unit.here();
    return this.lineStart;
  }

  /** Evaluates an expression in which registers are not allowed. */
  value(expression: Expression): Value {
    const value = this.withRegisters(expression, false);
    if (this.terms.count > 0) throw this.terms.misplaced(0, "a number is needed here");
    return value;
  }

  /** Evaluates an expression, leaves its registers in `terms`, and returns the rest. */
  withRegisters(expression: Expression, inAddress: boolean): Value {
    const { terms } = this;
    terms.clear();
    this.inAddress = inAddress;
    const value = this.visit(expression);
    if (terms.count > 1 || (terms.count === 1 && terms.scales[0] === 0)) terms.merge(0);
    return isInt(value) ? value : simplify(value);
  }

  private visit(expression: Expression): Value {
    if (expression instanceof Token) return this.leaf(expression);
    switch (expression.type) {
      case NodeKind.Binary:
        return this.binary(expression);
      case NodeKind.Group:
        return this.visit(expression.left);
      case NodeKind.Unary:
        return this.unary(expression);
      case NodeKind.Conditional:
        return this.conditional(expression);
      case NodeKind.Wrt:
        return withModifier(this.visit(expression.left), modifierOf(expression.right, this.unit.format.wrtNames));
      default:
        this.hasNoConstant = false;
        return defaultFlags(expression.operator.text);
    }
  }

  private leaf(token: Token): Value {
    this.hasNoConstant = false;
    switch (token.kind) {
      case Kind.Number:
        if (token.value === undefined) throw badNumber(token);
        return token.value as Value;
      case Kind.Name: {
        const { register, role } = wordOf(token);
        if (role === Role.SpecialFloat) throw misplacedFloat(token);
        if (register === undefined) return this.environment.valueOf(token);
        this.terms.add(register);
        this.hasNoConstant = true;
        return 0;
      }
      case Kind.String:
        return this.literals.character(stringValue(token));
      case Kind.Here:
        return this.here();
      case Kind.SectionStart:
        return this.unit.sectionStart();
      default:
        throw misplacedFloat(token);
    }
  }

  /** A sum of many thousand terms is a tree that leans to the left, and a loop goes down that side to spare the stack. */
  private binary(node: Node): Value {
    const first = this.terms.count;
    if (!isBinary(node.left)) return this.applyOperator(node, this.visit(node.left), first);
    const chain: Node[] = [];
    let leftmost: Expression = node;
    for (; isBinary(leftmost); leftmost = leftmost.left) chain.push(leftmost);
    let value = this.visit(leftmost);
    for (let i = chain.length - 1; i >= 0; i--) value = this.applyOperator(chain[i], value, first);
    return value;
  }

  /** `left` is the value of the node's left side, whose registers are the terms from `first` on. */
  private applyOperator(node: Node, left: Value, first: number): Value {
    const { terms } = this;
    const operator: Operator = OPERATORS[node.operator.kind];
    const leftHasNoConstant = this.hasNoConstant;
    const middle = terms.count;
    const right = this.visit(node.right);
    if (operator === Operator.Add || operator === Operator.Subtract) {
      if (operator === Operator.Subtract) terms.scale(middle, -1);
      const sum = operate(operator, left, right);
      if (leftHasNoConstant || this.hasNoConstant) this.hasNoConstant &&= leftHasNoConstant;
      else if (this.inAddress) this.noteSum(sum);
      return sum;
    }
    if (terms.count > first) return this.binaryOnRegisters(node, left, leftHasNoConstant, right, first, middle);
    // NASM compares by subtracting, so a comparison affects the choice of base register as a sum does.
    if (this.inAddress && isComparison(operator) && !leftHasNoConstant && !this.hasNoConstant) {
      this.noteSum(operate(Operator.Subtract, left, right));
    }
    this.hasNoConstant &&= operator === Operator.Multiply;
    return operate(operator, left, right);
  }

  private noteSum(sum: Value): void {
    this.hasNoConstant = isInt(sum) ? sum === 0 : !this.guessNonZero(sum);
    if (!this.hasNoConstant) this.terms.summed = true;
  }

  /** Guesses whether a sum with symbols has a non-zero constant term, and records the guess for layout to check. */
  private guessNonZero(sum: Symbolic): boolean {
    const isNonZero = estimate(sum)?.offset !== 0 || symbolsIn(sum).some(({ isKnown }) => !isKnown);
    const value = new Operation(Operator.NotEqual, new Operation(Operator.Offset, sum, 0), 0);
    this.terms.guesses.push({ value, answer: Number(isNonZero), at: this.unit.at });
    return isNonZero;
  }

  private binaryOnRegisters(
    node: Node,
    left: Value,
    leftHasNoConstant: boolean,
    right: Value,
    first: number,
    middle: number,
  ): Value {
    const { terms } = this;
    const operator: Operator = OPERATORS[node.operator.kind];
    if (operator === Operator.Multiply) {
      const onLeft = middle > first;
      if (onLeft && terms.count > middle) throw terms.misplaced(middle, "cannot multiply another");
      const factor = this.unit.assume(onLeft ? right : left, "a scale");
      terms.scale(first, Number(factor));
      terms.firstIsScaled ||= first === 0;
      if (onLeft) this.hasNoConstant = leftHasNoConstant;
      return operate(operator, onLeft ? left : right, factor);
    }
    const help = operator === Operator.ShiftLeft ? "scale an index with `*`, as in `[rax*4]`" : undefined;
    if (operator !== Operator.Equal && operator !== Operator.NotEqual) {
      throw terms.misplaced(first, `\`${node.operator.text}\` needs numbers`, help);
    }
    terms.scale(middle, -1);
    terms.merge(first);
    const differ = terms.count > first;
    terms.count = first;
    this.hasNoConstant = false;
    return differ ? compute(operator, 0, 1) : operate(operator, left, right);
  }

  private unary(node: Node): Value {
    const { operator } = node;
    if (operator.kind === Kind.Plus) return this.visit(node.left);
    if (operator.kind === Kind.Minus) {
      const first = this.terms.count;
      const operand = this.visit(node.left);
      this.terms.scale(first, -1);
      return operate(Operator.Subtract, 0, operand);
    }
    if (operator.kind === Kind.Tilde) return operate(Operator.Xor, this.number(node.left, operator), -1);
    if (operator.kind === Kind.Bang)
      return operate(Operator.Equal, operate(Operator.Or, this.number(node.left, operator), 0), 0);
    return this.call(node);
  }

  private number(expression: Expression, operator: Token): Value {
    const first = this.terms.count;
    const value = this.visit(expression);
    if (this.terms.count > first) throw this.terms.misplaced(first, `\`${operator.text}\` needs a number`);
    this.hasNoConstant = false;
    return value;
  }

  private call(node: Node): Value {
    const { operator, left } = node;
    const { name } = wordOf(operator);
    this.hasNoConstant = false;
    if (name.includes("float")) return this.literals.floatOperator(operator, left);
    if (name.includes("utf")) return this.literals.character(asString(node) as string);
    if (name === "seg") {
      throw new Problem("no-segments", `${this.unit.format.name} has no segment bases for \`seg\` to give`, {
        focus: [{ text: operator.text }],
      });
    }
    const value = this.number(left, operator);
    if (name === "__?ilog2w?__" && isInt(value) && !isPowerOfTwo(value)) {
      this.unit.reporter.report("inexact-logarithm", this.unit.at, `${value} is not a power of two`);
    }
    const exact = name === "__?ilog2e?__";
    return operate(
      exact ? Operator.ExactLog2 : name === "__?ilog2c?__" ? Operator.CeilingLog2 : Operator.FloorLog2,
      value,
      0,
    );
  }

  private conditional({ operator, left, right, last }: Node): Value {
    const condition = simplify(this.number(left, operator));
    if (isInt(condition)) return this.visit(condition !== 0 ? right : last);
    return new Choice(condition, this.number(right, operator), this.number(last, operator));
  }
}

/** Applies a `wrt`. Macros put `wrt ..sym` or `wrt ..plt` even on addresses such as `[rbx+8]`, where it is dropped. */
function withModifier(value: Value, modifier: Modifier): Value {
  return (modifier === "sym" || modifier === "plt") && isInt(simplify(value)) ? value : new Modified(modifier, value);
}

function modifierOf(base: Expression, wrtNames: ReadonlyMap<string, Modifier>): Modifier {
  const text = base instanceof Token ? base.text : "";
  const modifier = wrtNames.get(text);
  if (modifier !== undefined) return modifier;
  const names = [...wrtNames.keys()];
  const guess = nearest(text, names);
  throw new Problem("bad-wrt", `\`wrt\` takes one of ${names.join(" ")}`, {
    focus: [{ text }],
    help: helpForElfName(text, names) ?? didYouMean(guess),
  });
}

/** What stands for ELF's commonest names in a source that is ported to Windows or macOS. */
function helpForElfName(name: string, known: readonly string[]): string | undefined {
  if (name === "..plt") return "only ELF needs `wrt ..plt`: leave it out, and call the function directly";
  return name === "..got" && known.includes("..gotpcrel") ? "write `wrt ..gotpcrel`" : undefined;
}

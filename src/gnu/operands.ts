import { type Binary, type Expression, Infix, Kind, type Qualified } from "../../grammar/gnu/ast.js";
import { FAR, Keyword, NEAR, type Word } from "../../grammar/gnu/words.js";
import { Problem } from "../diagnostics/problem.js";
import { Operator } from "../unit/arithmetic.js";
import { SymbolState } from "../unit/symbol.js";
import { isInt, operate, type Symbolic, symbolOf, type Value } from "../unit/value.js";
import { type Operand, OperandFlag, OperandKind, ValueKind } from "../x86/instruction.js";
import { findRegister, type Register, RegisterClass } from "../x86/registers.js";
import { kindOf } from "./arguments.js";
import type { AssemblyState } from "./assembly-state.js";
import { checkIndex, difference, misplacedRegister } from "./evaluator.js";

export const badOperand = (index: number, message: string, help?: string): Problem =>
  new Problem("gnu-bad-operand", message, { focus: [{ operand: index }], help });

/**
 * Reads one operand's expression. The registers, the segment and the keywords are taken out of it, wherever
 * they stand, and what remains is the immediate or the displacement.
 */
export class OperandReader {
  /** This is 8 if the last operand was based on `rip`, 4 for `eip`, and otherwise 0. */
  ripSize = 0;
  private operand!: Operand<Symbolic>;
  private index = 0;
  private bracketDepth = 0;
  private hasBrackets = false;
  private hasOffset = false;
  private hasSegment = false;
  /** The word that gave the base register, if a symbol may have that name too. */
  private ambiguousBase: Word | undefined = undefined;

  constructor(private readonly state: AssemblyState) {}

  /** The register that the expression is, if it is one. */
  register(expression: Expression): Register | undefined {
    if (typeof expression !== "object") return undefined;
    if (expression.kind === Kind.Name) {
      const register = expression.keyword === Keyword.St ? findRegister("st0") : expression.register;
      if (register === undefined) return undefined;
      const { syntax, scope } = this.state;
      const isPlain = syntax !== "prefix" && !scope.registerNames.isAlsoSymbolName(register);
      return isPlain ? register : this.registerOrSymbol(expression, register);
    }
    if (expression.kind === Kind.Percent) {
      const word = this.state.words.intern(expression.text);
      return word.keyword === Keyword.St ? findRegister("st0") : word.register;
    }
    if (expression.kind !== Kind.Stack) return undefined;
    const register = findRegister(`st${this.state.evaluator.constant(expression.operand, "st()")}`);
    if (register === undefined) throw new Problem("gnu-bad-operand", "the x87's registers are `st(0)` to `st(7)`");
    return register;
  }

  private registerOrSymbol(word: Word, register: Register): Register | undefined {
    const { syntax, scope } = this.state;
    this.state.evaluator.namesLookedUp++;
    const { registerNames } = scope;
    if (registerNames.mayBeSymbol(word))
      return syntax === "prefix" || registerNames.isSymbolHere(word) ? undefined : register;
    if (syntax !== "prefix") return register;
    if (word.symbol !== undefined) return undefined;
    // `.set` may have made this word a name for the register.
    if (word.keyword !== Keyword.St && word.text.toLowerCase() !== register.name) return register;
    throw new Problem("gnu-bad-operand", `\`${word.text}\` is a symbol here, since registers need a \`%\``, {
      focus: [{ text: word.text }],
      help: "write `.intel_syntax noprefix`",
    });
  }

  /** Fills in an operand that is no register. For a branch, a plain symbol is the target, not memory. */
  read(expression: Expression, operand: Operand<Symbolic>, index: number, isBranch: boolean): void {
    const { evaluator } = this.state;
    this.operand = operand;
    this.index = index;
    this.bracketDepth = this.ripSize = 0;
    this.hasBrackets = this.hasOffset = this.hasSegment = false;
    evaluator.modifier = undefined;
    this.ambiguousBase = undefined;
    let value = this.walk(expression, 1);
    if (this.ripSize !== 0 && this.ambiguousBase !== undefined) {
      // No register can be added to `rip`, so in `[rip + r20]` the name is a symbol's.
      value = operate(Operator.Add, evaluator.symbolic(this.ambiguousBase), value);
      operand.register = undefined;
    }
    if (this.isMemory(expression, value, isBranch)) {
      operand.kind = OperandKind.Memory;
      operand.flags |= OperandFlag.Exact | this.addressing(value);
    } else {
      operand.segment = undefined;
    }
    if (evaluator.modifier !== undefined) value = evaluator.modified(value, this.ripSize !== 0);
    if (isInt(value)) {
      operand.value = value;
    } else {
      // GNU as gives whatever is not known at this line the widest field.
      operand.symbolic = value;
      operand.valueKind = ValueKind.Address;
    }
  }

  private addressing(value: Value): number {
    if (this.ripSize === 0) return OperandFlag.Abs;
    if (this.operand.register !== undefined || this.operand.index !== undefined) {
      throw badOperand(
        this.index,
        "an address based on `rip` can have no other register",
        "`lea` it into a register first",
      );
    }
    return isInt(value) ? OperandFlag.Rel | OperandFlag.RawRip : OperandFlag.Rel;
  }

  private isMemory(expression: Expression, value: Value, isBranch: boolean): boolean {
    const { operand } = this;
    const hasRegister = operand.register !== undefined || operand.index !== undefined || this.ripSize !== 0;
    if (hasRegister && this.hasOffset)
      throw badOperand(this.index, "`offset` gives an immediate, which can have no register", "use `lea`");
    if (hasRegister || this.hasOffset) return hasRegister;
    if (this.hasSegment || (this.hasBrackets && endsWithBracket(expression))) return true;
    const symbol = isBranch ? undefined : symbolOf(value);
    if (this.hasBrackets && symbol === undefined) {
      throw badOperand(
        this.index,
        "GNU as takes this for an immediate, in spite of its brackets",
        "put the whole address inside them",
      );
    }
    if (operand.size === FAR) throw badOperand(this.index, "a far target needs its segment", "write `segment:offset`");
    if (operand.size !== 0 && operand.size !== NEAR) return isBranch || !isInt(value);
    if (symbol === undefined) return false;
    if (symbol.state === SymbolState.Equate && symbolOf(symbol.definition as Value) === undefined)
      return this.hasBrackets;
    if (symbol.state !== SymbolState.Label && !this.hasBrackets) this.state.scope.noteTakenForAddress(symbol);
    return true;
  }

  /**
   * Moves the registers of an expression into the operand, and returns the value of the rest. `scale` is the factor of
   * any register found here. It is 0 where none is allowed, and negated if it was written with `*`.
   */
  private walk(expression: Expression, scale: number): Value {
    if (typeof expression !== "object") return expression;
    switch (expression.kind) {
      case Kind.Binary:
        return this.binary(expression, scale);
      case Kind.Bracket: {
        this.hasBrackets = true;
        this.bracketDepth++;
        const value = this.walk(expression.operand, scale);
        this.bracketDepth--;
        return value;
      }
      case Kind.Pointer:
      case Kind.Broadcast:
        this.takeSize(expression);
        return this.walk(expression.operand, scale);
      case Kind.Offset:
        this.hasOffset = true;
        return this.walk(expression.operand, scale);
      // GNU as ignores `short`, and chooses the jump's size itself.
      case Kind.Short:
        return this.walk(expression.operand, scale);
      default:
        return this.takeRegister(expression, scale) ? 0 : this.state.evaluator.part(expression);
    }
  }

  private takeSize({ kind, word }: Qualified): void {
    const { operand } = this;
    if (operand.size !== 0 && operand.size !== word.detail) throw badOperand(this.index, "this operand has two sizes");
    operand.size = word.detail;
    if (kind === Kind.Broadcast) operand.broadcast = -1;
  }

  private binary(expression: Binary, scale: number): Value {
    const { operator, left, right } = expression;
    if (operator === Infix.Index) checkIndex(left, right);
    if (operator === Infix.Add || operator === Infix.Index) {
      return operate(Operator.Add, this.walk(left, scale), this.walk(right, scale));
    }
    if (operator === Infix.Subtract) return difference(this.walk(left, scale), this.walk(right, 0));
    if (operator === Infix.Multiply) return this.product(left, right, scale);
    if (operator !== Infix.Colon) return this.state.evaluator.part(expression);
    const segment = this.register(left);
    const isFlat = kindOf(left) === Kind.Name && (left as Word).keyword === Keyword.Flat;
    if (segment?.class !== RegisterClass.Segment && !isFlat)
      throw badOperand(this.index, "only a segment register can stand before this `:`");
    if (this.operand.segment !== undefined) throw badOperand(this.index, "this operand has two segments");
    this.operand.segment = segment;
    this.hasSegment = true;
    return this.walk(right, scale);
  }

  private product(left: Expression, right: Expression, scale: number): Value {
    const isLeftScaled = typeof right !== "object" || this.holdsRegister(left);
    const factor = this.walk(isLeftScaled ? right : left, 0);
    const scaled = typeof factor === "number" && factor > 0 ? -Math.abs(scale) * factor : 0;
    return operate(Operator.Multiply, this.walk(isLeftScaled ? left : right, scaled), factor);
  }

  private holdsRegister(expression: Expression): boolean {
    if (kindOf(expression) !== Kind.Binary) return this.register(expression) !== undefined;
    return this.holdsRegister((expression as Binary).right) || this.holdsRegister((expression as Binary).left);
  }

  private takeRegister(expression: Exclude<Expression, number | bigint>, scale: number): boolean {
    const register = this.register(expression);
    if (register === undefined) return this.takeRip(expression, scale);
    const mayBeSymbol = expression.kind === Kind.Name && this.state.scope.registerNames.mayBeSymbol(expression);
    const isMisplaced = this.bracketDepth === 0 || scale === 0;
    if (mayBeSymbol && (isMisplaced || register.size < 4 || register.class === RegisterClass.Test)) return false;
    if (isMisplaced) throw misplacedRegister(register.name);
    const { operand } = this;
    if (scale === 1 && operand.register === undefined) {
      operand.register = register;
      if (mayBeSymbol) this.ambiguousBase = expression;
    } else if (operand.index === undefined) {
      operand.index = register;
      operand.scale = Math.abs(scale);
      if (operand.scale > 8 || operand.scale & (operand.scale - 1)) {
        throw badOperand(this.index, `a scale must be 1, 2, 4 or 8, not ${operand.scale}`);
      }
    } else if (mayBeSymbol) {
      return false;
    } else {
      throw badOperand(this.index, "an address has at most a base register and one scaled register");
    }
    this.state.scope.registerNames.noteUse(expression, register, scale === 1);
    return true;
  }

  private takeRip(expression: Exclude<Expression, number | bigint>, scale: number): boolean {
    const word = expression.kind === Kind.Percent ? this.state.words.intern(expression.text) : expression;
    if (word.kind !== Kind.Name || word.keyword !== Keyword.Rip) return false;
    if (this.bracketDepth === 0 || scale !== 1 || this.ripSize !== 0) throw misplacedRegister(word.text);
    if (this.state.unit.code.encoder.bits !== 64)
      throw badOperand(this.index, `only 64-bit code can address from \`${word.text}\``);
    this.ripSize = word.detail;
    return true;
  }
}

function endsWithBracket(expression: Expression): boolean {
  let last = expression;
  while (typeof last === "object" && last.kind !== Kind.Bracket && !("text" in last)) {
    last = last.kind === Kind.Binary ? last.right : last.operand;
  }
  return kindOf(last) === Kind.Bracket;
}

import { type Binary, type Expression, Infix, Kind, type Leaf, type Qualified } from "../../grammar/gnu/ast.js";
import { missingPtr } from "../../grammar/gnu/syntax-errors.js";
import { Keyword, type Word } from "../../grammar/gnu/words.js";
import { Problem } from "../diagnostics/problem.js";
import { nearest } from "../diagnostics/suggest.js";
import { didYouMean } from "../diagnostics/wording.js";
import { type Modifier, SymbolType } from "../object/model.js";
import { type Int, toInt } from "../primitives/integer.js";
import { Operator } from "../unit/arithmetic.js";
import { simplify } from "../unit/linear.js";
import { Sym, SymbolState } from "../unit/symbol.js";
import type { Unit } from "../unit/unit.js";
import { isInt, Modified, Operation, operate, symbolOf, symbolsIn, type Value } from "../unit/value.js";
import type { Scope } from "./scope.js";

const COMMON_SUFFIXES = "plt got gotoff size tlsgd tlsdesc tlscall gottpoff tpoff dtpoff";
const SUFFIXES_64 = `${COMMON_SUFFIXES} gotpcrel gotplt pltoff tlsld`.split(" ") as Modifier[];
const SUFFIXES_32 = `${COMMON_SUFFIXES} tlsldm ntpoff gotntpoff indntpoff`.split(" ") as Modifier[];

export const GOT_NAME = "_GLOBAL_OFFSET_TABLE_";

/** How deeply `.eqv` definitions may nest, and how many parts of equates one evaluation may visit. */
const MAX_FORMULA_DEPTH = 4;
const MAX_RESOLVED = 1000;

function operatorOf(infix: Infix): Operator {
  // biome-ignore format: a table
  switch (infix) {
    case Infix.Add: case Infix.Index: return Operator.Add;
    case Infix.Subtract: return Operator.Subtract;
    case Infix.Multiply: return Operator.Multiply;
    case Infix.Divide: return Operator.SignedDivide;
    case Infix.Modulo: return Operator.SignedModulo;
    case Infix.ShiftLeft: return Operator.ShiftLeft;
    case Infix.ShiftRight: return Operator.ShiftRight;
    case Infix.And: return Operator.And;
    case Infix.Xor: return Operator.Xor;
    case Infix.Equal: return Operator.Equal;
    case Infix.NotEqual: return Operator.NotEqual;
    case Infix.Less: return Operator.Less;
    case Infix.LessEqual: return Operator.LessEqual;
    case Infix.Greater: return Operator.Greater;
    case Infix.GreaterEqual: return Operator.GreaterEqual;
    case Infix.LogicalAnd: return Operator.LogicalAnd;
    case Infix.LogicalOr: return Operator.LogicalOr;
    default: return Operator.Or;
  }
}

/** Subtracts, at once for two labels with only settled bytes between them. */
export function difference(left: Value, right: Value): Value {
  // The linker chooses an indirect function's address.
  if (symbolOf(left)?.type === SymbolType.IndirectFunction) return operate(Operator.Subtract, left, right);
  if (left instanceof Sym && right instanceof Sym && left.anchor === right.anchor && left.state === SymbolState.Label) {
    return left.settledOffset - right.settledOffset;
  }
  const value = operate(Operator.Subtract, left, right);
  return isInt(right) || (left instanceof Sym && right instanceof Sym) ? value : simplify(value);
}

/** Turns expressions into the unit's values. */
export class Evaluator {
  /**
   * The relocation that a suffix such as `@PLT` asked for. Wherever it is written, it applies to the whole expression.
   */
  modifier: Modifier | undefined = undefined;
  /** Counts the names that were looked up, so that a caller can tell whether a line had only literals. */
  namesLookedUp = 0;
  private formulaDepth = 0;
  private resolved = 0;

  constructor(
    private readonly unit: Unit,
    private readonly scope: Scope,
  ) {}

  /** Evaluates a whole expression, which may have a suffix that asks for a special relocation. */
  relocatable(expression: Expression): Value {
    if (typeof expression !== "object") return expression;
    this.modifier = undefined;
    const value = this.part(expression);
    return this.modifier === undefined ? value : this.modified(value, false);
  }

  /** Evaluates a whole expression, and refuses a relocation suffix. */
  plain(expression: Expression): Value {
    const value = this.relocatable(expression);
    if (value instanceof Modified) throw new Problem("gnu-bad-suffix", `\`@${value.modifier}\` has no meaning here`);
    return value;
  }

  /** Evaluates an expression that must be a number at this line. `user` names the directive, for the message. */
  constant(expression: Expression, user: string): Int {
    const value = this.settled(this.plain(expression));
    if (isInt(value)) return value;
    const unknown = symbolsIn(value).find((symbol) => symbol.state === SymbolState.Undefined);
    const name = unknown?.name ?? symbolOf(value)?.name;
    const why = unknown ? "is not defined yet" : "is an address";
    // The symbol is marked unused, so that it is not reported again as undefined.
    if (unknown !== undefined) unknown.used = false;
    const reason = name ? `\`${name}\` ${why}` : "this one depends on the size of jumps or padding";
    throw new Problem("gnu-not-constant", `\`${user}\` needs a number that is known at this line, but ${reason}`, {
      focus: name ? [{ text: name }] : undefined,
    });
  }

  /** The value as a number, if the definitions so far make it one. */
  settled(value: Value): Value {
    if (isInt(value)) return value;
    this.resolved = 0;
    const now = simplify(this.withDefinitions(value));
    return isInt(now) ? now : value;
  }

  private withDefinitions(value: Value): Value {
    if (this.resolved++ > MAX_RESOLVED) return value;
    if (value instanceof Operation) {
      return operate(value.operator, this.withDefinitions(value.left), this.withDefinitions(value.right));
    }
    if (!(value instanceof Sym)) return value;
    if (value.state === SymbolState.Constant) return value.value;
    return value.state === SymbolState.Equate ? this.withDefinitions(value.definition as Value) : value;
  }

  /** Wraps a value in the relocation that its expression's suffix asked for. */
  modified(value: Value, fromRip: boolean): Value {
    const modifier = this.modifier as Modifier;
    if (isInt(value)) throw new Problem("gnu-bad-suffix", `\`@${modifier}\` needs a symbol, not a number`);
    if (modifier === "gotpc") {
      // `_GLOBAL_OFFSET_TABLE_` means the table's distance from this instruction, unless the source subtracts another
      // origin.
      const hasOrigin = fromRip || (value instanceof Operation && value.operator === Operator.Subtract);
      return new Modified(modifier, hasOrigin ? value : operate(Operator.Subtract, value, this.unit.mark()));
    }
    return new Modified(modifier, value);
  }

  /** Evaluates a subexpression. A relocation suffix in it is left in `modifier` for the caller. */
  part(expression: Expression): Value {
    if (typeof expression !== "object") return expression;
    switch (expression.kind) {
      case Kind.Name:
        return this.name(expression);
      case Kind.Binary:
        return this.binary(expression);
      case Kind.Suffixed:
        return this.suffixed(expression);
      case Kind.Negate:
        return operate(Operator.Subtract, 0, this.part(expression.operand));
      case Kind.Complement:
        return operate(Operator.Xor, this.part(expression.operand), -1);
      case Kind.LogicalNot:
        return operate(Operator.Equal, this.part(expression.operand), 0);
      case Kind.Bracket:
      case Kind.Offset:
        return this.part(expression.operand);
      default:
        if ("text" in expression) return this.leaf(expression);
        throw new Problem("gnu-syntax", "this is part of an operand, and has no value here");
    }
  }

  private name(word: Word): Value {
    this.namesLookedUp++;
    if (word.keyword === Keyword.Here) return this.unit.here();
    if (word.symbol === undefined) {
      if (word.keyword === Keyword.Size) return word.detail;
      if (word.keyword >= Keyword.Offset && word.keyword <= Keyword.Not) {
        throw new Problem("gnu-syntax", `a value is missing after \`${word.text}\``, { focus: [{ text: word.text }] });
      }
      const isRegister = word.register !== undefined && !this.scope.registerNames.mayBeSymbol(word);
      if (isRegister || word.keyword === Keyword.Rip) throw misplacedRegister(word.text);
    }
    return this.symbolic(word);
  }

  /** What a name stands for as a symbol, even if it is also a keyword. */
  symbolic(word: Word): Value {
    const symbol = this.scope.refer(word);
    if (symbol.state === SymbolState.Label) return symbol;
    if (symbol.state === SymbolState.Constant) return symbol.value;
    if (word.text === GOT_NAME) this.modifier = "gotpc";
    const formula = this.scope.formulas.size === 0 ? undefined : this.scope.formulas.get(symbol);
    return formula === undefined ? this.unit.symbols.use(symbol) : this.formula(word, formula);
  }

  /** The value of a symbol that is no `.eqv`. */
  reference(symbol: Sym): Value {
    if (symbol.state === SymbolState.Label) return symbol;
    return symbol.state === SymbolState.Constant ? symbol.value : this.unit.symbols.use(symbol);
  }

  private formula(word: Word, formula: Expression): Value {
    try {
      if (++this.formulaDepth <= MAX_FORMULA_DEPTH) return this.part(formula);
      throw new Problem("circular-definition", `\`${word.text}\` is defined by itself, or through too many \`.eqv\``);
    } finally {
      this.formulaDepth--;
    }
  }

  private leaf({ kind, text }: Leaf): Value {
    this.namesLookedUp++;
    if (kind === Kind.Backward) return this.unit.symbols.use(this.scope.backward(text));
    if (kind === Kind.Forward) return this.unit.symbols.use(this.scope.forward(text));
    if (kind === Kind.String && text !== "") return this.symbolic(this.scope.words.intern(text));
    if (kind === Kind.Percent) throw misplacedRegister(`%${text}`);
    if (kind === Kind.Wide && BigInt(text) >> 64n === 0n) return toInt(BigInt(text));
    if (kind === Kind.Wide) throw new Problem("gnu-bad-number", `${text} does not fit in 64 bits`);
    throw new Problem("gnu-syntax", text === "" ? "a value is missing" : `\`${text}\` has no value here`);
  }

  private binary({ operator, left, right }: Binary): Value {
    if (operator === Infix.Colon) {
      if (typeof left === "object" && left.kind === Kind.Name && left.keyword === Keyword.Flat) return this.part(right);
      throw new Problem("gnu-syntax", "unexpected `:`", { focus: [{ text: ":" }] });
    }
    if (operator === Infix.Index) checkIndex(left, right);
    const a = this.part(left);
    const b = this.part(right);
    if (operator === Infix.Subtract) return difference(a, b);
    if (operator === Infix.OrNot) return operate(Operator.Or, a, operate(Operator.Xor, b, -1));
    // The unit's shifts take their count modulo 64, and GNU's do not.
    if ((operator === Infix.ShiftLeft || operator === Infix.ShiftRight) && isInt(b) && (b < 0 || b > 63)) {
      throw new Problem("gnu-bad-argument", `a shift's count must be from 0 to 63, not ${b}`);
    }
    const value = operate(operatorOf(operator), a, b);
    // A comparison that holds is -1.
    return operator >= Infix.Equal && operator <= Infix.GreaterEqual ? difference(0, value) : value;
  }

  private suffixed({ operand, word }: Qualified): Value {
    const value = this.part(operand);
    const known = this.unit.format.bits === 32 ? SUFFIXES_32 : SUFFIXES_64;
    const modifier = word.text.toLowerCase() as Modifier;
    if (!known.includes(modifier)) {
      const near = nearest(modifier, known);
      throw new Problem("gnu-bad-suffix", `\`@${word.text}\` is no relocation of this format`, {
        focus: [{ text: word.text }],
        help: didYouMean(near && `@${near.toUpperCase()}`),
      });
    }
    if (this.modifier !== undefined)
      throw new Problem("gnu-bad-suffix", "an expression can ask for one relocation only");
    this.modifier = modifier;
    return value;
  }
}

/** Refuses the two uses of `left[…]` that GNU as accepts with a surprising meaning. */
export function checkIndex(left: Expression, right: Expression): void {
  // `dword [rdi]` is `4[rdi]`.
  if (typeof left === "object" && left.kind === Kind.Name && left.keyword === Keyword.Size) throw missingPtr(left.text);
  for (let first = right; typeof first === "object" && first.kind === Kind.Binary; first = first.left) {
    if (first.operator === Infix.Add || first.operator === Infix.Subtract) continue;
    throw new Problem("gnu-syntax", "only `+` or `-` can follow `]` here", {
      help: "put the whole address inside the brackets",
    });
  }
}

export function misplacedRegister(text: string): Problem {
  return new Problem("gnu-bad-operand", `the register \`${text}\` cannot be used in this way`, {
    focus: [{ text }],
    help: "a register stands alone, or within brackets, added and at most scaled: `[rax + rcx*4 - 8]`",
  });
}

import { type Expression, type Line, NodeKind, Operand as OperandNode } from "../../../grammar/nasm/ast.js";
import { Kind, Token } from "../../../grammar/nasm/token.js";
import type { Focus } from "../../diagnostics/problem.js";
import { fitsField, fitsSigned, type Int } from "../../primitives/integer.js";
import { estimate } from "../../unit/linear.js";
import { type Sym, SymbolState } from "../../unit/symbol.js";
import type { Unit } from "../../unit/unit.js";
import { isInt, type Symbolic, type Value } from "../../unit/value.js";
import { type Form, ImmediateKind } from "../../x86/form.js";
import { type Instruction, OperandKind } from "../../x86/instruction.js";
import { formatValue } from "../../x86/messages/words.js";

/** Negative numbers from this one up fit in every field, so they need no check. */
const LEAST_BYTE = -128;

const BIT_OPERATORS: readonly Kind[] = [Kind.Tilde, Kind.And, Kind.Or, Kind.Xor, Kind.ShiftLeft];

/** It does not recurse, since a sum may have many thousand terms. */
function hasPart(expression: Expression, test: (part: Expression) => boolean): boolean {
  const parts = [expression];
  for (const part of parts) {
    if (test(part)) return true;
    if (!(part instanceof Token)) parts.push(part.left, part.right, part.last);
  }
  return false;
}

const isGroup = (part: Expression): boolean => !(part instanceof Token) && part.type === NodeKind.Group;

/** Warns of values that NASM truncates to their fields without a warning. */
export class TruncationChecks {
  /** The negative constants that were defined as bit masks, which are meant to be truncated. */
  private readonly patterns = new Set<Sym | undefined>();

  constructor(private readonly unit: Unit) {}

  noteConstant(symbol: Sym, expression: Expression, value: Value): void {
    if (isInt(value) && value < LEAST_BYTE && this.isBitPattern(expression)) this.patterns.add(symbol);
  }

  checkData(expression: Expression, value: Value, width: number): void {
    if (!isInt(value)) {
      if (width === 1 && this.unit.format.isLinked) this.checkAddress(value, width, undefined);
    } else if (value < LEAST_BYTE) this.checkSign(expression, value, width, []);
  }

  /** Checks the immediate of an instruction that has just been encoded, and returns whether it drew a warning. */
  checkInstruction(instruction: Instruction<Symbolic>, line: Line): boolean {
    const position = instruction.count - 1;
    if (position < 0 || instruction.operands[position].kind !== OperandKind.Immediate) return false;
    const { value, symbolic } = instruction.operands[position];
    if (symbolic !== undefined) {
      const { kind, register, size } = instruction.operands[0];
      const width = kind === OperandKind.Register ? register?.size : size;
      if (position === 1 && (width === 1 || width === 2))
        this.checkAddress(symbolic, width, position, kind === OperandKind.Memory);
      return false;
    }
    // The operand of `and` is a mask, even where `%assign` has turned its `~` into a minus.
    if (value >= LEAST_BYTE || instruction.mnemonic?.name === "and") return false;
    const { operands, opcode } = this.unit.code.encoder.form as Form;
    const { immediate, immediateSize } = operands[position];
    if (immediate === ImmediateKind.Relative) return false;
    const width = immediate === ImmediateKind.Signed ? opcode.operandSize / 8 : immediateSize;
    const node = line.operands[line.operands.length - 1];
    const expression = node instanceof OperandNode ? node.value : node;
    return expression !== undefined && this.checkSign(expression, value, width, [{ operand: position }]);
  }

  /** Warns of a large count of `times` before an instruction, of which NASM keeps only 32 bits. */
  checkCount(expression: Expression, count: Value): void {
    if (!isInt(count) || fitsSigned(count, 4)) return;
    // x86inc shifts a distance right to make a count of 1 or 2^33, and intends the latter to be truncated to 0.
    if (hasPart(expression, (part) => !(part instanceof Token) && part.operator.kind === Kind.ShiftRight)) return;
    const kept = BigInt.asIntN(32, BigInt(count));
    const message = `the count ${formatValue(count)} is cut to 32 bits, which leaves ${kept}`;
    this.unit.reporter.report("value-cut", this.unit.at, message);
  }

  /** Masks such as `~0x80`, and checksums such as `-(MAGIC + FLAGS)`, are meant to lose their high bits. */
  private isBitPattern(expression: Expression): boolean {
    return hasPart(expression, (part) => {
      if (part instanceof Token) return this.patterns.has(part.symbol);
      const { kind } = part.operator;
      if (kind === Kind.Minus) return isGroup(part.type === NodeKind.Unary ? part.left : part.right);
      return BIT_OPERATORS.includes(kind);
    });
  }

  private checkSign(expression: Expression, value: Int, width: number, focus: Focus[]): boolean {
    // A value that does not fit at all has a message of its own.
    if (fitsSigned(value, width) || !fitsField(value, width) || this.isBitPattern(expression)) return false;
    const bits = 8 * width;
    const stored = Number(value) + 2 ** bits;
    const message = `${value} does not fit in ${bits} bits, and becomes ${stored}`;
    const help = `${bits} bits reach down to ${-(2 ** (bits - 1))}: use a wider size, or write ${stored} if that is meant`;
    this.unit.reporter.report("value-cut", this.unit.at, message, { focus, help });
    return true;
  }

  /** Warns of an address in a narrow field. This waits for layout, which tells whether a later name is an address. */
  private checkAddress(
    value: Symbolic,
    width: number,
    operand: number | undefined,
    needsRegister: boolean = false,
  ): void {
    const { at, afterLayout, reporter, code, format } = this.unit;
    // Real-mode addresses have 16 bits, and a flat binary's own check says whether one fits.
    if (width === 2 && (code.encoder.bits === 16 || !format.isLinked)) return;
    afterLayout.push(() => {
      const address = estimate(value);
      const target = address?.modifier === undefined ? address?.target : undefined;
      // Linker scripts define 16-bit constants, such as segment selectors, as externs.
      if (target === undefined || (target.state === SymbolState.Extern && width === 2)) return;
      const name = target.name || "$";
      reporter.report(
        "narrow-address",
        at,
        `this is the address of \`${name}\`, which needs more than ${8 * width} bits`,
        {
          focus: [operand === undefined ? { text: name } : { operand }],
          help:
            operand === undefined
              ? `store an address with \`${code.encoder.bits === 64 ? "dq" : "dd"}\``
              : `for the value that is stored there, write \`[${name}]\`${needsRegister ? ", and go through a register" : ""}`,
        },
      );
    });
  }
}

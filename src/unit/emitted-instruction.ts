import { Problem } from "../diagnostics/problem.js";
import type { Bits } from "../settings/settings.js";
import type { Encoder } from "../x86/encoder.js";
import type { Form } from "../x86/form.js";
import { copyOperand, type Instruction, type Operand, OperandKind, ValueKind } from "../x86/instruction.js";
import type { Register } from "../x86/registers.js";
import { estimate } from "./linear.js";
import { INSTRUCTION_ROOM } from "./relaxable-instruction.js";
import type { Span } from "./span.js";
import type { Symbolic } from "./value.js";

const registerOperands = new Map<Register | undefined, Operand<Symbolic>>();

/** Most operands are a bare register, and all that observers keep of those share one object for each register. */
export function keptOperand(operand: Operand<Symbolic>): Operand<Symbolic> {
  if (operand.kind !== OperandKind.Register || operand.flags !== 0 || operand.size !== 0) return copyOperand(operand);
  let shared = registerOperands.get(operand.register);
  if (shared === undefined) {
    shared = copyOperand(operand);
    registerOperands.set(operand.register, shared);
  }
  return shared;
}

/** One instruction as an observer is told of it. The observer may keep it. */
export class EmittedInstruction {
  /** The length of one copy, where `times` has made the span hold any number of them, and otherwise 0. */
  private copySize = 0;

  constructor(
    public span: Span,
    /** An operand that names a symbol has the expression in `symbolic`. */
    readonly instruction: Instruction<Symbolic>,
    /**
     * The form that was chosen when the line was read. It does the same as the final one but may differ in length, and
     * is undefined for prefixes that stand alone.
     */
    readonly form: Form | undefined,
    /** The processor features that the instruction needs. */
    readonly features: readonly string[],
    private readonly encoder: Encoder,
  ) {}

  get bits(): Bits {
    return this.encoder.bits;
  }

  /** How many copies of the instruction its span holds. Layout may make that 0. */
  get count(): number {
    const { size } = this.span;
    return this.copySize === 0 ? Math.min(size, 1) : size / this.copySize;
  }

  /** Says that `span` holds copies of the instruction, each of `size` bytes. */
  repeatedOver(span: Span, size: number): this {
    this.span = span;
    this.copySize = size;
    return this;
  }

  /**
   * Returns the instruction's form after layout, which has sized the jumps and the operands that were not yet known.
   */
  finalForm(): Form | undefined {
    const { instruction, form } = this;
    if (instruction.operands.every(({ symbolic }) => symbolic === undefined)) return form;
    const resolved = withFinalValues(instruction);
    return this.formOfFinalSize(resolved, false) ?? this.formOfFinalSize(resolved, true) ?? form;
  }

  private formOfFinalSize(instruction: Instruction<Symbolic>, isShortBranch: boolean): Form | undefined {
    try {
      const length = this.encoder.encode(instruction, new Uint8Array(INSTRUCTION_ROOM), 0, isShortBranch);
      return length === this.span.size ? this.encoder.form : undefined;
    } catch (error) {
      if (error instanceof Problem) return undefined;
      throw error;
    }
  }
}

function withFinalValues(instruction: Instruction<Symbolic>): Instruction<Symbolic> {
  const copy = instruction.clone();
  for (const operand of copy.operands) {
    if (operand.valueKind !== ValueKind.Unknown) continue;
    const value = estimate(operand.symbolic as Symbolic);
    operand.valueKind = value?.isNumber ? ValueKind.Constant : ValueKind.Address;
    operand.value = value?.isNumber ? value.offset : 0;
  }
  return copy;
}

import { Problem } from "../diagnostics/problem.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { RelocationKind } from "../object/model.js";
import type { Position } from "../source/positions.js";
import { type Encoder, FieldKind } from "../x86/encoder.js";
import { type Instruction, type Operand, ValueKind } from "../x86/instruction.js";
import { Fragment, type Image } from "./fragment.js";
import { estimate, evaluate } from "./linear.js";
import type { Section } from "./section.js";
import type { Symbolic } from "./value.js";

/** How many bytes must be free in a buffer before the encoder writes one instruction into it. */
export const INSTRUCTION_ROOM = 32;

export function relocationKind(kind: FieldKind): RelocationKind {
  switch (kind) {
    case FieldKind.Absolute:
      return RelocationKind.Absolute;
    case FieldKind.Signed:
      return RelocationKind.Signed;
    case FieldKind.Branch:
      return RelocationKind.Branch;
    default:
      return RelocationKind.Relative;
  }
}

export function reportWarnings(encoder: Encoder, reporter: Reporter, at: Position): void {
  for (const { code, message, details } of encoder.warnings) reporter.report(code, at, message, details);
}

/** An instruction with an operand that may turn out to be a small number, and so allow a shorter encoding. */
export class RelaxableInstruction extends Fragment {
  private mayShrink = true;
  /** Set if the length would oscillate. The operands are then encoded as addresses, with full-width fields. */
  private widened = false;

  constructor(
    section: Section,
    at: Position,
    private readonly instruction: Instruction<Symbolic>,
    private readonly encoder: Encoder,
    private readonly scratch: Uint8Array,
    /** The instruction's length with the operands' current values. */
    length: number,
  ) {
    super(section, section.last, at);
    this.size = length;
  }

  protected override measure(): number {
    let changed = false;
    for (const operand of this.instruction.operands) changed = this.refresh(operand) || changed;
    if (!changed) return this.size;
    const length = this.tryLength();
    if (length >= this.size || this.mayShrink || this.widened) return length;
    this.widened = true;
    return this.measure();
  }

  private refresh(operand: Operand<Symbolic>): boolean {
    if (operand.symbolic === undefined) return false;
    const now = estimate(operand.symbolic);
    const isNumber = now?.isNumber === true && !this.widened;
    const valueKind = isNumber ? ValueKind.Constant : now === undefined ? ValueKind.Unknown : ValueKind.Address;
    const value = isNumber ? now.offset : 0;
    if (valueKind === operand.valueKind && value === operand.value) return false;
    operand.valueKind = valueKind;
    operand.value = value;
    return true;
  }

  /** Encodes the instruction for its length. Errors are ignored, since only the operands' final values need to fit. */
  private tryLength(): number {
    try {
      return this.encoder.encode(this.instruction, this.scratch, 0, false);
    } catch (error) {
      if (error instanceof Problem) return this.size;
      throw error;
    }
  }

  override stopShrinking(): void {
    this.mayShrink = false;
  }

  override emit(image: Image): void {
    const { encoder, instruction, offset, at } = this;
    for (const { symbolic, valueKind } of instruction.operands) {
      if (valueKind === ValueKind.Unknown && evaluate(symbolic as Symbolic) === undefined) return;
    }
    const length = encoder.encode(instruction, this.scratch, 0, false);
    reportWarnings(encoder, image.reporter, at);
    for (let i = 0; i < length; i++) image.bytes[offset + i] = this.scratch[i];
    for (let i = 0; i < encoder.fieldCount; i++) {
      const field = encoder.fields[i];
      const { symbolic, value } = instruction.operands[field.operand];
      const bias = length - field.offset;
      image.patch(offset + field.offset, field.width, relocationKind(field.kind), bias, symbolic ?? value, at);
    }
  }
}

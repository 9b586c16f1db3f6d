export const enum FieldKind {
  Absolute,
  /** The processor sign-extends it. */
  Signed,
  /** A branch's displacement: the target less the instruction's end. */
  Branch,
  /** An address less the instruction's end. */
  RipRelative,
}

/** A part of an instruction that was written as zeros, for the caller to fill. */
export interface Field {
  /** The place in the instruction of the operand whose value goes here. */
  operand: number;
  /** From the instruction's start. */
  offset: number;
  /** In bytes. */
  width: number;
  kind: FieldKind;
}

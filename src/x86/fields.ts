export const enum FieldKind {
  Absolute,
  /** The processor sign-extends it. */
  Signed,
  /** It holds a branch's target minus the address of the next instruction. */
  Branch,
  /** It holds a memory operand's address minus the address of the next instruction. */
  RipRelative,
}

/** A part of an instruction that was written as zeros, for the caller to fill. */
export interface Field {
  /** The index of the operand whose value goes here. */
  operand: number;
  /** The offset from the instruction's first byte. */
  offset: number;
  /** The width in bytes. */
  width: number;
  kind: FieldKind;
}

import { Trait } from "./traits.js";

/** Where assemblers read or encode one instruction differently. Each dialect follows its own assembler. */
export interface EncodingConventions {
  /** Hides the rows that the tables mark as only the other dialect's. */
  readonly rowTrait: Trait.NasmStyle | Trait.GnuStyle;
  /** Whether a move between vector registers takes its other opcode, where that allows the two-byte VEX prefix. */
  readonly swapsVexOperands: boolean;
  /** Whether a vector instruction's memory operand may have a wrong size, or lack one, with only a warning. */
  readonly toleratesMemorySize: boolean;
  /** Whether `lock` is written after the operand-size and repeat prefixes. */
  readonly writesLockLast: boolean;
  /** Whether an override that names the address's default segment is left out. */
  readonly dropsDefaultSegment: boolean;
  /** Whether `mov r64, address` takes the form with a sign-extended 32-bit immediate. */
  readonly narrowsAddressImmediates: boolean;
  /** Whether an address that asks for a 32-bit displacement must have a ModRM byte. */
  readonly displacementSizeForcesModRm: boolean;
  /** Whether a constant address that does not fit 32 bits takes the `moffs` form unasked. */
  readonly widensFarOffsets: boolean;
  /** Whether messages write a size keyword as `dword ptr`. */
  readonly writesPtr: boolean;
  /** The line with which a source asks for APX. */
  readonly apxDirective: string;
}

export const NASM_ENCODING: EncodingConventions = {
  rowTrait: Trait.NasmStyle,
  swapsVexOperands: false,
  toleratesMemorySize: true,
  writesLockLast: false,
  dropsDefaultSegment: false,
  narrowsAddressImmediates: false,
  displacementSizeForcesModRm: false,
  widensFarOffsets: false,
  writesPtr: false,
  apxDirective: "cpu +apx",
};

export const GNU_ENCODING: EncodingConventions = {
  rowTrait: Trait.GnuStyle,
  swapsVexOperands: true,
  toleratesMemorySize: false,
  writesLockLast: true,
  dropsDefaultSegment: true,
  narrowsAddressImmediates: true,
  displacementSizeForcesModRm: true,
  widensFarOffsets: true,
  writesPtr: true,
  apxDirective: ".arch .apx_f",
};

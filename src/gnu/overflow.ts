// GNU as refuses most values that do not fit their field, where NASM only warns and cuts them.

import { Problem } from "../diagnostics/problem.js";
import type { Int } from "../primitives/integer.js";
import type { Encoder } from "../x86/encoder.js";
import { type Form, FormFlag, ImmediateKind } from "../x86/form.js";
import type { Instruction } from "../x86/instruction.js";
import { requestedAddressSize } from "../x86/prefixes.js";

/** A `lea` into fewer than 64 bits drops the half of the address that sign extension changes. */
export const isNarrowLea = ({ flags, opcode }: Form): boolean =>
  (flags & FormFlag.AddressOnly) !== 0 && opcode.operandSize < 64;

/** Whether the last immediate is as wide as the operation, so that cutting it is only arithmetic that wraps around. */
function immediateWraps(form: Form, { operands }: Instruction): boolean {
  const { immediate, immediateSize } = form.operands[form.immediates[form.immediates.length - 1]];
  const { operandSize } = form.opcode;
  if (immediate === ImmediateKind.Signed) return operandSize !== 64;
  const data = operands[form.mnemonic === "out" ? 1 : 0];
  return (
    immediateSize === (data.size || data.register?.size) ||
    (form.mnemonic !== "ret" && 8 * immediateSize === operandSize)
  );
}

/** Whether the address has fewer than 64 bits, or only so many of its bits are used. */
function addressWraps(form: Form, { operands, prefixes }: Instruction, bits: number): boolean {
  if (bits !== 64 || isNarrowLea(form) || requestedAddressSize(prefixes, bits) === 32) return true;
  const { register, index } = operands[form.rm];
  return (register ?? index)?.size === 4;
}

export function checkWarnings({ warnings, form, bits }: Encoder, instruction: Instruction): void {
  if (form === undefined) return;
  for (const warning of warnings) {
    if (warning.code === "immediate-overflow" && !immediateWraps(form, instruction)) throw warning;
    if (warning.code === "displacement-overflow" && !addressWraps(form, instruction, bits)) throw warning;
    if (warning.code === "invalid-lock") throw warning;
  }
}

export function checkLateOverflow(value: Int, width: number, signed: boolean): void {
  // GNU as lets a field of N bits hold any value whose magnitude has N bits.
  if (!signed && value < 0 && value > -(2 ** (8 * width))) return;
  throw new Problem("data-overflow", `${value} does not fit in ${8 * width} bits${signed ? ", sign-extended" : ""}`);
}

// GNU as refuses most values that do not fit their field, where NASM only warns and cuts them.

import { Problem } from "../diagnostics/problem.js";
import type { Int } from "../primitives/integer.js";
import type { Encoder } from "../x86/encoder.js";
import { type Form, FormFlag, ImmediateKind } from "../x86/form.js";
import { type Instruction, OperandKind } from "../x86/instruction.js";
import { immediateOverflow } from "../x86/messages/encoding-warnings.js";
import { requestedAddressSize } from "../x86/prefixes.js";

const LEAST_BYTE = -128;

/** A `lea` into fewer than 64 bits drops the half of the address that sign extension changes. */
export const isNarrowLea = ({ flags, opcode }: Form): boolean =>
  (flags & FormFlag.AddressOnly) !== 0 && opcode.operandSize < 64;

/** Whether the last immediate is as wide as the operation, so that cutting it is only arithmetic that wraps around. */
function immediateWraps(form: Form, { operands }: Instruction): boolean {
  const { immediate, immediateSize } = form.operands[form.immediates[form.immediates.length - 1]];
  const { operandSize } = form.opcode;
  if (immediate === ImmediateKind.Signed) return operandSize !== 64;
  const data = operands[form.mnemonic === "out" ? 1 : 0];
  const isVector = operands.slice(0, form.operands.length).some(({ register }) => (register?.size ?? 0) > 8);
  return (
    (!isVector && immediateSize === (data.size || data.register?.size)) ||
    (form.mnemonic !== "ret" && 8 * immediateSize === operandSize)
  );
}

/** Whether the address has fewer than 64 bits, or only so many of its bits are used. */
function addressWraps(form: Form, { operands, prefixes }: Instruction, bits: number): boolean {
  if (bits !== 64 || isNarrowLea(form) || requestedAddressSize(prefixes, bits) === 32) return true;
  const { register, index } = operands[form.rm];
  return (register ?? index)?.size === 4;
}

/** GNU as reads an immediate at the width of the operation, so to `shl eax` the count 0xffffffff is the byte -1. */
function isSignExtendedByte({ immediates, operands: wanted }: Form, { operands, count }: Instruction): boolean {
  const { value } = operands[immediates[immediates.length - 1]];
  if (typeof value !== "number" || wanted[immediates[immediates.length - 1]].immediateSize !== 1) return false;
  const sizes = operands.slice(0, count).map(({ register, size }) => register?.size ?? size);
  const isNegativeIn = (bytes: number): boolean =>
    sizes.some((size) => size > 0 && size <= bytes) &&
    value >= 2 ** (8 * bytes) + LEAST_BYTE &&
    value < 2 ** (8 * bytes);
  return isNegativeIn(2) || isNegativeIn(4);
}

/** The encoder lets a byte hold -256 to 255, as NASM does. GNU as stops at -128, unless the operation is on bytes. */
export function checkNegativeBytes({ form }: Encoder, instruction: Instruction): void {
  for (let position = 0; position < instruction.count; position++) {
    const { kind, value } = instruction.operands[position];
    if (kind !== OperandKind.Immediate || value >= LEAST_BYTE || form?.operands[position]?.immediateSize !== 1)
      continue;
    const { immediate } = form.operands[position];
    if (immediate === ImmediateKind.Relative || immediate === ImmediateKind.Signed) continue;
    if (!immediateWraps(form, instruction)) throw immediateOverflow(form, position, value);
  }
}

export function checkWarnings({ warnings, form, bits }: Encoder, instruction: Instruction): void {
  if (form === undefined) return;
  for (const [index, warning] of warnings.entries()) {
    if (warning.code === "immediate-overflow" && isSignExtendedByte(form, instruction)) {
      warnings[index] = new Problem(warning.code, warning.message, { ...warning.details, peersAreSilent: true });
    } else if (warning.code === "immediate-overflow" && !immediateWraps(form, instruction)) throw warning;
    if (warning.code === "displacement-overflow" && !addressWraps(form, instruction, bits)) throw warning;
    if (warning.code === "invalid-lock") throw warning;
  }
}

export function checkLateOverflow(value: Int, width: number, signed: boolean): void {
  // GNU as lets a field of N bits hold any value whose magnitude has N bits.
  if (!signed && value < 0 && value > -(2 ** (8 * width))) return;
  throw new Problem("data-overflow", `${value} does not fit in ${8 * width} bits${signed ? ", sign-extended" : ""}`);
}

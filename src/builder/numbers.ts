import { type Int, toInt } from "../primitives/integer.js";
import { AssemblerError, expected } from "./errors.js";

/** The value as an exact integer, with no wrapping: a `bigint` only beyond the safe range. */
export function exact(value: unknown): number | bigint {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : value;
  // Adding zero turns -0 into 0.
  if (Number.isSafeInteger(value)) return (value as number) + 0;
  if (!Number.isInteger(value)) throw expected("an integer", value);
  throw new AssemblerError("value-out-of-range", `${value} is beyond 2^53 and may have been rounded; use a bigint`);
}

/** Checks that a value is an integer from `least` to `most`. */
export function within(value: unknown, least: number | bigint, most: number | bigint, what: string): number | bigint {
  const integer = exact(value);
  if (integer >= least && integer <= most) return integer;
  throw new AssemblerError("value-out-of-range", `${integer} is out of range for ${what}: ${least} to ${most}`);
}

/** Checks that a size, a count or an offset is an integer from 0 to `most`. */
export const natural = (value: unknown, what: string, most: number = Number.MAX_SAFE_INTEGER): number =>
  within(value, 0, most, what) as number;

const FIELDS: Record<number, readonly [least: number | bigint, most: number | bigint, name: string]> = {
  1: [-0x80, 0xff, "8 bits"],
  2: [-0x8000, 0xffff, "16 bits"],
  4: [-0x8000_0000, 0xffff_ffff, "32 bits"],
  8: [-(2n ** 63n), 2n ** 64n - 1n, "64 bits"],
};

/** The value of a field of `width` bytes, which may be read as signed or as unsigned. */
export function field(value: unknown, width: number): Int {
  if (width === 8 && Number.isSafeInteger(value)) return (value as number) + 0;
  const integer = within(value, ...FIELDS[width]);
  return typeof integer === "bigint" ? toInt(integer) : integer;
}

export function powerOfTwo(value: unknown, what: string): number {
  const integer = natural(value, what, 2 ** 30);
  if (integer === 0 || (integer & (integer - 1)) !== 0) throw expected(`a power of two for ${what}`, value);
  return integer;
}

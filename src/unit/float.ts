/** A binary floating-point format. */
export interface FloatFormat {
  readonly bytes: number;
  readonly exponentBits: number;
  /** The number of bits in the significand, not counting the leading one. */
  readonly fractionBits: number;
  /** Whether the leading one is stored, as it is in the x87's 80-bit format. */
  readonly storesLeadingOne?: boolean;
}

export const FLOAT_FORMATS: Readonly<Record<number, FloatFormat | undefined>> = {
  1: { bytes: 1, exponentBits: 4, fractionBits: 3 },
  2: { bytes: 2, exponentBits: 5, fractionBits: 10 },
  4: { bytes: 4, exponentBits: 8, fractionBits: 23 },
  8: { bytes: 8, exponentBits: 11, fractionBits: 52 },
  10: { bytes: 10, exponentBits: 15, fractionBits: 63, storesLeadingOne: true },
  16: { bytes: 16, exponentBits: 15, fractionBits: 112 },
};
export const BFLOAT16: FloatFormat = { bytes: 2, exponentBits: 8, fractionBits: 7 };

export interface FloatMode {
  rounding: "near" | "up" | "down" | "zero";
  /** Whether a denormal becomes zero. */
  flushesDenormals: boolean;
}

/** A literal's absolute value: exactly `digits × base^exponent`, or a special value. */
export type Magnitude =
  { readonly digits: bigint; readonly base: 2 | 10; readonly exponent: number } | "infinity" | "qnan" | "snan";

export interface EncodedFloat {
  readonly bits: bigint;
  readonly rangeError?: "overflow" | "underflow" | "denormal";
  /** Set for an overflow that NASM does not notice: it rounds a tie down, or makes a NaN of a slightly larger value. */
  readonly escapesNasm?: boolean;
}

const bitLength = (value: bigint): number => value.toString(2).length;

/** Every format overflows at 2 to this power and underflows at its inverse, so larger exponents are clamped to it. */
const BEYOND_ALL_FORMATS = 20_000;

/**
 * Encodes a number in a format. It rounds once, from the exact value, since going through a double would round twice.
 */
export function encodeFloat(
  magnitude: Magnitude,
  negative: boolean,
  format: FloatFormat,
  mode: FloatMode = { rounding: "near", flushesDenormals: false },
): EncodedFloat {
  const { exponentBits, fractionBits } = format;
  const one = 1n << BigInt(fractionBits);
  const top = 2 ** exponentBits - 1;
  const pack = (exponent: number, fraction: bigint): bigint => {
    const head = (BigInt(negative) << BigInt(exponentBits)) | BigInt(exponent);
    return (format.storesLeadingOne ? 2n * head + BigInt(exponent !== 0) : head) * one + fraction;
  };
  if (typeof magnitude === "string") return { bits: pack(top, { infinity: 0n, qnan: one / 2n, snan: 1n }[magnitude]) };
  const { digits, base } = magnitude;
  if (digits === 0n) return { bits: pack(0, 0n) };

  const exponent = Math.max(-BEYOND_ALL_FORMATS - bitLength(digits), Math.min(BEYOND_ALL_FORMATS, magnitude.exponent));
  const power = BigInt(base) ** BigInt(Math.abs(exponent));
  const [numerator, denominator] = exponent >= 0 ? [digits * power, 1n] : [digits, power];
  /** Returns the value divided by 2^shift, as a numerator and a denominator. */
  const scaled = (shift: number): [bigint, bigint] =>
    shift >= 0 ? [numerator, denominator << BigInt(shift)] : [numerator << BigInt(-shift), denominator];

  const guess = bitLength(numerator) - bitLength(denominator);
  const [above, below] = scaled(guess);
  const bias = top >> 1;
  const log2 = Math.max(above >= below ? guess : guess - 1, 1 - bias);
  const [dividend, divisor] = scaled(log2 - fractionBits);
  const significand = divide(dividend, divisor, mode.rounding, negative);

  // A denormal has no leading one, and rounding may carry into the exponent: the quotient accounts for both.
  const field = log2 + bias - 1 + Number(significand / one);
  if (field >= top) {
    const isTie = log2 === bias && 2n * (dividend % divisor) === divisor;
    const escapesNasm = isTie || (field === top && significand % one !== 0n);
    return { bits: pack(top, 0n), rangeError: "overflow", escapesNasm };
  }
  if (field > 0) return { bits: pack(field, significand % one) };
  if (significand === 0n || mode.flushesDenormals) return { bits: pack(0, 0n), rangeError: "underflow" };
  return { bits: pack(0, significand), rangeError: "denormal" };
}

function divide(dividend: bigint, divisor: bigint, rounding: FloatMode["rounding"], negative: boolean): bigint {
  const quotient = dividend / divisor;
  const twiceRest = 2n * (dividend % divisor);
  const roundsAway =
    rounding === "near"
      ? twiceRest > divisor || (twiceRest === divisor && quotient % 2n === 1n)
      : twiceRest > 0n && rounding === (negative ? "down" : "up");
  return quotient + BigInt(roundsAway);
}

/** Reads digits in radix 2, 8, 10 or 16, with an optional point. The exponent is of ten for decimals, else of two. */
export function readMagnitude(mantissa: string, radix: number, exponent: number): Magnitude {
  const [whole, fraction = ""] = mantissa.split(".");
  const prefix = { 2: "0b", 8: "0o", 16: "0x" }[radix] ?? "";
  const digits = BigInt(`${prefix}0${whole}${fraction}`);
  if (radix === 10) return { digits, base: 10, exponent: exponent - fraction.length };
  return { digits, base: 2, exponent: exponent - fraction.length * Math.log2(radix) };
}

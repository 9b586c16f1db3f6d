import { BFLOAT16, encodeFloat, FLOAT_FORMATS, type FloatFormat, type Magnitude } from "../unit/float.js";
import { AssemblerError, expected } from "./errors.js";

export type FloatType = "f16" | "bf16" | "f32" | "f64" | "f80";

const FORMATS = {
  f16: FLOAT_FORMATS[2],
  bf16: BFLOAT16,
  f32: FLOAT_FORMATS[4],
  f64: FLOAT_FORMATS[8],
  f80: FLOAT_FORMATS[10],
} as Readonly<Record<FloatType, FloatFormat>>;

/** @internal */
export const isFloatType = (type: string): type is FloatType => Object.hasOwn(FORMATS, type);

/** @internal */
export const floatSize = (type: FloatType): number => FORMATS[type].bytes;

/** @internal Rounds each number to the nearest of the type. One that would become an infinity is refused. */
export function floatBytes(type: FloatType, values: readonly unknown[]): Uint8Array {
  const format = FORMATS[type];
  const bytes = new Uint8Array(format.bytes * values.length);
  for (const [i, value] of values.entries()) {
    if (typeof value !== "number") throw expected("a number", value);
    const { bits, rangeError } = encodeFloat(magnitudeOf(value), value < 0 || Object.is(value, -0), format);
    if (rangeError === "overflow") throw new AssemblerError("value-out-of-range", `${value} is too large for ${type}`);
    for (let at = 0; at < format.bytes; at++) bytes[i * format.bytes + at] = Number((bits >> BigInt(8 * at)) & 0xffn);
  }
  return bytes;
}

function magnitudeOf(value: number): Magnitude {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "qnan" : "infinity";
  // Doubling a fraction is exact.
  let [scaled, exponent] = [Math.abs(value), 0];
  for (; !Number.isInteger(scaled); exponent--) scaled *= 2;
  return { digits: BigInt(scaled), base: 2, exponent };
}

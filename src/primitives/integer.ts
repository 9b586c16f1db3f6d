/**
 * A 64-bit two's-complement integer. It is a `number` whenever it is a safe integer and a `bigint` only
 * beyond, so equal values are `===`, and `typeof x === "number"` is the fast test for "not huge".
 */
export type Int = number | bigint;

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

/** Wraps a value to 64 signed bits, and returns it as a `number` if that is exact. */
export function toInt(value: bigint): Int {
  const wrapped = BigInt.asIntN(64, value);
  return wrapped >= -MAX_SAFE && wrapped <= MAX_SAFE ? Number(wrapped) : wrapped;
}

export const unsigned = (value: Int): bigint => BigInt.asUintN(64, BigInt(value));

export function add(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number") {
    const sum = a + b;
    if (Number.isSafeInteger(sum)) return sum;
  }
  return toInt(BigInt(a) + BigInt(b));
}

export function subtract(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number") {
    const difference = a - b;
    if (Number.isSafeInteger(difference)) return difference;
  }
  return toInt(BigInt(a) - BigInt(b));
}

export function multiply(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number") {
    const product = a * b;
    // A zero product may be -0, which V8 cannot store as a small integer.
    if (Number.isSafeInteger(product)) return product === 0 ? 0 : product;
  }
  return toInt(BigInt(a) * BigInt(b));
}

export const roundUp = (value: number, boundary: number): number => Math.ceil(value / boundary) * boundary;
export const roundDown = (value: number, boundary: number): number => value - (value % boundary);

/** Half the number of values that a field holds, indexed by its size in bytes. */
const HALF_RANGE = [0, 2 ** 7, 2 ** 15, 2 ** 23, 2 ** 31];

export function fitsSigned(value: Int, bytes: number): boolean {
  return bytes >= 8 || (value >= -HALF_RANGE[bytes] && value < HALF_RANGE[bytes]);
}

export function fitsUnsigned(value: Int, bytes: number): boolean {
  return bytes >= 8 || (value >= 0 && value < 2 * HALF_RANGE[bytes]);
}

/**
 * Whether a field that may be signed or unsigned holds the value. As in NASM, a negative value needs only its dropped
 * bits to be all ones, so that `~0x80` fits in a byte.
 */
export function fitsField(value: Int, bytes: number): boolean {
  return bytes >= 8 || (value >= -2 * HALF_RANGE[bytes] && value < 2 * HALF_RANGE[bytes]);
}

/** Stores the low bytes of a value, little-endian; beyond eight bytes it is sign-extended. */
export function storeInt(target: Uint8Array, at: number, value: Int, bytes: number): void {
  let low: number;
  let high: number;
  if (typeof value === "number") {
    low = value | 0;
    high = bytes > 4 ? Math.floor(value / 2 ** 32) | 0 : 0;
  } else {
    low = Number(BigInt.asIntN(32, value));
    high = Number(value >> 32n);
  }
  for (let i = 0; i < bytes; i++) {
    target[at + i] = low;
    low = (low >>> 8) | (high << 24);
    high >>= 8;
  }
}

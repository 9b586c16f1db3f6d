import { AssemblerError, expected } from "../builder/errors.js";
import { within } from "../builder/numbers.js";
import type { Scalar } from "../builder/struct.js";
import { plural } from "../diagnostics/wording.js";
import { beginCall, endCall } from "./calls.js";
import { host } from "./host.js";

/** A C function's result type. */
export type Result = Scalar | "void";

/** A typed array, `DataView` or `ArrayBuffer` stands for the address of its first byte. */
export type Pointer = bigint | ArrayBufferView | ArrayBuffer | null;

/** What JavaScript may give to machine code as a value of a type. */
export type ToNative<T extends Result> = T extends "ptr"
  ? Pointer
  : T extends "i64" | "u64"
    ? number | bigint
    : FromNative<T>;

/** What JavaScript gets from machine code for a value of a type. */
export type FromNative<T extends Result> = T extends "ptr" | "i64" | "u64"
  ? bigint
  : T extends "bool"
    ? boolean
    : T extends "void"
      ? // biome-ignore lint/suspicious/noConfusingVoidType: this is a function's result
        void
      : number;

/** Machine code as a JavaScript function. */
export type NativeFunction<P extends readonly Scalar[], R extends Result> = (
  ...values: { -readonly [I in keyof P]: ToNative<P[I]> }
) => FromNative<R>;

/** A JavaScript function that machine code can call. */
export type Callback<P extends readonly Scalar[], R extends Result> = (
  ...values: { -readonly [I in keyof P]: FromNative<P[I]> }
) => ToNative<R>;

type Convert = (value: unknown) => unknown;

/** @internal Checks and converts values of one type. Left to itself, koffi would cut an integer that is too large. */
export interface Conversion {
  readonly cType: string;
  readonly toNative: Convert;
  readonly fromNative: Convert;
  /** What a callback that has thrown gives back. */
  readonly fallback: unknown;
}

const unchanged: Convert = (value: unknown): unknown => value;
const toBigInt: Convert = (value: unknown): bigint => BigInt((value as number | bigint | null) ?? 0);

function integer(bits: number, signed: boolean): Conversion {
  const span = 2n ** BigInt(bits);
  const bounds = signed ? [-span / 2n, span / 2n - 1n] : [0n, span - 1n];
  const [least, most] = bits < 64 ? bounds.map(Number) : bounds;
  const name = `${signed ? "i" : "u"}${bits}`;
  return {
    cType: `${signed ? "" : "u"}int${bits}_t`,
    toNative: (value: unknown): unknown => within(value, least, most, name),
    fromNative: bits < 64 ? unchanged : toBigInt,
    fallback: 0,
  };
}

function primitive(cType: string, fallback: number | boolean): Conversion {
  const toNative = (value: unknown): unknown => {
    if (typeof value !== typeof fallback) throw expected(`a ${typeof fallback}`, value);
    return value;
  };
  return { cType, toNative, fromNative: unchanged, fallback };
}

/** @internal Refuses an array whose buffer has been transferred, which machine code would get as a null pointer. */
export function checkAttached(array: ArrayBufferView | ArrayBuffer): void {
  try {
    // Node.js 20 has no `detached` property, but no view of such a buffer can be made.
    if (array.byteLength === 0) new DataView(ArrayBuffer.isView(array) ? array.buffer : array);
  } catch (cause) {
    throw new AssemblerError("invalid-argument", "the array's buffer has been transferred or shrunk", { cause });
  }
}

function pointer(value: unknown): unknown {
  if (value === null) return value;
  if (ArrayBuffer.isView(value) || value instanceof ArrayBuffer) {
    checkAttached(value);
    return value;
  }
  if (typeof value !== "bigint") throw expected("a typed array, an address as a bigint, or null", value);
  return BigInt(within(value, 0, 2n ** 64n - 1n, "an address"));
}

const CONVERSIONS: Readonly<Record<Result, Conversion>> = {
  i8: integer(8, true),
  u8: integer(8, false),
  i16: integer(16, true),
  u16: integer(16, false),
  i32: integer(32, true),
  u32: integer(32, false),
  i64: integer(64, true),
  u64: integer(64, false),
  f32: primitive("float", 0),
  f64: primitive("double", 0),
  bool: primitive("bool", false),
  ptr: { cType: "void *", toNative: pointer, fromNative: toBigInt, fallback: null },
  void: { cType: "void", toNative: (): undefined => undefined, fromNative: unchanged, fallback: undefined },
};

const MAX_PARAMETERS = 32;

function conversionOf(type: unknown, isResult: boolean): Conversion {
  if (Object.hasOwn(CONVERSIONS, type as string) && (isResult || type !== "void")) return CONVERSIONS[type as Result];
  const names = Object.keys(CONVERSIONS).filter((name) => isResult || name !== "void");
  throw expected(`one of the types ${names.join(", ")}`, type);
}

/** @internal The type of a function that follows the System V convention. */
export class Signature {
  readonly parameters: readonly Conversion[];
  readonly result: Conversion;

  constructor(parameters: readonly Scalar[], result: Result) {
    if (!Array.isArray(parameters) || parameters.length > MAX_PARAMETERS) {
      throw expected(`an array of up to ${MAX_PARAMETERS} parameter types`, parameters);
    }
    this.parameters = parameters.map((type) => conversionOf(type, false));
    this.result = conversionOf(result, true);
  }

  get prototype(): import("koffi").TypeObject {
    const types = this.parameters.map(({ cType }) => cType);
    return host().prototype(this.result.cType, types);
  }

  /** The code at an address as a function. Each call passes through the gate. */
  bind(address: bigint, gate: Gate): (...values: unknown[]) => unknown {
    const { parameters, result } = this;
    const native = host().koffi.decode(address, this.prototype);
    return (...values: unknown[]): unknown => {
      if (values.length !== parameters.length) throw wrongCount(parameters.length, values.length);
      for (let i = 0; i < values.length; i++) values[i] = parameters[i].toNative(values[i]);
      gate.enter();
      try {
        const depth = beginCall();
        try {
          return result.fromNative(native(...values));
        } finally {
          endCall(depth);
        }
      } finally {
        gate.leave();
      }
    };
  }
}

/** @internal What is done before and after each call, to refuse code that cannot run and to keep it in place. */
export interface Gate {
  enter(): void;
  leave(): void;
}

function wrongCount(wanted: number, given: number): AssemblerError {
  return new AssemblerError("invalid-argument", `the function takes ${plural(wanted, "argument")}, not ${given}`);
}

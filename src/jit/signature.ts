import { AssemblerError, expected } from "../builder/errors.js";
import { within } from "../builder/numbers.js";
import type { Scalar } from "../builder/struct.js";
import { plural } from "../diagnostics/wording.js";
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

/** @internal How values of one type cross. koffi would cut an integer that is too large, and take text for it. */
export interface Crossing {
  readonly cType: string;
  readonly toNative: Convert;
  readonly fromNative: Convert;
  /** What a callback that has thrown gives back. */
  readonly nothing: unknown;
}

const same: Convert = (value: unknown): unknown => value;
const big: Convert = (value: unknown): bigint => BigInt((value as number | bigint | null) ?? 0);

function integer(bits: number, signed: boolean): Crossing {
  const span = 2n ** BigInt(bits);
  const bounds = signed ? [-span / 2n, span / 2n - 1n] : [0n, span - 1n];
  const [least, most] = bits < 64 ? bounds.map(Number) : bounds;
  const name = `${signed ? "i" : "u"}${bits}`;
  return {
    cType: `${signed ? "" : "u"}int${bits}_t`,
    toNative: (value: unknown): unknown => within(value, least, most, name),
    fromNative: bits < 64 ? same : big,
    nothing: 0,
  };
}

function primitive(cType: string, nothing: number | boolean): Crossing {
  const toNative = (value: unknown): unknown => {
    if (typeof value !== typeof nothing) throw expected(`a ${typeof nothing}`, value);
    return value;
  };
  return { cType, toNative, fromNative: same, nothing };
}

function pointer(value: unknown): unknown {
  if (value === null || ArrayBuffer.isView(value) || value instanceof ArrayBuffer) return value;
  if (typeof value !== "bigint") throw expected("a typed array, an address as a bigint, or null", value);
  return BigInt(within(value, 0, 2n ** 64n - 1n, "an address"));
}

const CROSSINGS: Readonly<Record<Result, Crossing>> = {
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
  ptr: { cType: "void *", toNative: pointer, fromNative: big, nothing: null },
  void: { cType: "void", toNative: (): undefined => undefined, fromNative: same, nothing: undefined },
};

const MAX_PARAMETERS = 32;

function crossing(type: unknown, isResult: boolean): Crossing {
  if (Object.hasOwn(CROSSINGS, type as string) && (isResult || type !== "void")) return CROSSINGS[type as Result];
  const names = Object.keys(CROSSINGS).filter((name) => isResult || name !== "void");
  throw expected(`one of the types ${names.join(", ")}`, type);
}

/** @internal The type of a function that follows the System V convention. */
export class Signature {
  readonly parameters: readonly Crossing[];
  readonly result: Crossing;

  constructor(parameters: readonly Scalar[], result: Result) {
    if (!Array.isArray(parameters) || parameters.length > MAX_PARAMETERS) {
      throw expected(`an array of up to ${MAX_PARAMETERS} parameter types`, parameters);
    }
    this.parameters = parameters.map((type) => crossing(type, false));
    this.result = crossing(result, true);
  }

  get prototype(): import("koffi").TypeObject {
    const types = this.parameters.map(({ cType }) => cType);
    return host().prototype(this.result.cType, types);
  }

  /** The code at an address as a function. `enter` and `leave` go round each call. */
  bind(address: bigint, gate: Gate): (...values: unknown[]) => unknown {
    const { parameters, result } = this;
    const native = host().koffi.decode(address, this.prototype);
    return (...values: unknown[]): unknown => {
      if (values.length !== parameters.length) throw wrongCount(parameters.length, values.length);
      for (let i = 0; i < values.length; i++) values[i] = parameters[i].toNative(values[i]);
      gate.enter();
      try {
        return result.fromNative(native(...values));
      } finally {
        gate.leave();
      }
    };
  }
}

/** @internal Keeps code in place while it runs. */
export interface Gate {
  enter(): void;
  leave(): void;
}

function wrongCount(wanted: number, given: number): AssemblerError {
  return new AssemblerError("invalid-argument", `the function takes ${plural(wanted, "argument")}, not ${given}`);
}

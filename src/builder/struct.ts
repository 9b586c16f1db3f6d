import { roundUp } from "../primitives/integer.js";
import { AssemblerError, expected } from "./errors.js";
import { type Addressing, type AddressRegister, address, type Memory } from "./memory.js";
import { natural, within } from "./numbers.js";
import { warnOfMisspeltOptions } from "./options.js";
import { Register } from "./register.js";

interface ScalarBits {
  bool: 8;
  i8: 8;
  u8: 8;
  i16: 16;
  u16: 16;
  i32: 32;
  u32: 32;
  f32: 32;
  i64: 64;
  u64: 64;
  f64: 64;
  ptr: 64;
}

interface FieldBits extends ScalarBits {
  v128: 128;
  v256: 256;
  v512: 512;
}

// biome-ignore format: by size
const BITS: FieldBits = {
  bool: 8, i8: 8, u8: 8, i16: 16, u16: 16, i32: 32, u32: 32, f32: 32, i64: 64, u64: 64, f64: 64, ptr: 64,
  v128: 128, v256: 256, v512: 512,
};

/** One of C's simple types. */
export type Scalar = keyof ScalarBits;
export type FieldType = keyof FieldBits | Layout<unknown>;

/** A value of a type, somewhere in memory: an operand, or a way to its parts. */
export type View<T> = T extends keyof FieldBits ? Memory<FieldBits[T]> : T extends Layout<infer V> ? V : never;

/** `$` is the address of the whole. */
export type StructView<Fields> = { readonly [Name in keyof Fields]: View<Fields[Name]> } & {
  readonly $: Memory<0>;
};

export interface ArrayView<Element> {
  /** The address of the whole. */
  readonly $: Memory<0>;
  /** An element. A register can choose it if elements have 1, 2, 4 or 8 bytes. */
  at(index: number | AddressRegister): View<Element>;
}

export interface Layout<V> {
  /** The size in bytes, with any padding at the end. */
  readonly size: number;
  readonly alignment: number;
  /** Lays it over an address, which is written as for `ptr`. */
  readonly at: Addressing<V>;
}

export interface StructLayout<Fields> extends Layout<StructView<Fields>> {
  readonly offsets: { readonly [Name in keyof Fields]: number };
}

class Shape implements Layout<unknown> {
  readonly at: Addressing<unknown> = (a: unknown, b?: unknown, c?: unknown, d?: unknown): unknown =>
    this.view(address(0, a, b, c, d));

  constructor(
    readonly size: number,
    readonly alignment: number,
    readonly view: (place: Memory) => unknown,
  ) {}
}

function shapeOf(type: unknown): Shape {
  if (type instanceof Shape) return type;
  if (typeof type !== "string" || !Object.hasOwn(BITS, type)) {
    throw expected(`a struct, an array or one of ${Object.keys(BITS).join(", ")}`, type);
  }
  const bits = BITS[type as keyof FieldBits];
  return new Shape(bits / 8, bits / 8, (place) => place.moved(bits, 0));
}

/** A structure, laid out as C does on x86-64; `packed` leaves out all padding. */
export function struct<const Fields extends Record<string, FieldType>>(
  fields: Fields,
  options: { readonly packed?: boolean } = {},
): StructLayout<Fields> {
  warnOfMisspeltOptions("struct", options, ["packed"]);
  class Fielded {
    constructor(readonly $: Memory) {}
  }
  const offsets: [string, number][] = [];
  let end = 0;
  let alignment = 1;
  for (const [name, type] of Object.entries(fields)) {
    // JavaScript lists the keys that are numbers first, whatever their order in the source.
    if (name === "$" || /^\d+$/.test(name)) throw expected("a field's name that is neither `$` nor a number", name);
    const shape = shapeOf(type);
    const boundary = options.packed ? 1 : shape.alignment;
    const offset = roundUp(end, boundary);
    Object.defineProperty(Fielded.prototype, name, {
      get(this: Fielded): unknown {
        return shape.view(this.$.plus(offset));
      },
    });
    offsets.push([name, offset]);
    end = offset + shape.size;
    alignment = Math.max(alignment, boundary);
  }
  const shape = new Shape(roundUp(end, alignment), alignment, (place) => new Fielded(place));
  return Object.assign(shape, { offsets: Object.fromEntries(offsets) }) as unknown as StructLayout<Fields>;
}

/** An array. Without a length it takes no room, like C's flexible array member, and no index is refused. */
export function array<const Element extends FieldType>(element: Element, length?: number): Layout<ArrayView<Element>> {
  const { size, alignment, view } = shapeOf(element);
  const total = natural(size * natural(length ?? 0, "an array's length"), "an array's size");
  const place = (start: Memory, index: unknown): Memory => {
    if (index instanceof Register) return start.indexed(index, scaleFor(size));
    const [least, most] = length === undefined ? [-(2 ** 31), 2 ** 31] : [0, length - 1];
    return start.plus(size * Number(within(index, least, most, "an index")));
  };
  const shape = new Shape(total, alignment, ($) => ({ $, at: (index: unknown): unknown => view(place($, index)) }));
  return shape as Layout<ArrayView<Element>>;
}

function scaleFor(size: number): number {
  if ([1, 2, 4, 8].includes(size)) return size;
  const help = "multiply the register by the size, and give it to the element's own `at` as an index";
  throw new AssemblerError("invalid-argument", `an address cannot scale a register by ${size}; ${help}`);
}

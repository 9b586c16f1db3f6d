import { type ConstantBits, ConstantPool, type ConstantType, type ConstantValue } from "./constants.js";
import { expected } from "./errors.js";
import { type FloatType, floatBytes, floatSize } from "./floats.js";
import { Label, type Target } from "./label.js";
import type { Memory } from "./memory.js";
import { field, natural, powerOfTwo } from "./numbers.js";
import { Prefixed } from "./prefixed.js";
import { publicError } from "./public-error.js";

/** The builder's methods for data. */
export abstract class DataBuilder extends Prefixed {
  /** Adds bytes, or a string in UTF-8 with no terminator. */
  bytes(data: ArrayBufferView | readonly number[] | string): void {
    this.emitter.addBytes(bytesOf(data), 1, () => (typeof data === "string" ? JSON.stringify(data) : undefined));
  }

  /** Adds 8-bit integers, signed or unsigned. */
  db(...values: (number | bigint)[]): void {
    this.integers(values, 1);
  }

  /** Adds 16-bit integers or addresses. */
  dw(...values: (number | bigint | Target)[]): void {
    this.integers(values, 2);
  }

  /** Adds 32-bit integers or addresses. */
  dd(...values: (number | bigint | Target)[]): void {
    this.integers(values, 4);
  }

  /** Adds 64-bit integers or addresses. */
  dq(...values: (number | bigint | Target)[]): void {
    this.integers(values, 8);
  }

  /** Adds half-precision floats. Each method for floats rounds to the nearest, and refuses an overflow. */
  f16(...values: number[]): void {
    this.floats("f16", values);
  }

  /** Adds bfloat16 numbers. */
  bf16(...values: number[]): void {
    this.floats("bf16", values);
  }

  /** Adds single-precision floats. */
  f32(...values: number[]): void {
    this.floats("f32", values);
  }

  /** Adds double-precision floats. */
  f64(...values: number[]): void {
    this.floats("f64", values);
  }

  /** Adds the x87's extended floats, of ten bytes each. */
  f80(...values: number[]): void {
    this.floats("f80", values);
  }

  /**
   * Gives an operand for a read-only value, which is kept apart from the code. Equal values are kept once, and each is
   * aligned to its size, up to 64 bytes.
   */
  constant<Type extends ConstantType>(type: Type, value: ConstantValue<Type>): Memory<ConstantBits[Type]>;
  constant<Type extends ConstantType>(type: Type, values: readonly ConstantValue<Type>[]): Memory<0>;
  constant(data: ArrayBufferView): Memory<0>;
  constant(first: unknown, second?: unknown, third?: unknown): Memory {
    const { emitter } = this;
    emitter.checkOpen();
    emitter.constants ??= new ConstantPool(emitter.labels);
    return emitter.constants.add(first, second, third);
  }

  /** Adds so many zeros, or in a section without contents, so much space. */
  reserve(count: number): void {
    this.emitter.checkOpen();
    try {
      const { data } = this.emitter.unit;
      const span = data.beginItems();
      data.reserve(natural(count, "a count"), 1);
      data.endItems(span, 1);
    } catch (error) {
      throw publicError(error, "invalid-argument");
    }
  }

  /** Pads to a multiple of a power of two: code with no-ops, and data with zeros. */
  align(boundary: number): void {
    const { emitter } = this;
    emitter.checkOpen();
    const size = powerOfTwo(boundary, "an alignment");
    try {
      emitter.unit.data.align(size, emitter.filler);
    } catch (error) {
      throw publicError(error, "invalid-argument");
    }
    emitter.sectionBuilder.alignment = Math.max(emitter.sectionBuilder.alignment, size);
  }

  private floats(type: FloatType, values: readonly number[]): void {
    this.emitter.addBytes(floatBytes(type, values), floatSize(type), () => values.join(", "));
  }

  private integers(values: readonly unknown[], width: number): void {
    const { labels, unit } = this.emitter;
    this.emitter.checkTakesContents();
    const isTarget = (value: unknown): value is Target =>
      width > 1 && (typeof value === "string" || value instanceof Label);
    const checked = values.map((value) => (isTarget(value) ? labels.valueOf(value) : field(value, width)));
    const span = unit.data.beginItems();
    for (const value of checked) unit.data.integer(value, width);
    unit.data.endItems(span, width);
  }
}

function bytesOf(data: unknown): ArrayLike<number> {
  if (typeof data === "string") return new TextEncoder().encode(data);
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  if (Array.isArray(data)) return Array.from(data, (value) => field(value, 1) as number);
  throw expected("a typed array, an array of bytes or a string", data);
}

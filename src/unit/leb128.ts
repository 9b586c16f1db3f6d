import type { ByteBuffer } from "../primitives/bytes.js";
import type { Int } from "../primitives/integer.js";
import type { Position } from "../source/positions.js";
import { Fragment, type Image } from "./fragment.js";
import { addressForNumber, estimate, evaluate } from "./linear.js";
import type { Section } from "./section.js";
import { Sym, SymbolState } from "./symbol.js";
import type { Unit } from "./unit.js";
import { isInt, labelDistance, type Symbolic, type Value } from "./value.js";

const isSmall = (value: Int, signed: boolean): value is number =>
  typeof value === "number" && (value | 0) === value && (signed || value >= 0);

/** Converts a value to `bigint`. In an unsigned LEB128, a negative value stands for its 64-bit pattern. */
const widen = (value: Int, signed: boolean): bigint =>
  signed || value >= 0 ? BigInt(value) : BigInt.asUintN(64, BigInt(value));

function sizeOf(value: Int, signed: boolean): number {
  // This counts the significant bits, which are those up to the highest that differs from the sign.
  let bits: number;
  if (isSmall(value, signed)) bits = 32 - Math.clz32(value ^ (value >> 31));
  else bits = widen(value < 0 && signed ? ~BigInt(value) : value, false).toString(2).length;
  return signed ? ((bits / 7) | 0) + 1 : ((bits + 6) / 7) | 0 || 1;
}

/** Writes a LEB128 number in exactly `size` bytes, which may be more than the value needs. */
function store(out: Uint8Array, at: number, value: Int, signed: boolean, size: number): void {
  const wide = isSmall(value, signed) ? undefined : widen(value, signed);
  for (let i = 0; i < size; i++) {
    const bits =
      wide === undefined ? (value as number) >> Math.min(31, 7 * i) : Number((wide >> BigInt(7 * i)) & 0x7fn);
    out[at + i] = (bits & 0x7f) | (i + 1 < size ? 0x80 : 0);
  }
}

export function appendLeb128(out: ByteBuffer, value: Int, signed: boolean): void {
  if (typeof value === "number" && value >= 0 && value < 64) {
    out.byte(value);
    return;
  }
  const size = sizeOf(value, signed);
  out.ensure(size);
  store(out.bytes, out.length, value, signed, size);
  out.length += size;
}

/** Adds a LEB128 number to the current section. */
export function emitLeb128(unit: Unit, value: Value, signed: boolean): void {
  if (isInt(value)) appendLeb128(unit.section.settled, value, signed);
  else unit.addFragment(new Leb128(unit.section, unit.at, value, signed));
}

/** A length that spans padding can shrink and grow by turns, so it may shrink only this many times. */
const MAX_SHRINKS = 8;

/** A LEB128 number whose value, and so its size, awaits layout. */
export class Leb128 extends Fragment {
  private shrinks = 0;

  constructor(
    section: Section,
    at: Position,
    private readonly value: Symbolic,
    private readonly signed: boolean,
  ) {
    super(section, section.last, at);
  }

  /**
   * Resets the size to one byte. A length that includes its own field may have two stable sizes, and the smaller is
   * wanted.
   */
  restart(): void {
    this.size = 1;
    this.totalSize = this.previous.totalSize + 1;
  }

  /**
   * Returns the value in the latest layout. Debug information has many of these, so the usual forms have a fast path.
   */
  private number(): Int | undefined {
    const { value } = this;
    if (value instanceof Sym && value.state === SymbolState.Constant) return value.value;
    const distance = labelDistance(value);
    if (distance !== undefined) return distance;
    const now = estimate(value);
    return now?.isNumber ? now.offset : undefined;
  }

  protected override measure(): number {
    const size = sizeOf(this.number() ?? 0, this.signed);
    return size < this.size && this.shrinks++ >= MAX_SHRINKS ? this.size : size;
  }

  override check(): void {
    const value = this.number() === undefined ? evaluate(this.value) : undefined;
    if (value !== undefined) throw addressForNumber(value, "a LEB128 field");
  }

  override emit(image: Image): void {
    store(image.bytes, this.offset, this.number() ?? 0, this.signed, this.size);
  }
}

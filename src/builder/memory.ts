import { add, type Int } from "../primitives/integer.js";
import { OperandFlag } from "../x86/instruction.js";
import { AssemblerError, expected } from "./errors.js";
import { Label, signed, type Target } from "./label.js";
import { field } from "./numbers.js";
import { Masked, Register, type VectorKind } from "./register.js";

/** A memory operand's size in bits, or 0 where the instruction decides it. */
export type MemorySize = 0 | 8 | 16 | 32 | 64 | 80 | 128 | 256 | 512;

/** What the address is for. A vector kind is that of a gather's or scatter's index. */
export type MemoryUse = "plain" | "broadcast" | "far" | VectorKind;

export type AddressRegister = Register<"r16" | "r32" | "r64">;
export type Scale = 1 | 2 | 4 | 8;
export type Displacement = number | bigint | Target;

/** @internal */
export const SIZE_NAMES: Record<number, string> = {
  0: "",
  8: "byte ",
  16: "word ",
  32: "dword ",
  64: "qword ",
  80: "tword ",
  128: "oword ",
  256: "yword ",
  512: "zword ",
};

/** @internal The seldom used parts of a memory operand. */
export interface MemoryExtras {
  readonly segment?: Register;
  /** The N of `{1toN}`, or -1 to take it from the instruction. */
  readonly broadcast?: number;
  /** The size of the displacement's field, in bytes. */
  readonly displacementSize?: number;
  /** A set of the encoder's `OperandFlag` bits. */
  readonly flags?: number;
}

/** A memory operand. It never changes: each method gives a new one. */
export class Memory<Size extends MemorySize = MemorySize, Use extends MemoryUse = "plain"> {
  readonly size: Size;
  /** This exists only for the type checker, and has no value at run time. */
  declare protected readonly use: Use;
  /** @internal */
  readonly base: Register | undefined;
  /** @internal */
  readonly index: Register | undefined;
  /** @internal */
  readonly scale: number;
  /** @internal */
  readonly target: Target | undefined;
  /** @internal */
  readonly offset: Int;
  /** @internal */
  readonly extras: MemoryExtras | undefined;

  /** @internal */
  constructor(
    size: Size,
    base: Register | undefined,
    index: Register | undefined,
    scale: number,
    target: Target | undefined,
    offset: Int,
    extras: MemoryExtras | undefined,
  ) {
    this.size = size;
    this.base = base;
    this.index = index;
    this.scale = scale;
    this.target = target;
    this.offset = offset;
    this.extras = extras;
  }

  /** The memory so many bytes further on. */
  plus(offset: number | bigint): Memory<Size, Use> {
    return this.moved(this.size, field(offset, 8));
  }

  /** `[fs:…]` */
  segment(segment: Register<"sreg">): Memory<Size, Use> {
    if (!(segment instanceof Register) || segment.kind !== "sreg") throw expected("a segment register", segment);
    return this.with({ segment });
  }

  /** `{1toN}`: one element of this size, for every lane. Few instructions need to be told the count. */
  broadcast(count?: 2 | 4 | 8 | 16 | 32): Memory<Size, "broadcast"> {
    if (count !== undefined && ![2, 4, 8, 16, 32].includes(count)) throw expected("2, 4, 8, 16 or 32", count);
    return this.with({ broadcast: count ?? -1 });
  }

  /** `[…]{k1}` */
  mask(mask: Register<"k">): Masked<Memory<Size, Use>, false> {
    return new Masked(this, mask, false);
  }

  /** A far pointer, for `jmp` and `call`. The size is that of its offset. */
  far(): Memory<Size, "far"> {
    return this.with({ flags: (this.extras?.flags ?? 0) | OperandFlag.Far });
  }

  /** In 64-bit mode a label with no register is RIP-relative, unless this says otherwise. */
  absolute(): Memory<Size, Use> {
    return this.with({ flags: (this.extras?.flags ?? 0) | OperandFlag.Abs });
  }

  /** Gives the displacement a field of this many bits, and not the smallest. */
  displacementSize(bits: 8 | 16 | 32 | 64): Memory<Size, Use> {
    if (![8, 16, 32, 64].includes(bits)) throw expected("8, 16, 32 or 64", bits);
    return this.with({ displacementSize: bits / 8 });
  }

  toString(): string {
    const { base, index, scale, target, offset, extras } = this;
    const terms = [base, index && (scale === 1 ? index : `${index}*${scale}`), target].filter(Boolean).join("+");
    const address = `${extras?.segment ? `${extras.segment}:` : ""}${terms === "" ? offset : terms + signed(offset)}`;
    const broadcast = extras?.broadcast ? `{1to${extras.broadcast < 0 ? "N" : extras.broadcast}}` : "";
    return `${SIZE_NAMES[this.size]}[${address}]${broadcast}`;
  }

  /** @internal */
  moved<NewSize extends MemorySize>(size: NewSize, by: Int): Memory<NewSize, Use> {
    return new Memory(size, this.base, this.index, this.scale, this.target, add(this.offset, by), this.extras);
  }

  /** @internal Adds `register * scale` to the address. */
  indexed(register: Register, scale: number): Memory<Size, Use> {
    const { size, base, index, target, offset, extras } = this;
    if (index === undefined) return new Memory(size, base, register, scale, target, offset, extras);
    throw new AssemblerError("invalid-argument", `\`${this}\` has an index already, and an address has only one`);
  }

  private with<NewUse extends MemoryUse>(changes: MemoryExtras): Memory<Size, NewUse> {
    const { size, base, index, scale, target, offset, extras } = this;
    return new Memory(size, base, index, scale, target, offset, { ...extras, ...changes });
  }
}

/** The ways to write an address. */
export interface Addressing<Result> {
  /** `[base + displacement]` */
  (base: AddressRegister, displacement?: Displacement): Result;
  /** `[base + index*scale + displacement]` */
  (base: AddressRegister | null, index: AddressRegister, scale?: Scale, displacement?: Displacement): Result;
  /** `[label]`, `[address]`, or the address of another operand. */
  (place: Displacement | Memory): Result;
}

/** Makes memory operands of one size. */
export interface MemoryOf<Size extends MemorySize> extends Addressing<Memory<Size>> {
  /** `[base + ymm1*scale + displacement]`, for a gather or a scatter. */
  <Kind extends VectorKind>(
    base: AddressRegister | null,
    index: Register<Kind>,
    scale?: Scale,
    displacement?: Displacement,
  ): Memory<Size, Kind>;
}

function displaced(
  size: MemorySize,
  base: Register | undefined,
  index: Register | undefined,
  scale: number,
  by: unknown,
): Memory {
  if (typeof by === "string" || by instanceof Label) return new Memory(size, base, index, scale, by, 0, undefined);
  return new Memory(size, base, index, scale, undefined, by === undefined ? 0 : field(by, 8), undefined);
}

/** @internal Makes a memory operand from the arguments of `ptr`, `dword` and the like. */
export function address(size: MemorySize, first: unknown, second: unknown, third: unknown, fourth: unknown): Memory {
  if (second instanceof Register) {
    if (first !== null && !(first instanceof Register)) throw expected("a base register or null", first);
    const scale = third ?? 1;
    if (scale !== 1 && scale !== 2 && scale !== 4 && scale !== 8) throw expected("a scale of 1, 2, 4 or 8", scale);
    return displaced(size, first ?? undefined, second, scale, fourth);
  }
  if (third !== undefined || fourth !== undefined) throw expected("an index register", second);
  if (first instanceof Register) return displaced(size, first, undefined, 1, second);
  if (second !== undefined || first === undefined) throw expected("a base register", first);
  return first instanceof Memory ? first.moved(size, 0) : displaced(size, undefined, undefined, 1, first);
}

function memoryOf<Size extends MemorySize>(size: Size): MemoryOf<Size> {
  return ((a: unknown, b: unknown, c: unknown, d: unknown): Memory => address(size, a, b, c, d)) as MemoryOf<Size>;
}

/** Memory whose size the instruction decides, or does not need. */
export const ptr: MemoryOf<0> = memoryOf(0);
export const byte: MemoryOf<8> = memoryOf(8);
export const word: MemoryOf<16> = memoryOf(16);
export const dword: MemoryOf<32> = memoryOf(32);
export const qword: MemoryOf<64> = memoryOf(64);
export const tword: MemoryOf<80> = memoryOf(80);
export const oword: MemoryOf<128> = memoryOf(128);
export const yword: MemoryOf<256> = memoryOf(256);
export const zword: MemoryOf<512> = memoryOf(512);

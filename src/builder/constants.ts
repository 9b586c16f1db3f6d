import { plural } from "../diagnostics/wording.js";
import { storeInt } from "../primitives/integer.js";
import type { Sym } from "../unit/symbol.js";
import { Access, Effects } from "../x86/effects/effects.js";
import type { Form } from "../x86/form.js";
import type { Instruction } from "../x86/instruction.js";
import { AssemblerError, expected } from "./errors.js";
import { floatBytes, floatSize, isFloatType } from "./floats.js";
import type { Label } from "./label.js";
import type { Labels } from "./labels.js";
import { Memory, type MemorySize } from "./memory.js";
import { field, within } from "./numbers.js";

/** The size in bits of each type that a constant can have. */
export interface ConstantBits {
  i8: 8;
  u8: 8;
  i16: 16;
  u16: 16;
  f16: 16;
  bf16: 16;
  i32: 32;
  u32: 32;
  f32: 32;
  i64: 64;
  u64: 64;
  f64: 64;
  f80: 80;
}

export type ConstantType = keyof ConstantBits;

/** What gives one value of a type. */
export type ConstantValue<Type extends ConstantType> = Type extends `${"i" | "u"}${number}` ? number | bigint : number;

/** @internal */
export interface Constant {
  readonly label: Label;
  readonly symbol: Sym;
  readonly bytes: Uint8Array;
  readonly alignment: number;
  readonly itemSize: number;
  /** The numbers as they were given, if they are floats, whose bytes nobody can read in a listing. */
  readonly note: string | undefined;
}

/** No instruction needs more than the size of a `zmm` register. */
const WIDEST_ALIGNMENT = 64;

/** @internal An assembler's constants. Equal bytes are kept once, whatever their types. */
export class ConstantPool {
  readonly byContents = new Map<string, Constant>();
  private readonly byLabel = new Map<Label, Constant>();
  private readonly effects = new Effects();
  private pending: Constant[] = [];

  constructor(private readonly labels: Labels) {}

  /** Takes the arguments of `Builder.constant`. */
  add(first: unknown, second: unknown, third: unknown): Memory {
    if (third !== undefined) throw expected("a constant's values in one array", third);
    if (ArrayBuffer.isView(first)) {
      const bytes = new Uint8Array(first.buffer, first.byteOffset, first.byteLength).slice();
      return this.operandFor(0, bytes, (first as Uint8Array).BYTES_PER_ELEMENT ?? 1, undefined);
    }
    if (typeof first !== "string" || !(isFloatType(first) || /^[iu](8|16|32|64)$/.test(first))) {
      throw expected('a typed array, or a type such as "f64" or "u32"', first);
    }
    const values: unknown[] = Array.isArray(second) ? second : [second];
    const itemSize = isFloatType(first) ? floatSize(first) : Number(first.slice(1)) / 8;
    const bytes = isFloatType(first) ? floatBytes(first, values) : integerBytes(first, itemSize, values);
    const size = Array.isArray(second) ? 0 : 8 * itemSize;
    return this.operandFor(size as MemorySize, bytes, itemSize, isFloatType(first) ? values.join(", ") : undefined);
  }

  /** Passes the constants not yet stored to `place`. The most aligned come first, which needs the least padding. */
  flush(place: (constants: readonly Constant[]) => void): void {
    if (this.pending.length === 0) return;
    place(this.pending.sort((a, b) => b.alignment - a.alignment));
    this.pending = [];
  }

  /** Refuses an instruction that stores to a constant or reads past it, where it would get a neighbour's bytes. */
  checkAccess(memory: Memory, form: Form, instruction: Instruction, bits: number): void {
    const size = this.byLabel.get(memory.target as Label)?.bytes.length;
    if (size === undefined) return;
    const { memoryAccess, memoryWidth } = this.effects.describe(form, instruction, bits);
    const refusal = (reason: string): AssemblerError =>
      new AssemblerError("invalid-instruction", `\`${form.mnemonic}\` ${reason}`);
    if (memoryAccess & Access.AnyWrite) throw refusal(`writes to \`${memory}\`, but a constant is read-only`);
    // A mask or an index decides only at run time which bytes are read.
    const isSelective =
      instruction.mask !== undefined || form.mnemonic.includes("maskmov") || memory.index !== undefined;
    const offset = Number(memory.offset);
    if (memoryAccess === Access.None || isSelective || (offset >= 0 && offset + memoryWidth <= size)) return;
    throw refusal(`reads ${plural(memoryWidth, "byte")} at \`${memory}\`, but the constant has ${size}`);
  }

  private operandFor(size: MemorySize, bytes: Uint8Array, itemSize: number, note: string | undefined): Memory {
    if (bytes.length === 0) throw expected("at least one value for a constant", bytes.length);
    const key = bytes.join();
    let constant = this.byContents.get(key);
    if (constant === undefined) {
      const label = this.labels.create(`const${this.byContents.size}`);
      const alignment = Math.min(WIDEST_ALIGNMENT, 2 ** Math.ceil(Math.log2(bytes.length)));
      constant = { label, symbol: this.labels.symbolOf(label), bytes, alignment, itemSize, note };
      this.byContents.set(key, constant);
      this.byLabel.set(label, constant);
      this.pending.push(constant);
    }
    return new Memory(size, undefined, undefined, 1, constant.label, 0, undefined);
  }
}

function integerBytes(type: string, size: number, values: readonly unknown[]): Uint8Array {
  const count = 2n ** BigInt(8 * size);
  const least = type[0] === "i" ? -count / 2n : 0n;
  const bytes = new Uint8Array(size * values.length);
  for (const [i, value] of values.entries()) {
    storeInt(bytes, i * size, field(within(value, least, least + count - 1n, type), size), size);
  }
  return bytes;
}

import type { Variable } from "../object/model.js";
import { CodeViewBuffer } from "./encoding.js";

/** The `LF_…` numbers. */
const enum Leaf {
  Procedure = 0x1008,
  ArgumentList = 0x1201,
  Array = 0x1503,
  /** Says that a number of 32 bits follows, where a smaller one would stand for itself. */
  UnsignedLong = 0x8004,
}

const VOID = 0x03;
const BYTE = 0x20;
const UNSIGNED_LONG = 0x22;

/** The built-in types, by size. */
const INTEGERS: Readonly<Record<number, number | undefined>> = { 1: BYTE, 2: 0x21, 4: 0x75, 8: 0x23 };
const FLOATS: Readonly<Record<number, number | undefined>> = { 4: 0x40, 8: 0x41, 10: 0x42 };

/** Lower indexes stand for built-in types. */
const FIRST_INDEX = 0x1000;

/** The contents of `.debug$T`. Symbols refer to its records by their indexes. */
export class TypeTable {
  readonly records = new CodeViewBuffer();
  private next = FIRST_INDEX;
  private readonly arrays = new Map<string, number>();
  /** The type that all functions get, `void ()`. */
  readonly procedure: number;

  constructor() {
    const { records } = this;
    const noArguments = this.add(Leaf.ArgumentList, () => records.int(0, 4));
    this.procedure = this.add(Leaf.Procedure, () => {
      records.int(VOID, 4);
      records.int(0, 4); // the C calling convention, no options and no parameters
      records.int(noArguments, 4);
    });
  }

  /** A label with no known data after it is a byte, and an item with no built-in type is an array of bytes. */
  typeOf(variable: Variable | undefined): number {
    if (variable === undefined) return BYTE;
    const { itemSize, isFloat, count } = variable;
    const item = (isFloat ? FLOATS[itemSize] : undefined) ?? INTEGERS[itemSize];
    return item !== undefined && count === 1 ? item : this.arrayOf(item ?? BYTE, itemSize * count);
  }

  private arrayOf(item: number, size: number): number {
    const { records, arrays } = this;
    const key = `${item} ${size}`;
    const index =
      arrays.get(key) ??
      this.add(Leaf.Array, () => {
        records.int(item, 4);
        records.int(UNSIGNED_LONG, 4); // the type of an index
        records.int(Leaf.UnsignedLong, 2);
        records.int(size, 4);
        records.name("");
        // The padding of a type's record is a byte that counts itself, here the one that makes 20.
        records.byte(0xf1);
      });
    arrays.set(key, index);
    return index;
  }

  private add(kind: Leaf, write: () => void): number {
    this.records.record(kind, write);
    return this.next++;
  }
}

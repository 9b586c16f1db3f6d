import { Binding, type Variable } from "../object/model.js";
import { makeSymbol } from "../object/parts.js";
import { Attribute, type Entries, Form, Tag } from "./entries.js";

const OP_ADDRESS = 0x03;

const enum Encoding {
  Float = 0x04,
  Signed = 0x05,
  UnsignedChar = 0x08,
}

interface BaseType {
  readonly name: string;
  readonly size: number;
  readonly encoding: Encoding;
}

/** A debugger shows an array of these as a string. */
const BYTE: BaseType = { name: "byte", size: 1, encoding: Encoding.UnsignedChar };

const INTEGERS: readonly BaseType[] = [
  BYTE,
  { name: "word", size: 2, encoding: Encoding.Signed },
  { name: "dword", size: 4, encoding: Encoding.Signed },
  { name: "qword", size: 8, encoding: Encoding.Signed },
];

const FLOATS: readonly BaseType[] = [
  { name: "float", size: 4, encoding: Encoding.Float },
  { name: "double", size: 8, encoding: Encoding.Float },
  { name: "long double", size: 10, encoding: Encoding.Float },
];

/** An item that has no type of its size is shown as its bytes. */
const baseTypeOf = ({ itemSize, isFloat }: Variable): BaseType =>
  (isFloat ? FLOATS : INTEGERS).find(({ size }) => size === itemSize) ?? BYTE;

/** Adds an entry for each variable, and for each type that they need. */
export function addVariables(entries: Entries, variables: readonly Variable[]): void {
  const types = new Map<string, number>();
  const typeOf = (base: BaseType, count: number): number => {
    const key = `${base.name} ${count}`;
    const type =
      types.get(key) ?? (count === 1 ? addBaseType(entries, base) : addArray(entries, typeOf(base, 1), count));
    types.set(key, type);
    return type;
  };
  for (const variable of variables) {
    const { symbol, itemSize, count } = variable;
    const base = baseTypeOf(variable);
    const type = typeOf(base, (count * itemSize) / base.size);
    entries.add(Tag.Variable, false, () => {
      entries.string(Attribute.Name, symbol.name);
      entries.attribute(Attribute.Type, Form.Reference4).int(type, 4);
      entries.attribute(Attribute.External, Form.Flag).byte(Number(symbol.binding !== Binding.Local));
      const location = entries.attribute(Attribute.Location, Form.Expression);
      location.append([1 + entries.addressSize, OP_ADDRESS]);
      location.address(makeSymbol("", symbol.section), Number(symbol.value), entries.addressSize);
    });
  }
}

function addBaseType(entries: Entries, { name, size, encoding }: BaseType): number {
  return entries.add(Tag.BaseType, false, () => {
    entries.string(Attribute.Name, name);
    entries.attribute(Attribute.ByteSize, Form.Data1).byte(size);
    entries.attribute(Attribute.Encoding, Form.Data1).byte(encoding);
  });
}

function addArray(entries: Entries, item: number, count: number): number {
  const array = entries.add(Tag.ArrayType, true, () => entries.attribute(Attribute.Type, Form.Reference4).int(item, 4));
  entries.add(Tag.SubrangeType, false, () => {
    entries.attribute(Attribute.LowerBound, Form.Data1).byte(0);
    entries.attribute(Attribute.Count, Form.Unsigned).unsigned(count);
  });
  entries.endChildren();
  return array;
}

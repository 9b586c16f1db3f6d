import type { ObjectSection } from "../object/model.js";
import { makeSection, makeSymbol } from "../object/parts.js";
import type { ByteString } from "../primitives/bytes.js";
import { DwarfBuffer } from "./dwarf-buffer.js";

/** Every debugger and linker in use reads this version, and it needs no table of strings. */
export const VERSION = 4;

/** The bytes of a unit's header: its length, version, abbreviation table and address size. */
const HEADER_SIZE = 11;

export const enum Tag {
  ArrayType = 0x01,
  CompileUnit = 0x11,
  SubrangeType = 0x21,
  BaseType = 0x24,
  Subprogram = 0x2e,
  Variable = 0x34,
}

export const enum Attribute {
  Location = 0x02,
  Name = 0x03,
  ByteSize = 0x0b,
  LineTable = 0x10,
  LowPc = 0x11,
  HighPc = 0x12,
  Language = 0x13,
  Directory = 0x1b,
  LowerBound = 0x22,
  Producer = 0x25,
  Count = 0x37,
  Encoding = 0x3e,
  External = 0x3f,
  Type = 0x49,
  Ranges = 0x55,
}

export const enum Form {
  Address = 0x01,
  Data2 = 0x05,
  String = 0x08,
  Data1 = 0x0b,
  Flag = 0x0c,
  Unsigned = 0x0f,
  Reference4 = 0x13,
  SectionOffset = 0x17,
  Expression = 0x18,
  Data16 = 0x1e,
}

export const toSection = (name: ByteString, buffer: DwarfBuffer): ObjectSection =>
  makeSection(name, buffer.view(), { relocations: buffer.relocations });

/** Writes one compilation unit's entries, and the abbreviations that give their shapes. */
export class Entries {
  private readonly values = new DwarfBuffer();
  private readonly abbreviations = new DwarfBuffer();
  private readonly codes = new Map<string, number>();
  /** The present entry's tag, whether it has children, and the name and form of each attribute so far. */
  private shape: number[] = [];

  constructor(readonly addressSize: number) {}

  /** Adds an entry, whose attributes `describe` gives. Returns its offset, by which other entries refer to it. */
  add(tag: Tag, hasChildren: boolean, describe: () => void): number {
    const { values, codes } = this;
    const start = values.length;
    this.shape = [tag, Number(hasChildren)];
    // There are only a few shapes, so a code always fits in one byte.
    values.byte(0);
    describe();
    const key = this.shape.join();
    if (!codes.has(key)) {
      codes.set(key, codes.size + 1);
      this.abbreviations.append([codes.size, ...this.shape, 0, 0]);
    }
    values.bytes[start] = codes.get(key) as number;
    return HEADER_SIZE + start;
  }

  endChildren(): void {
    this.values.byte(0);
  }

  /** Gives the buffer that the value goes in. */
  attribute(name: Attribute, form: Form): DwarfBuffer {
    this.shape.push(name, form);
    return this.values;
  }

  string(name: Attribute, text: ByteString): void {
    this.attribute(name, Form.String).string(text);
  }

  address(name: Attribute, section: ObjectSection, offset: number): void {
    this.attribute(name, Form.Address).address(makeSymbol("", section), offset, this.addressSize);
  }

  offset(name: Attribute, section: ObjectSection): void {
    this.attribute(name, Form.SectionOffset).address(makeSymbol("", section), 0, 4);
  }

  finish(): [info: ObjectSection, abbreviations: ObjectSection] {
    this.abbreviations.byte(0);
    const abbreviations = toSection(".debug_abbrev", this.abbreviations);
    const info = new DwarfBuffer();
    info.withLength(() => {
      info.int(VERSION, 2);
      info.address(makeSymbol("", abbreviations), 0, 4);
      info.byte(this.addressSize);
      for (const field of this.values.relocations) {
        info.relocations.push({ ...field, offset: HEADER_SIZE + field.offset });
      }
      info.append(this.values.view());
    });
    return [toSection(".debug_info", info), abbreviations];
  }
}

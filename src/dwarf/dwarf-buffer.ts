import { type ObjectSymbol, type Relocation, RelocationKind } from "../object/model.js";
import { ByteBuffer, type ByteString } from "../primitives/bytes.js";
import { storeInt } from "../primitives/integer.js";
import { NOWHERE } from "../source/positions.js";
import { appendLeb128 } from "../unit/leb128.js";

/** The contents of a debug section, with DWARF's encodings. */
export class DwarfBuffer extends ByteBuffer {
  readonly relocations: Relocation[] = [];

  /** Unsigned LEB128. */
  unsigned(value: number): void {
    appendLeb128(this, value, false);
  }

  /** Signed LEB128. */
  signed(value: number): void {
    appendLeb128(this, value, true);
  }

  string(text: ByteString): void {
    this.text(text);
    this.byte(0);
  }

  /** Writes a field that the linker sets to `target + addend`. */
  address(target: ObjectSymbol, addend: number, width: number): void {
    const kind = RelocationKind.Absolute;
    this.relocations.push({
      offset: this.length,
      width,
      kind,
      modifier: undefined,
      target,
      addend,
      bias: 0,
      at: NOWHERE,
    });
    this.int(0, width);
  }

  /** Writes four bytes of length, and then whatever `write` adds. */
  withLength(write: () => void): void {
    this.int(0, 4);
    const start = this.length;
    write();
    storeInt(this.bytes, start - 4, this.length - start, 4);
  }
}

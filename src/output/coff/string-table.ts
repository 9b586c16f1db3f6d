import { ByteBuffer, type ByteString } from "../../primitives/bytes.js";

/** The bytes that a header or a symbol has for its name. */
export const NAME_SIZE = 8;

/** The table starts with its own size, and offsets count that too. */
export const SIZE_FIELD = 4;

/** Holds the names that are too long for their fields. */
export class StringTable {
  private readonly names = new ByteBuffer();

  /** Gives the name's offset. */
  add(name: ByteString): number {
    const offset = SIZE_FIELD + this.names.length;
    this.names.text(name);
    this.names.byte(0);
    return offset;
  }

  write(out: ByteBuffer): void {
    out.int(SIZE_FIELD + this.names.length, SIZE_FIELD);
    out.append(this.names.view());
  }
}

/** Writes the text, cut or padded with zeros to the size of its field. */
export function writePadded(out: ByteBuffer, text: ByteString, size: number): void {
  out.text(text.length > size ? text.slice(0, size) : text);
  for (let i = text.length; i < size; i++) out.byte(0);
}

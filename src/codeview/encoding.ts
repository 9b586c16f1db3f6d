import { type ObjectSymbol, type Relocation, RelocationKind } from "../object/model.js";
import { ByteBuffer, type ByteString } from "../primitives/bytes.js";
import { storeInt } from "../primitives/integer.js";
import { NOWHERE } from "../source/positions.js";

/** Opens every section of CodeView's current version, which Microsoft calls C13. */
const SIGNATURE = 4;

/** A record's length has 16 bits, and readers expect some room to spare. */
const MAX_NAME_LENGTH = 0xf000;

/** The `DEBUG_S_…` numbers. */
export const enum Subsection {
  Symbols = 0xf1,
  Lines = 0xf2,
  Strings = 0xf3,
  Files = 0xf4,
}

/** The contents of a `.debug$S` or `.debug$T` section, with CodeView's encodings. */
export class CodeViewBuffer extends ByteBuffer {
  readonly relocations: Relocation[] = [];

  constructor() {
    super();
    this.int(SIGNATURE, 4);
  }

  /** What `write` adds, after its kind and its length, and padded to a multiple of four bytes. */
  subsection(kind: Subsection, write: () => void): void {
    this.int(kind, 4);
    this.withLength(4, write);
    this.padToWord();
  }

  /** A record of a symbol or a type, whose length counts its kind and its padding. */
  record(kind: number, write?: () => void): void {
    this.withLength(2, () => {
      this.int(kind, 2);
      write?.();
      this.padToWord();
    });
  }

  name(text: ByteString): void {
    this.text(text.slice(0, MAX_NAME_LENGTH));
    this.byte(0);
  }

  /** The symbol's address, which the linker fills in as an offset in a section of the image and that section's number. */
  address(target: ObjectSymbol): void {
    const field = { kind: RelocationKind.Absolute, target, addend: 0, bias: 0, at: NOWHERE };
    this.relocations.push(
      { ...field, offset: this.length, width: 4, modifier: "secrel32" },
      { ...field, offset: this.length + 4, width: 2, modifier: "secidx" },
    );
    this.fill(0, 6);
  }

  private withLength(width: number, write: () => void): void {
    this.int(0, width);
    const start = this.length;
    write();
    storeInt(this.bytes, start - width, this.length - start, width);
  }

  private padToWord(): void {
    this.fill(0, -this.length & 3);
  }
}

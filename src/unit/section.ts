import {
  type ObjectSection,
  type Relocation,
  type RelocationKind,
  SectionFlag,
  type SectionGroup,
} from "../object/model.js";
import { ByteBuffer, type ByteString } from "../primitives/bytes.js";
import type { Bits } from "../settings/settings.js";
import type { Position } from "../source/positions.js";
import { Fragment } from "./fragment.js";
import { Sym, SymbolState } from "./symbol.js";
import type { Value } from "./value.js";

/** A field among the settled bytes whose size is known, but not its value. */
export interface Fixup {
  readonly anchor: Fragment;
  readonly settledOffset: number;
  readonly width: number;
  readonly kind: RelocationKind;
  /** The number of bytes from the field's start to the end of its instruction, or 0 in data. */
  readonly bias: number;
  readonly value: Value;
  readonly at: Position;
}

const NO_BYTES = new Uint8Array(0);

/**
 * A section under assembly: its settled bytes, and the fragments that layout will splice in between them. A place in it
 * is given by an offset among the settled bytes and by its anchor, which is the last fragment before it.
 */
export class Section implements ObjectSection {
  flags: number = SectionFlag.Loaded;
  isZeroFilled = false;
  align = 1;
  native: object | undefined = undefined;
  group: SectionGroup | undefined = undefined;
  linkedTo: Section | undefined = undefined;
  /**
   * This is set for an `absolute` block, which is not written to the object. Its labels are offsets from this value.
   */
  base: Value | undefined = undefined;

  readonly settled = new ByteBuffer();
  /** How many bytes have been reserved without being stored, in a zero-filled section such as `.bss`. */
  reserved = 0;
  /** The first fragment is an empty one, so that every place in the section has an anchor. */
  readonly fragments: Fragment[] = [];
  last: Fragment;
  readonly fixups: Fixup[] = [];
  /** The places at which the code switches between 16, 32 and 64 bits. */
  readonly modes: { readonly start: Sym; readonly bits: Bits }[] = [];
  /** A label at the section's start, which NASM writes `$$`. */
  readonly start: Sym;

  size = 0;
  bytes: Uint8Array = NO_BYTES;
  readonly relocations: Relocation[] = [];

  constructor(
    readonly name: ByteString,
    readonly at: Position,
    /** Identifies the section, even among others of the same name. It stays the same if the source is run again. */
    readonly key: string = name,
  ) {
    this.last = new Fragment(this, undefined, at);
    this.fragments.push(this.last);
    this.start = this.place(new Sym("$$", false));
  }

  get settledSize(): number {
    return this.settled.length + this.reserved;
  }

  /** Makes the symbol a label at the current end of the section. */
  place(symbol: Sym): Sym {
    symbol.state = SymbolState.Label;
    symbol.anchor = this.last;
    symbol.settledOffset = this.settledSize;
    return symbol;
  }

  /** Gives a nameless label at an offset of the final layout. */
  labelAt(offset: number): Sym {
    const label = this.place(new Sym("", false));
    label.anchor = this.fragments[0];
    label.settledOffset = offset;
    return label;
  }

  addFixup(settledOffset: number, width: number, kind: RelocationKind, bias: number, value: Value, at: Position): void {
    this.fixups.push({ anchor: this.last, settledOffset, width, kind, bias, value, at });
  }
}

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
import { State, Sym } from "./symbol.js";
import type { Value } from "./value.js";

/** A field among the settled bytes whose size is known, but not its value. */
export interface Fixup {
  readonly anchor: Fragment;
  readonly raw: number;
  readonly width: number;
  readonly kind: RelocationKind;
  /** Bytes from the field's start to its instruction's end; 0 in data. */
  readonly bias: number;
  readonly value: Value;
  readonly at: Position;
}

const NO_BYTES = new Uint8Array(0);

/**
 * A section is its settled bytes, with fragments to be spliced in between them. A place in it is a `raw`
 * offset among the settled bytes and an `anchor`, the last fragment before it.
 */
export class Section implements ObjectSection {
  flags: number = SectionFlag.Loaded;
  isZeroFilled = false;
  align = 1;
  native: object | undefined = undefined;
  group: SectionGroup | undefined = undefined;
  linkedTo: Section | undefined = undefined;
  /** Set for `absolute` space, which is in no object: its labels are offsets from this value. */
  base: Value | undefined = undefined;

  readonly settled = new ByteBuffer();
  /** Space counted without bytes, in a zero-filled section. */
  reserved = 0;
  /** The first is empty, so that every place has an anchor. */
  readonly fragments: Fragment[] = [];
  last: Fragment;
  readonly fixups: Fixup[] = [];
  /** Where the code's mode changes. */
  readonly modes: { readonly start: Sym; readonly bits: Bits }[] = [];
  /** `$$` */
  readonly start: Sym;

  size = 0;
  bytes: Uint8Array = NO_BYTES;
  readonly relocations: Relocation[] = [];

  constructor(
    readonly name: ByteString,
    readonly at: Position,
    /** Tells sections apart, and stays the same if the source is run again. */
    readonly key: string = name,
  ) {
    this.last = new Fragment(this, undefined, at);
    this.fragments.push(this.last);
    this.start = this.place(new Sym("$$", false));
  }

  get raw(): number {
    return this.settled.length + this.reserved;
  }

  /** Makes the symbol a label at the section's present end. */
  place(symbol: Sym): Sym {
    symbol.state = State.Label;
    symbol.anchor = this.last;
    symbol.raw = this.raw;
    return symbol;
  }

  addFixup(raw: number, width: number, kind: RelocationKind, bias: number, value: Value, at: Position): void {
    this.fixups.push({ anchor: this.last, raw, width, kind, bias, value, at });
  }
}

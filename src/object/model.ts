import type { ByteString } from "../primitives/bytes.js";
import type { Int } from "../primitives/integer.js";
import type { Bits } from "../settings/settings.js";
import type { Position } from "../source/positions.js";

/** A resolved unit: all that a writer needs, and nothing of instructions. */
export interface ObjectFile {
  /** In order of first mention. */
  readonly sections: readonly ObjectSection[];
  /** Those that belong in a symbol table, in order of first mention. */
  readonly symbols: readonly ObjectSymbol[];
  /** The name that the symbol table gives as the source's, if any. */
  readonly sourceName: ByteString | undefined;
  /** Whose habits the writer follows where assemblers differ, as in which symbol a relocation names. */
  readonly style: "nasm" | "gnu";
  /** `org`, for a flat binary. */
  readonly origin: Int | undefined;
  readonly osAbi: number;
  /** What each line emitted, in source order. Filled only for debug information or a listing. */
  readonly lines: readonly LineRecord[];
}

/** Types and flags have ELF's numbers, since a source may give them as numbers. */
export const enum SectionType {
  Progbits = 1,
  Note = 7,
  Nobits = 8,
  InitArray = 14,
  FiniArray = 15,
  PreinitArray = 16,
}

export const enum SectionFlag {
  Write = 0x1,
  Alloc = 0x2,
  Exec = 0x4,
  Merge = 0x10,
  Strings = 0x20,
  LinkOrder = 0x80,
  Tls = 0x400,
}

/** Where a flat binary puts a section. */
export interface Placement {
  start?: Int;
  vstart?: Int;
  /** `align=`; the section's `align` holds only what `align` and `sectalign` lines have asked for. */
  align?: number;
  valign?: number;
  follows?: ByteString;
  vfollows?: ByteString;
}

export interface SectionGroup {
  readonly signature: ObjectSymbol;
  readonly comdat: boolean;
}

export interface ObjectSection {
  readonly name: ByteString;
  readonly type: number;
  readonly flags: number;
  readonly align: number;
  readonly entrySize: number;
  /** One object for all the sections of a group. */
  readonly group: SectionGroup | undefined;
  /** For `LinkOrder`: the linker keeps, drops and orders this section as it does that one. */
  readonly linkedTo?: ObjectSection | undefined;
  readonly placement: Placement | undefined;
  readonly size: number;
  /** Empty for `Nobits`. Relocated fields hold zeros, and a writer may patch them in place. */
  readonly bytes: Uint8Array;
  /** By rising offset. */
  readonly relocations: readonly Relocation[];
  /** Its first mention. */
  readonly at: Position;
}

export const enum Binding {
  Local = 0,
  Global = 1,
  Weak = 2,
  Unique = 10,
}

export const enum SymbolType {
  None = 0,
  Object = 1,
  Function = 2,
  Tls = 6,
  IndirectFunction = 10,
}

export const enum Visibility {
  Default,
  Internal,
  Hidden,
  Protected,
}

export const enum Home {
  Undefined,
  Section,
  Absolute,
  Common,
}

export interface ObjectSymbol {
  readonly name: ByteString;
  readonly home: Home;
  readonly section: ObjectSection | undefined;
  /** The offset in the section, the absolute value, or a common block's alignment. */
  readonly value: Int;
  readonly size: Int;
  /** Whether a common block belongs with the large data, which may lie more than 2 GB from the code. */
  readonly isLarge?: boolean;
  readonly binding: Binding;
  readonly type: SymbolType;
  readonly visibility: Visibility;
  readonly at: Position;
}

export const enum RelocationKind {
  Absolute,
  /** Absolute, in a field that the processor sign-extends. */
  Signed,
  /** Relative to the field's own address, in data or in a RIP-relative operand. */
  Relative,
  /** Relative, as the target of a call or jump. */
  Branch,
}

export const isRelative = (kind: RelocationKind): boolean =>
  kind === RelocationKind.Relative || kind === RelocationKind.Branch;

/**
 * NASM's `wrt ..name`, or GNU's `@NAME`, in lower case. The x-forms mark a load that the linker may relax.
 * `code4` and `code6` say that the instruction's REX2 or EVEX prefix starts so many bytes before the field.
 */
export type Modifier =
  | "sym"
  | "plt"
  | "pltoff"
  | "got"
  | "gotx"
  | "gotpc"
  | "gotoff"
  | "gotplt"
  | "gotpcrel"
  | "gotpcrelx"
  | "rexgotpcrelx"
  | "code4gotpcrelx"
  | "gottpoff"
  | "code4gottpoff"
  | "code6gottpoff"
  | "gotntpoff"
  | "indntpoff"
  | "tlsie"
  | "tlsgd"
  | "tlsld"
  | "tlsldm"
  | "tlsdesc"
  | "code4tlsdesc"
  | "tlscall"
  | "tpoff"
  | "ntpoff"
  | "dtpoff"
  | "size";

/** The field is to hold `target + addend`, less the field's own address if the kind is relative. */
export interface Relocation {
  readonly offset: number;
  readonly width: number;
  readonly kind: RelocationKind;
  readonly modifier: Modifier | undefined;
  /**
   * The symbol as the source named it; the writer may name its section instead. It need not be among the
   * object's symbols: `$` is a nameless one. Undefined for a relative reference to a plain number.
   */
  readonly target: ObjectSymbol | undefined;
  readonly addend: Int;
  /** Bytes from the field's start to the instruction's end, already taken from a relative addend; 0 in data. */
  readonly bias: number;
  /** The mode of the code there, if there is any: only in 64-bit code does a 32-bit distance not wrap around. */
  readonly bits?: Bits;
  readonly at: Position;
}

export interface LineRecord {
  readonly at: Position;
  readonly section: ObjectSection;
  readonly offset: number;
  /** Bytes emitted or reserved; never 0. */
  readonly size: number;
  /** The line after expansion, if it came from a macro and a listing was asked for. */
  readonly text: ByteString | undefined;
}

import type { ByteString } from "../primitives/bytes.js";
import type { Int } from "../primitives/integer.js";
import type { Bits } from "../settings/settings.js";
import type { Position } from "../source/positions.js";
import type { ObjectConventions } from "./conventions.js";

/** A resolved unit: all that a writer needs, and nothing of instructions. */
export interface ObjectFile {
  /** In order of first mention. */
  readonly sections: readonly ObjectSection[];
  /** The symbols that belong in a symbol table, in order of first mention. */
  readonly symbols: readonly ObjectSymbol[];
  /** The labels and constants in order of definition, among them some that `symbols` leaves out. */
  readonly definitions?: readonly ObjectSymbol[];
  /** Whether the linker may cut each section at the labels that pass `startsSubsection`. */
  readonly hasSubsections?: boolean;
  /** The name that the symbol table gives as the source's, if any. */
  readonly sourceName: ByteString | undefined;
  readonly conventions: ObjectConventions;
  /** What the source said of the whole file that only one format understands, in a class of that format's. */
  readonly native: object | undefined;
  /** What each line emitted, in source order. Filled only for debug information. */
  readonly lines: readonly LineRecord[];
  /** The labelled data, which is listed only for debug information. */
  readonly variables?: readonly Variable[] | undefined;
}

/** A label before `count` items of one kind. */
export interface Variable {
  readonly symbol: ObjectSymbol;
  readonly itemSize: number;
  readonly isFloat: boolean;
  readonly count: number;
}

export const enum SectionFlag {
  /** It takes up memory in the running program, as debug information does not. */
  Loaded = 1 << 0,
  Writable = 1 << 1,
  Executable = 1 << 2,
  /** Each thread has a copy of it. */
  ThreadLocal = 1 << 3,
}

/** What a section's name and declaration say of it. */
export interface SectionAttributes {
  /** A set of `SectionFlag` bits. */
  flags: number;
  /** Whether it only reserves space, as `.bss` does, and so has no bytes in the file. */
  isZeroFilled: boolean;
  align: number;
  /** The attributes that only one format understands, in a class of that format's. Any other writer ignores them. */
  native: object | undefined;
}

/** Sections that the linker keeps or drops together. */
export interface SectionGroup {
  readonly signature: ObjectSymbol;
  /** Whether the linker keeps only one of the groups that have this signature. */
  readonly comdat: boolean;
}

export interface ObjectSection extends Readonly<SectionAttributes> {
  readonly name: ByteString;
  /** One object for all the sections of a group. */
  readonly group: SectionGroup | undefined;
  /** The linker keeps, drops and orders this section as it does that one. */
  readonly linkedTo?: ObjectSection | undefined;
  readonly size: number;
  /** Empty if it is zero-filled. Relocated fields hold zeros, and a writer may patch them in place. */
  readonly bytes: Uint8Array;
  /** By rising offset. */
  readonly relocations: readonly Relocation[];
  /** The line that first mentions it. */
  readonly at: Position;
}

export const enum Binding {
  Local,
  Global,
  Weak,
  /** Global, and the dynamic linker lets a whole process have only one of this name. */
  Unique,
}

export const enum SymbolType {
  None,
  Object,
  Function,
  /** A thread-local variable. */
  Tls,
  /** A function that is called once, at load time, to choose the function that the name stands for. */
  IndirectFunction,
}

export const isFunctionType = (type: SymbolType): boolean =>
  type === SymbolType.Function || type === SymbolType.IndirectFunction;

export const enum Visibility {
  Default,
  Internal,
  Hidden,
  Protected,
}

/** Where a symbol is defined. */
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
  /** Whether `static` declares it, so that it is local but is otherwise treated as an exported symbol is. */
  readonly isStatic?: boolean;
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
 * A special kind of relocation that the source asks for: NASM's `wrt ..name`, or GNU's `@NAME`, in lower case.
 * Each format has only some of them. Those that end in `x` mark a load that the linker may relax. `code4` and
 * `code6` say that the instruction's REX2 or EVEX prefix starts so many bytes before the field.
 */
export type Modifier =
  // Of COFF: the offset in the image, the number of the section, the offset in it, and the index of the symbol.
  | "imagebase"
  | "secidx"
  | "secrel32"
  | "symtab"
  // Of Mach-O, which has `gotpcrel` too.
  | "tlvp"
  // Of ELF.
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
   * object's symbols: `$` is a nameless one. Undefined for a reference to a plain number.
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

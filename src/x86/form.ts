import type { Bits } from "../settings/settings.js";
import { type Register, RegisterClass } from "./registers.js";
import type { Extension, Row } from "./tables/row.js";

/** What an operand is, in five bits. The shapes below `Immediate` are the register classes. */
export const enum Shape {
  Immediate = 16,
  UnsizedMemory,
  Memory8,
  Memory16,
  Memory32,
  Memory48,
  Memory64,
  Memory80,
  Memory128,
  Memory256,
  Memory512,
  Broadcast,
  VsibXmm,
  VsibYmm,
  VsibZmm,
}

/** The sizes in bytes of the shapes from `UnsizedMemory` on. */
export const MEMORY_SIZES: readonly number[] = [0, 1, 2, 4, 6, 8, 10, 16, 32, 64];

export const enum MemoryKind {
  None,
  Plain,
  /** A far pointer, whose `memorySize` counts only the offset. */
  Far,
  Vsib,
  Mib,
  /** AMX's `sibmem`, an address that always has a SIB byte. */
  Sib,
  /** The manual's `moffs`, an absolute address with no ModRM byte. */
  Offset,
}

export const enum ImmediateKind {
  None,
  Plain,
  /** The processor sign-extends it to the operand size. */
  Signed,
  /** The processor zero-extends it to the operand size. */
  Unsigned,
  /** A number that is part of the opcode, such as the 1 of a shift. */
  Literal,
  Relative,
  /** The low half of the `/is4` byte. */
  Nibble,
  /** The `{dfv=…}` of an APX conditional compare. */
  Flags,
}

/** What one operand of a form may be. Sizes are in bytes. */
export interface FormOperand {
  /** The operand in the tables' notation, at this form's size: `ymm/m256/m32bcst`. */
  readonly text: string;
  /** The classes of register that it may be. */
  readonly registers: readonly RegisterClass[];
  /** The only register that it may be. */
  readonly fixed: Register | undefined;
  /** The number of registers in the aligned group that it starts; usually 1. */
  readonly group: number;
  /** The only size keyword that a mask register may have, or 0. */
  readonly maskSize: number;
  readonly memory: MemoryKind;
  /** The size of the memory, or of one element under VSIB. It is 0 for `m`, which takes any size keyword. */
  readonly memorySize: number;
  /** The size of a broadcast element, or 0. */
  readonly broadcastSize: number;
  /** The class of a VSIB index. */
  readonly vectorIndex: RegisterClass | undefined;
  readonly immediate: ImmediateKind;
  readonly immediateSize: number;
  /** The number that an `ImmediateKind.Literal` must be. */
  readonly literal: number;
  /** Whether a colon follows it in place of a comma. */
  readonly colon: boolean;
  /** Whether it is written after the keyword `to`. */
  readonly to: boolean;
  /** A bit for each `Shape` that it may have. */
  readonly shapes: number;
}

export const enum Scheme {
  Legacy,
  Vex,
  Xop,
  Evex,
}

export const enum ModRm {
  None = -2,
  /** This stands for `/r`, and the values 0 to 7 for `/0` to `/7`. */
  Register = -1,
}

/** A row's opcode column. */
export interface Opcode {
  /** The opcode in the tables' notation, at this form's size: `EVEX.256.0F.W0 58 /r`. */
  readonly text: string;
  readonly scheme: Scheme;
  /** Whether it has APX's variant of the EVEX prefix, which the tables mark `LLZ`. */
  readonly apx: boolean;
  readonly wait: boolean;
  /** The size in bits, or 0 if the opcode states none. */
  readonly operandSize: number;
  /** The size in bits, or 0 if the opcode states none. */
  readonly addressSize: number;
  /** Whether it is marked `NP`: a `66`, `F2` or `F3` prefix would make it another instruction. */
  readonly noPrefix: boolean;
  /** Whether it has a mandatory `66` prefix. */
  readonly prefix66: boolean;
  /** A mandatory `F2` or `F3`, or 0. */
  readonly repeatPrefix: number;
  readonly w: boolean;
  /** Whether it always has a REX2 prefix. */
  readonly rex2: boolean;
  /** The opcode map is 0 for one-byte opcodes, 1 for `0F`, 2 for `0F38`, 3 for `0F3A`, and so on. */
  readonly map: number;
  /** The vector length in bytes. */
  readonly length: number;
  /** Bits that APX sets in the last byte of EVEX: ND, NF or the source condition. */
  readonly apxBits: number;
  /** The bytes after the map's escape. The last takes the register of an `O` operand. */
  readonly bytes: readonly number[];
  readonly modRm: ModRm | number;
  readonly is4: boolean;
  /** A fixed last byte, or -1. */
  readonly suffix: number;
}

/** The flags column; docs/tables.md says what each means. */
export const enum FormFlag {
  Only64 = 1 << 0,
  No64 = 1 << 1,
  Default = 1 << 2,
  Native = 1 << 3,
  Late = 1 << 4,
  Lock = 1 << 5,
  Hle = 1 << 6,
  Bnd = 1 << 7,
  NoFlags = 1 << 8,
  ZeroUpper = 1 << 9,
  Distinct = 1 << 10,
  DistinctDestination = 1 << 11,
  NoRex2 = 1 << 12,
  Optimized = 1 << 13,
  Nasm = 1 << 14,
  Gnu = 1 << 15,
  Obsolete = 1 << 16,
  Undocumented = 1 << 17,
  Alias = 1 << 18,
  IfFits = 1 << 19,
  Relax = 1 << 20,
  Conditional = 1 << 21,
  NotNop = 1 << 22,
  Abs = 1 << 23,
  NoTrack = 1 << 24,
  AddressOnly = 1 << 25,
  Only16 = 1 << 26,
  NotStackPointer = 1 << 27,
  KeepsFlags = 1 << 28,
  Negated = 1 << 29,
  NeedsNoFlags = 1 << 30,
  FixedWord = 1 << 31,
}

export const enum Decorator {
  Mask = 1 << 0,
  Zeroing = 1 << 1,
  Rounding = 1 << 2,
  Sae = 1 << 3,
}

/** One way to write and to encode an instruction: a row, or one member of a row's family. */
export interface Form {
  readonly mnemonic: string;
  readonly extension: Extension;
  readonly row: Row;
  /** The operands as a listing of forms shows them: `zmm{k}{z}, zmm, zmm/m512/m32bcst{er}`. */
  readonly syntax: string;
  readonly operands: readonly FormOperand[];
  /** Whether this is a row's short spelling, with its optional or implicit operands left out. */
  readonly shorthand: boolean;
  /** The operands with none left out. */
  readonly fullOperands: readonly FormOperand[];
  readonly opcode: Opcode;
  /** The processor needs all of these features. */
  readonly features: readonly string[];
  readonly modes: readonly Bits[];
  /** A set of `FormFlag` bits. */
  readonly flags: number;
  /** The words of the flags column that state its effects, such as `reads=rdx`. */
  readonly statedEffects: string;
  /** The decorators that it takes, as a set of `Decorator` bits. */
  readonly decorators: number;
  /** What EVEX multiplies a disp8 by, unless the operand is a broadcast; 1 for other schemes. */
  readonly disp8Scale: number;

  // Each of these is the index of the operand that is encoded in that field, or -1.
  readonly reg: number;
  /** A `moffs` counts as this field too. */
  readonly rm: number;
  readonly vvvv: number;
  readonly is4: number;
  readonly inOpcode: number;
  readonly mibIndex: number;
  /** The four-bit immediate: an `imm4` or a `dfv`. */
  readonly nibble: number;
  /** The indices of the immediates and branch targets, in the order of their bytes. */
  readonly immediates: readonly number[];

  /** An instruction with any of these `Trait` bits cannot have this form. */
  readonly forbidden: number;
  /** The indices of the operands whose `Shape` alone does not decide a match. */
  readonly inspected: readonly number[];
}

const VECTOR_SHAPES = (1 << RegisterClass.Mmx) | (1 << RegisterClass.Mask) | (7 << RegisterClass.Xmm);

/** Whether it has an MMX, vector or mask register. */
export const isVectorForm = (form: Form): boolean => form.operands.some((operand) => operand.shapes & VECTOR_SHAPES);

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
  /** A far pointer; its size is that of its offset. */
  Far,
  Vsib,
  Mib,
  /** AMX's `sibmem`. */
  Sib,
  /** `moffs`. */
  Offset,
}

export const enum ImmediateKind {
  None,
  Plain,
  /** Sign-extended to the operand size. */
  Signed,
  /** Zero-extended to the operand size. */
  Unsigned,
  /** A number that is part of the opcode, such as the 1 of a shift. */
  One,
  Relative,
  /** The low half of the `/is4` byte. */
  Nibble,
  /** APX's default flags. */
  Flags,
}

/** What one operand of a form may be. Sizes are in bytes. */
export interface FormOperand {
  /** In the tables' notation, with families resolved: `ymm/m256/m32bcst`. */
  readonly text: string;
  /** Empty if it cannot be a register. */
  readonly registers: readonly RegisterClass[];
  /** The only register that it may be. */
  readonly fixed: Register | undefined;
  /** The number of registers in the aligned group that it starts; usually 1. */
  readonly group: number;
  /** The only size keyword that a mask register may have, or 0. */
  readonly maskSize: number;
  readonly memory: MemoryKind;
  /** 0 for `m`, which takes any size keyword. For VSIB, the element's size. */
  readonly memorySize: number;
  /** The size of a broadcast element, or 0. */
  readonly broadcastSize: number;
  /** The class of a VSIB index. */
  readonly vectorIndex: RegisterClass | undefined;
  readonly immediate: ImmediateKind;
  readonly immediateSize: number;
  /** The number, for `ImmediateKind.One`. */
  readonly literal: number;
  /** A colon follows it. */
  readonly colon: boolean;
  /** It is written after `to`. */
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
  /** `/r`. The values 0 to 7 are `/0` to `/7`. */
  Register = -1,
}

/** A row's opcode column. */
export interface Opcode {
  /** With families resolved: `EVEX.256.0F.W0 58 /r`. */
  readonly text: string;
  readonly scheme: Scheme;
  /** APX's EVEX (`LLZ`). */
  readonly apx: boolean;
  readonly wait: boolean;
  /** 16, 32 or 64; 0 if it has none. */
  readonly operandSize: number;
  /** 16, 32 or 64; 0 if it has none. */
  readonly addressSize: number;
  /** `NP`. */
  readonly noPrefix: boolean;
  /** A mandatory `66`. */
  readonly prefix66: boolean;
  /** A mandatory `F2` or `F3`, or 0. */
  readonly repeatPrefix: number;
  readonly w: boolean;
  /** Always has a REX2 prefix. */
  readonly rex2: boolean;
  /** 0 for one-byte opcodes, 1 for `0F`, 2 for `0F38`, 3 for `0F3A`, and so on. */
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
  /** It is the form before it, with the optional or implicit operands left out. */
  readonly shorthand: boolean;
  readonly opcode: Opcode;
  /** All of these are needed. */
  readonly features: readonly string[];
  readonly modes: readonly Bits[];
  /** `FormFlag` bits. */
  readonly flags: number;
  /** `Decorator` bits. */
  readonly decorators: number;
  /** What EVEX multiplies a disp8 by, unless the operand is a broadcast; 1 for other schemes. */
  readonly disp8Scale: number;

  // The index of the operand that goes to each place, or -1.
  readonly reg: number;
  /** Also a `moffs`. */
  readonly rm: number;
  readonly vvvv: number;
  readonly is4: number;
  readonly inOpcode: number;
  readonly mibIndex: number;
  /** The `imm4` or the `dfv`. */
  readonly nibble: number;
  /** The immediates and branch targets, in the order of their bytes. */
  readonly immediates: readonly number[];

  /** The `Trait` bits that rule it out. */
  readonly forbidden: number;
  /** The operands of which the shape does not tell everything. */
  readonly inspected: readonly number[];
}

const VECTOR_SHAPES = (1 << RegisterClass.Mmx) | (1 << RegisterClass.Mask) | (7 << RegisterClass.Xmm);

/** Whether it has an MMX, vector or mask register. */
export const isVectorForm = (form: Form): boolean => form.operands.some((operand) => operand.shapes & VECTOR_SHAPES);

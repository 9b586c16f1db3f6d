// Operations that keep their opcode from one generation of registers to the next: MMX, SSE, then VEX.
import { flagged, type Row, type Table } from "../row.js";
import type { Opcodes } from "./family.js";

/** These are in map 0F, or in MAP5 for the 16-bit types. The prefix gives the type, whose name replaces the `*`. */
export const roundedArithmetic = (): Opcodes => ({ "add*": "58", "mul*": "59", "sub*": "5C", "div*": "5E" });
export const extremes = (): Opcodes => ({ "min*": "5D", "max*": "5F" });
export const floatLogic = (): Opcodes => ({ "and*": "54", "andn*": "55", "or*": "56", "xor*": "57" });
export const floatUnpacks = (): Opcodes => ({ "unpckl*": "14", "unpckh*": "15" });

/** On MMX registers these read only 32 bits of memory. */
export const lowUnpacks = (): Opcodes => ({ punpcklbw: "0F 60", punpcklwd: "0F 61", punpckldq: "0F 62" });

export const mmxIntegers = (): Opcodes => ({
  packsswb: "0F 63",
  packssdw: "0F 6B",
  packuswb: "0F 67",
  paddb: "0F FC",
  paddw: "0F FD",
  paddd: "0F FE",
  paddsb: "0F EC",
  paddsw: "0F ED",
  paddusb: "0F DC",
  paddusw: "0F DD",
  pand: "0F DB",
  pandn: "0F DF",
  pcmpeqb: "0F 74",
  pcmpeqw: "0F 75",
  pcmpeqd: "0F 76",
  pcmpgtb: "0F 64",
  pcmpgtw: "0F 65",
  pcmpgtd: "0F 66",
  pmaddwd: "0F F5",
  pmulhw: "0F E5",
  pmullw: "0F D5",
  por: "0F EB",
  psubb: "0F F8",
  psubw: "0F F9",
  psubd: "0F FA",
  psubsb: "0F E8",
  psubsw: "0F E9",
  psubusb: "0F D8",
  psubusw: "0F D9",
  punpckhbw: "0F 68",
  punpckhwd: "0F 69",
  punpckhdq: "0F 6A",
  pxor: "0F EF",
});

export const sseIntegers = (): Opcodes => ({
  pavgb: "0F E0",
  pavgw: "0F E3",
  pmaxsw: "0F EE",
  pmaxub: "0F DE",
  pminsw: "0F EA",
  pminub: "0F DA",
  pmulhuw: "0F E4",
  psadbw: "0F F6",
});

export const sse2Integers = (): Opcodes => ({ paddq: "0F D4", pmuludq: "0F F4", psubq: "0F FB" });

/** These have no MMX form. */
export const quadwordUnpacks = (): Opcodes => ({ punpcklqdq: "0F 6C", punpckhqdq: "0F 6D" });

export const ssse3Integers = (): Opcodes => ({
  pshufb: "0F 38 00",
  phaddw: "0F 38 01",
  phaddd: "0F 38 02",
  phaddsw: "0F 38 03",
  pmaddubsw: "0F 38 04",
  phsubw: "0F 38 05",
  phsubd: "0F 38 06",
  phsubsw: "0F 38 07",
  psignb: "0F 38 08",
  psignw: "0F 38 09",
  psignd: "0F 38 0A",
  pmulhrsw: "0F 38 0B",
});

export const absoluteValues = (): Opcodes => ({ pabsb: "0F 38 1C", pabsw: "0F 38 1D", pabsd: "0F 38 1E" });

export const sse41Integers = (): Opcodes => ({
  pmuldq: "0F 38 28",
  pcmpeqq: "0F 38 29",
  packusdw: "0F 38 2B",
  pminsb: "0F 38 38",
  pminsd: "0F 38 39",
  pminuw: "0F 38 3A",
  pminud: "0F 38 3B",
  pmaxsb: "0F 38 3C",
  pmaxsd: "0F 38 3D",
  pmaxuw: "0F 38 3E",
  pmaxud: "0F 38 3F",
  pmulld: "0F 38 40",
});

export const sse42Integers = (): Opcodes => ({ pcmpgtq: "0F 38 37" });

/** `rows` is given an opcode in map 0F3A. The explicit lengths are in rax and rdx, and the result in xmm0 or ecx. */
export const stringComparisons = (namePrefix: string, rows: (opcode: string) => Row[]): Table => ({
  [`${namePrefix}pcmpestrm`]: flagged("access=r reads=rax,rdx writes=xmm0", rows("60")),
  [`${namePrefix}pcmpestri`]: flagged("access=r reads=rax,rdx writes=ecx", rows("61")),
  [`${namePrefix}pcmpistrm`]: flagged("access=r writes=xmm0", rows("62")),
  [`${namePrefix}pcmpistri`]: flagged("access=r writes=ecx", rows("63")),
});

export interface Shift {
  readonly name: string;
  /** The opcodes in map 0F, for a count in a register or memory and for an immediate count. */
  readonly byOperand: string;
  readonly byImmediate: string;
}

export const shifts = (): Shift[] => [
  { name: "psrlw", byOperand: "D1", byImmediate: "71 /2" },
  { name: "psrld", byOperand: "D2", byImmediate: "72 /2" },
  { name: "psrlq", byOperand: "D3", byImmediate: "73 /2" },
  { name: "psraw", byOperand: "E1", byImmediate: "71 /4" },
  { name: "psrad", byOperand: "E2", byImmediate: "72 /4" },
  { name: "psllw", byOperand: "F1", byImmediate: "71 /6" },
  { name: "pslld", byOperand: "F2", byImmediate: "72 /6" },
  { name: "psllq", byOperand: "F3", byImmediate: "73 /6" },
];

/** A move between integer elements of two sizes: `pmovsxbd`, and the other way `vpmovdb`. */
export interface Widening {
  /** The letter of the narrow element, then that of the wide one. */
  readonly name: string;
  /** The opcode's low hex digit; the high one says how the value is extended or saturated. */
  readonly digit: number;
  readonly ratio: 2 | 4 | 8;
}

export const widenings = (): Widening[] => [
  { name: "bw", digit: 0, ratio: 2 },
  { name: "bd", digit: 1, ratio: 4 },
  { name: "bq", digit: 2, ratio: 8 },
  { name: "wd", digit: 3, ratio: 2 },
  { name: "wq", digit: 4, ratio: 4 },
  { name: "dq", digit: 5, ratio: 2 },
];

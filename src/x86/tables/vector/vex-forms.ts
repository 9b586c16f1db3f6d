// The usual shapes of VEX instructions. An `opcode` is the manual's, from the length on: `L.66.0F38.W0 0C`.
import { merge, type Row, type Table } from "../row.js";
import { each, family, withImmediate } from "./family.js";
import {
  absoluteValues,
  lowUnpacks,
  mmxIntegers,
  quadwordUnpacks,
  shifts,
  sse2Integers,
  sse41Integers,
  sse42Integers,
  sseIntegers,
  ssse3Integers,
  widenings,
} from "./opcodes.js";

export const unary = (opcode: string): Row[] => [["vmm, vmm/mF", "RM", `VEX.${opcode} /r`]];

export const binary = (opcode: string): Row[] => [["vmm, vmm*, vmm/mF", "RVM", `VEX.${opcode} /r`]];

/** The destination is a third source, so no operand may be left out. */
export const ternary = (opcode: string): Row[] => [["vmm, vmm, vmm/mF", "RVM", `VEX.${opcode} /r`, "access=rw"]];

export const scalar = (opcode: string, bits: number): Row[] => [[`xmm, xmm*, xmm/m${bits}`, "RVM", `VEX.${opcode} /r`]];

/** The single-precision comparison takes `qword` too, because NASM requires that keyword on it. */
export const scalarCompare = (prefix: string): Row[] => [
  [`xmm, xmm*, ${prefix === "F3" ? "xmm/m32/m64" : "xmm/m64"}`, "RVM", `VEX.LIG.${prefix}.0F.WIG C2 /r`],
];

export const variableBlend = (opcode: string): Row[] => [["vmm, vmm*, vmm/mF, vmm", "RVMR", `VEX.${opcode} /r /is4`]];

export const maskedMove = (load: string, store: string): Row[] => [
  ["vmm, vmm*, mF", "RVM", `VEX.${load} /r`, "access=w,r,r?"],
  ["mF, vmm, vmm", "MVR", `VEX.${store} /r`, "access=w?"],
];

export const extractHalf = (opcode: string): Row[] => [
  ["xmm/m128, ymm, imm8", "MRI", `VEX.256.66.0F3A.W0 ${opcode} /r ib`],
];

export const insertHalf = (opcode: string): Row[] => [
  ["ymm, ymm*, xmm/m128, imm8", "RVMI", `VEX.256.66.0F3A.W0 ${opcode} /r ib`],
];

/** Rewrites a legacy opcode in VEX notation: `0F 38 00` becomes `0F38.WIG 00`. */
const fromLegacy = (opcode: string): string => `${opcode.slice(0, -3).replace(" ", "")}.WIG${opcode.slice(-3)}`;

/** The integer instructions of SSE, which AVX has at 128 bits and AVX2 at 256. */
export function packedIntegers(length: 128 | 256): Table {
  const binaries = {
    ...mmxIntegers(),
    ...lowUnpacks(),
    ...sseIntegers(),
    ...sse2Integers(),
    ...quadwordUnpacks(),
    ...ssse3Integers(),
    ...sse41Integers(),
    ...sse42Integers(),
  };
  const shiftByImmediate = (opcode: string): Row => ["vmm, vmm*, imm8", "VMI", `VEX.${length}.66.0F.WIG ${opcode} ib`];
  return merge(
    each(binaries, (opcode) => binary(`${length}.66.${fromLegacy(opcode)}`), "v"),
    each(absoluteValues(), (opcode) => unary(`${length}.66.${fromLegacy(opcode)}`), "v"),
    family(shifts(), ({ byOperand, byImmediate }) => ({
      "v*": [["vmm, vmm*, xmm/m128", "RVM", `VEX.${length}.66.0F.WIG ${byOperand} /r`], shiftByImmediate(byImmediate)],
    })),
    family(widenings(), ({ digit, ratio }) => ({
      "vpmovsx*": [[`vmm, xmm/m${length / ratio}`, "RM", `VEX.${length}.66.0F38.WIG 2${digit} /r`]],
      "vpmovzx*": [[`vmm, xmm/m${length / ratio}`, "RM", `VEX.${length}.66.0F38.WIG 3${digit} /r`]],
    })),
    {
      vmovntdqa: [["vmm, mF", "RM", `VEX.${length}.66.0F38.WIG 2A /r`]],
      vmpsadbw: withImmediate(binary(`${length}.66.0F3A.WIG 42`)),
      vpalignr: withImmediate(binary(`${length}.66.0F3A.WIG 0F`)),
      vpblendvb: variableBlend(`${length}.66.0F3A.W0 4C`),
      vpblendw: withImmediate(binary(`${length}.66.0F3A.WIG 0E`)),
      vpmovmskb: [["r32/r64, vmm", "RM", `VEX.${length}.66.0F.WIG D7 /r`]],
      vpshufd: withImmediate(unary(`${length}.66.0F.WIG 70`)),
      vpshufhw: withImmediate(unary(`${length}.F3.0F.WIG 70`)),
      vpshuflw: withImmediate(unary(`${length}.F2.0F.WIG 70`)),
      vpslldq: [shiftByImmediate("73 /7")],
      vpsrldq: [shiftByImmediate("73 /3")],
    },
  );
}

import { type Extension, flagged, merge, type Row, type Table } from "../row.js";
import { each, family, PD, PS, plus, SD, SS, withImmediate } from "./family.js";
import { extremes, floatLogic, floatUnpacks, roundedArithmetic, stringComparisons } from "./opcodes.js";
import {
  binary,
  extractHalf,
  insertHalf,
  maskedMove,
  packedIntegers,
  scalar,
  scalarCompare,
  unary,
  variableBlend,
} from "./vex-forms.js";

const move = (fields: string, load: string, store: string): Row[] => [
  ["vmm, vmm/mF", "RM", `VEX.${fields}.0F.WIG ${load} /r`],
  ["vmm/mF, vmm", "MR", `VEX.${fields}.0F.WIG ${store} /r`],
];

const halfMove = (prefix: string, load: string, store: string): Row[] => [
  ["xmm, xmm*, m64", "RVM", `VEX.128.${prefix}.0F.WIG ${load} /r`],
  ["m64, xmm", "MR", `VEX.128.${prefix}.0F.WIG ${store} /r`],
];

const arithmetic = (): Record<string, string> => ({ ...roundedArithmetic(), ...extremes() });

/** Outside map 0F the prefix is always 66, and double precision has the next opcode. */
const packedFloats = (): Table =>
  family([PS, PD], ({ prefix }, double) => ({
    ...each({ ...arithmetic(), ...floatLogic(), ...floatUnpacks() }, (op) => binary(`L.${prefix}.0F.WIG ${op}`), "v"),
    "vblend*": withImmediate(binary(`L.66.0F3A.WIG ${plus("0C", double)}`)),
    "vblendv*": variableBlend(`L.66.0F3A.W0 ${plus("4A", double)}`),
    "vcmp*": withImmediate(binary(`L.${prefix}.0F.WIG C2`)),
    "vmaskmov*": maskedMove(`L.66.0F38.W0 ${plus("2C", double)}`, `L.66.0F38.W0 ${plus("2E", double)}`),
    "vmova*": move(`L.${prefix}`, "28", "29"),
    "vmovu*": move(`L.${prefix}`, "10", "11"),
    "vmovl*": halfMove(prefix, "12", "13"),
    "vmovh*": halfMove(prefix, "16", "17"),
    "vmovmsk*": [["r32/r64, vmm", "RM", `VEX.L.${prefix}.0F.WIG 50 /r`]],
    "vmovnt*": [["mF, vmm", "MR", `VEX.L.${prefix}.0F.WIG 2B /r`]],
    "vpermil*": [
      ...binary(`L.66.0F38.W0 ${plus("0C", double)}`),
      ...withImmediate(unary(`L.66.0F3A.W0 ${plus("04", double)}`)),
    ],
    "vround*": withImmediate(unary(`L.66.0F3A.WIG ${plus("08", double)}`)),
    "vshuf*": withImmediate(binary(`L.${prefix}.0F.WIG C6`)),
    "vsqrt*": unary(`L.${prefix}.0F.WIG 51`),
    "vtest*": flagged("access=r", unary(`L.66.0F38.W0 ${plus("0E", double)}`)),
  }));

const scalarFloats = (): Table =>
  family([SS, SD], ({ prefix, bits }, double) => ({
    ...each({ ...arithmetic(), "sqrt*": "51" }, (opcode) => scalar(`LIG.${prefix}.0F.WIG ${opcode}`, bits), "v"),
    "vcmp*": withImmediate(scalarCompare(prefix)),
    "vcomi*": [[`xmm, xmm/m${bits}`, "RM", `VEX.LIG.${double ? "66" : "NP"}.0F.WIG 2F /r`, "access=r"]],
    "vucomi*": [[`xmm, xmm/m${bits}`, "RM", `VEX.LIG.${double ? "66" : "NP"}.0F.WIG 2E /r`, "access=r"]],
    "vcvt*2si": [[`rY, xmm/m${bits}`, "RM", `VEX.LIG.${prefix}.0F 2D /r`]],
    "vcvtt*2si": [[`rY, xmm/m${bits}`, "RM", `VEX.LIG.${prefix}.0F 2C /r`]],
    "vcvtsi2*": [
      ["xmm, xmm*, r/m32", "RVM", `VEX.LIG.${prefix}.0F.W0 2A /r`, "default"],
      ["xmm, xmm*, r/m64", "RVM", `VEX.LIG.${prefix}.0F.W1 2A /r`, "only64"],
    ],
    "vmov*": [
      ["xmm, xmm*, xmm", "RVM", `VEX.LIG.${prefix}.0F.WIG 10 /r`],
      [`xmm, m${bits}`, "RM", `VEX.LIG.${prefix}.0F.WIG 10 /r`],
      ["xmm, xmm*, xmm", "MVR", `VEX.LIG.${prefix}.0F.WIG 11 /r`],
      [`m${bits}, xmm`, "MR", `VEX.LIG.${prefix}.0F.WIG 11 /r`],
    ],
    "vround*": withImmediate(scalar(`LIG.66.0F3A.WIG ${plus("0A", double)}`, bits)),
  }));

const otherArithmetic = (): Table => ({
  vaddsubpd: binary("L.66.0F.WIG D0"),
  vaddsubps: binary("L.F2.0F.WIG D0"),
  vdppd: withImmediate(binary("128.66.0F3A.WIG 41")),
  vdpps: withImmediate(binary("L.66.0F3A.WIG 40")),
  vhaddpd: binary("L.66.0F.WIG 7C"),
  vhaddps: binary("L.F2.0F.WIG 7C"),
  vhsubpd: binary("L.66.0F.WIG 7D"),
  vhsubps: binary("L.F2.0F.WIG 7D"),
  vrcpps: unary("L.NP.0F.WIG 53"),
  vrcpss: scalar("LIG.F3.0F.WIG 53", 32),
  vrsqrtps: unary("L.NP.0F.WIG 52"),
  vrsqrtss: scalar("LIG.F3.0F.WIG 52", 32),
});

const otherIntegers = (): Table => ({
  vphminposuw: unary("128.66.0F38.WIG 41"),
  vptest: flagged("access=r", unary("L.66.0F38.WIG 17")),
  ...stringComparisons("v", (opcode) => withImmediate(unary(`128.66.0F3A.W0 ${opcode}`))),
});

const conversions = (): Table => ({
  vcvtdq2pd: [["vmm, xmm/mH", "RM", "VEX.L.F3.0F.WIG E6 /r"]],
  vcvtdq2ps: unary("L.NP.0F.WIG 5B"),
  vcvtpd2dq: [["xmm, vmm/mF", "RM", "VEX.L.F2.0F.WIG E6 /r"]],
  vcvtpd2ps: [["xmm, vmm/mF", "RM", "VEX.L.66.0F.WIG 5A /r"]],
  vcvtps2dq: unary("L.66.0F.WIG 5B"),
  vcvtps2pd: [["vmm, xmm/mH", "RM", "VEX.L.NP.0F.WIG 5A /r"]],
  vcvtsd2ss: scalar("LIG.F2.0F.WIG 5A", 64),
  vcvtss2sd: scalar("LIG.F3.0F.WIG 5A", 32),
  vcvttpd2dq: [["xmm, vmm/mF", "RM", "VEX.L.66.0F.WIG E6 /r"]],
  vcvttps2dq: unary("L.F3.0F.WIG 5B"),
});

const moves = (): Table => ({
  vbroadcastf128: [["ymm, m128", "RM", "VEX.256.66.0F38.W0 1A /r"]],
  vbroadcastsd: [["ymm, m64", "RM", "VEX.256.66.0F38.W0 19 /r"]],
  vbroadcastss: [["vmm, m32", "RM", "VEX.L.66.0F38.W0 18 /r"]],
  vlddqu: [["vmm, mF", "RM", "VEX.L.F2.0F.WIG F0 /r"]],
  vmaskmovdqu: [["xmm, xmm", "RM", "VEX.128.66.0F.WIG F7 /r", "access=r reads=rdi memory=w?"]],
  vmovd: [
    ["xmm, r/m32", "RM", "VEX.128.66.0F.W0 6E /r"],
    ["r/m32, xmm", "MR", "VEX.128.66.0F.W0 7E /r"],
    ["xmm, r64", "RM", "VEX.128.66.0F.W1 6E /r", "gnu alias"],
    ["r64, xmm", "MR", "VEX.128.66.0F.W1 7E /r", "gnu alias"],
  ],
  vmovq: [
    ["xmm, xmm/m64", "RM", "VEX.128.F3.0F.WIG 7E /r"],
    ["xmm/m64, xmm", "MR", "VEX.128.66.0F.WIG D6 /r"],
    ["xmm, r/m64", "RM", "VEX.128.66.0F.W1 6E /r", "only64"],
    ["r/m64, xmm", "MR", "VEX.128.66.0F.W1 7E /r", "only64"],
  ],
  vmovddup: [["vmm, xmm/m64|ymm/m256", "RM", "VEX.L.F2.0F.WIG 12 /r"]],
  vmovdqa: move("L.66", "6F", "7F"),
  vmovdqu: move("L.F3", "6F", "7F"),
  vmovhlps: [["xmm, xmm*, xmm", "RVM", "VEX.128.NP.0F.WIG 12 /r"]],
  vmovlhps: [["xmm, xmm*, xmm", "RVM", "VEX.128.NP.0F.WIG 16 /r"]],
  vmovntdq: [["mF, vmm", "MR", "VEX.L.66.0F.WIG E7 /r"]],
  vmovshdup: unary("L.F3.0F.WIG 16"),
  vmovsldup: unary("L.F3.0F.WIG 12"),
  vperm2f128: withImmediate(binary("256.66.0F3A.W0 06")),

  // NASM also calls 256 bits a quad quadword.
  vldqqu: [["ymm, m256", "RM", "VEX.256.F2.0F.WIG F0 /r", "nasm alias"]],
  vmovntqq: [["m256, ymm", "MR", "VEX.256.66.0F.WIG E7 /r", "nasm alias"]],
  vmovqqa: flagged("nasm alias", move("256.66", "6F", "7F")),
  vmovqqu: flagged("nasm alias", move("256.F3", "6F", "7F")),
});

const insertsAndExtracts = (): Table => ({
  vextractf128: extractHalf("19"),
  vextractps: [
    ["r/m32, xmm, imm8", "MRI", "VEX.128.66.0F3A.WIG 17 /r ib"],
    // NASM has only EVEX for this spelling.
    ["r64, xmm, imm8", "MRI", "VEX.128.66.0F3A.WIG 17 /r ib", "gnu alias"],
  ],
  vpextrb: [["r32/r64/m8, xmm, imm8", "MRI", "VEX.128.66.0F3A.W0 14 /r ib"]],
  vpextrw: [
    ["r32/r64, xmm, imm8", "RMI", "VEX.128.66.0F.W0 C5 /r ib"],
    ["r32/r64/m16, xmm, imm8", "MRI", "VEX.128.66.0F3A.W0 15 /r ib"],
  ],
  vpextrd: [["r32/r64/m32, xmm, imm8", "MRI", "VEX.128.66.0F3A.W0 16 /r ib"]],
  vpextrq: [["r/m64, xmm, imm8", "MRI", "VEX.128.66.0F3A.W1 16 /r ib", "only64"]],
  vinsertf128: insertHalf("18"),
  vinsertps: withImmediate(scalar("128.66.0F3A.WIG 21", 32)),
  vpinsrb: [["xmm, xmm*, r32/r8/r64/m8, imm8", "RVMI", "VEX.128.66.0F3A.W0 20 /r ib"]],
  vpinsrw: [["xmm, xmm*, r32/r16/r64/m16, imm8", "RVMI", "VEX.128.66.0F.W0 C4 /r ib"]],
  vpinsrd: [["xmm, xmm*, r/m32, imm8", "RVMI", "VEX.128.66.0F3A.W0 22 /r ib"]],
  vpinsrq: [["xmm, xmm*, r/m64, imm8", "RVMI", "VEX.128.66.0F3A.W1 22 /r ib", "only64"]],
});

const state = (): Table => ({
  vldmxcsr: [["m32", "M", "VEX.LZ.NP.0F.WIG AE /2"]],
  vstmxcsr: [["m32", "M", "VEX.LZ.NP.0F.WIG AE /3", "access=w"]],
  vzeroall: [["", "ZO", "VEX.256.NP.0F.WIG 77", "writes=xmm0+15"]],
  vzeroupper: [["", "ZO", "VEX.128.NP.0F.WIG 77"]],
});

// AVX is three tables, so that a short source builds only the part that it uses.
export const avxFloats: Extension = {
  title: "AVX floating point",
  feature: "AVX",
  table: () => merge(packedFloats(), scalarFloats(), otherArithmetic(), conversions()),
};

export const avxIntegers: Extension = {
  title: "AVX integers",
  feature: "AVX",
  table: () => merge(packedIntegers(128), otherIntegers()),
};

export const avxMoves: Extension = {
  title: "AVX moves and state",
  feature: "AVX",
  table: () => merge(moves(), insertsAndExtracts(), state()),
};

export const f16c: Extension = {
  title: "F16C",
  feature: "F16C",
  table: () => ({
    vcvtph2ps: [["vmm, xmm/mH", "RM", "VEX.L.66.0F38.W0 13 /r"]],
    vcvtps2ph: [["xmm/mH, vmm, imm8", "MRI", "VEX.L.66.0F3A.W0 1D /r ib"]],
  }),
};

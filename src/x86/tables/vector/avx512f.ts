import { type Extension, flagged, merge, type Row, type Table } from "../row.js";
import {
  accumulating,
  binary,
  broadcastFrom,
  compare,
  compareIntoFlags,
  compress,
  expand,
  extract,
  fromInteger,
  insert,
  move,
  narrow,
  narrowingStore,
  scalar,
  scalarCompare,
  scalarMove,
  shift,
  shiftByImmediate,
  ternary,
  toInteger,
  unary,
  widen,
} from "./evex-forms.js";
import { B32, B64, DWORD, each, family, PD, PS, plus, QWORD, SD, SS, withImmediate } from "./family.js";
import { extremes, floatUnpacks, roundedArithmetic, widenings } from "./opcodes.js";

const halfMove = (fields: string, load: string, store: string): Row[] => [
  ["xmm, xmm*, m64", "RVM", `EVEX.128.${fields} ${load} /r`],
  ["m64, xmm", "MR", `EVEX.128.${fields} ${store} /r`],
];

const packedFloats = (): Table =>
  family([PS, PD], ({ prefix, w, bits, broadcast }, double) => ({
    ...each(roundedArithmetic(), (opcode) => binary(`L.${prefix}.0F.${w} ${opcode}`, `${broadcast}{er}`), "v"),
    ...each(extremes(), (opcode) => binary(`L.${prefix}.0F.${w} ${opcode}`, `${broadcast}{sae}`), "v"),
    ...each(floatUnpacks(), (opcode) => binary(`L.${prefix}.0F.${w} ${opcode}`, broadcast), "v"),
    "vblendm*": binary(`L.66.0F38.${w} 65`, broadcast),
    "vcmp*": withImmediate(compare(`L.${prefix}.0F.${w} C2`, `${broadcast}{sae}`)),
    "vcompress*": compress(`L.66.0F38.${w} 8A`, bits),
    "vexpand*": expand(`L.66.0F38.${w} 88`, bits),
    "vfixupimm*": withImmediate(accumulating(`L.66.0F3A.${w} 54`, `${broadcast}{sae}`)),
    "vgetexp*": unary(`L.66.0F38.${w} 42`, `${broadcast}{sae}`),
    "vgetmant*": withImmediate(unary(`L.66.0F3A.${w} 26`, `${broadcast}{sae}`)),
    "vmova*": move(`L.${prefix}.0F.${w}`, "28", "29"),
    "vmovu*": move(`L.${prefix}.0F.${w}`, "10", "11"),
    "vmovl*": halfMove(`${prefix}.0F.${w}`, "12", "13"),
    "vmovh*": halfMove(`${prefix}.0F.${w}`, "16", "17"),
    "vmovnt*": [["mF, vmm", "MR", `EVEX.L.${prefix}.0F.${w} 2B /r`]],
    "vperm*": binary(`256|512.66.0F38.${w} 16`, broadcast),
    "vpermi2*": accumulating(`L.66.0F38.${w} 77`, broadcast),
    "vpermt2*": accumulating(`L.66.0F38.${w} 7F`, broadcast),
    "vpermil*": [
      ...binary(`L.66.0F38.${w} ${plus("0C", double)}`, broadcast),
      ...withImmediate(unary(`L.66.0F3A.${w} ${plus("04", double)}`, broadcast)),
    ],
    "vrcp14*": unary(`L.66.0F38.${w} 4C`, broadcast),
    "vrndscale*": withImmediate(unary(`L.66.0F3A.${w} ${plus("08", double)}`, `${broadcast}{sae}`)),
    "vrsqrt14*": unary(`L.66.0F38.${w} 4E`, broadcast),
    "vscalef*": binary(`L.66.0F38.${w} 2C`, `${broadcast}{er}`),
    "vshuf*": withImmediate(binary(`L.${prefix}.0F.${w} C6`, broadcast)),
    "vsqrt*": unary(`L.${prefix}.0F.${w} 51`, `${broadcast}{er}`),
  }));

const scalarFloats = (): Table =>
  family([SS, SD], ({ prefix, w, bits }, double) => ({
    ...each(roundedArithmetic(), (opcode) => scalar(`LIG.${prefix}.0F.${w} ${opcode}`, bits, "{er}"), "v"),
    ...each(extremes(), (opcode) => scalar(`LIG.${prefix}.0F.${w} ${opcode}`, bits, "{sae}"), "v"),
    "vcmp*": withImmediate(scalarCompare(`LIG.${prefix}.0F.${w} C2`, bits)),
    "vcomi*": compareIntoFlags(`LIG.${double ? "66" : "NP"}.0F.${w} 2F`, bits),
    "vucomi*": compareIntoFlags(`LIG.${double ? "66" : "NP"}.0F.${w} 2E`, bits),
    "vcvt*2si": toInteger(`LIG.${prefix}.0F 2D`, bits, "{er}"),
    "vcvt*2usi": toInteger(`LIG.${prefix}.0F 79`, bits, "{er}"),
    "vcvtt*2si": toInteger(`LIG.${prefix}.0F 2C`, bits, "{sae}"),
    "vcvtt*2usi": toInteger(`LIG.${prefix}.0F 78`, bits, "{sae}"),
    "vcvtsi2*": fromInteger(`LIG.${prefix}.0F`, "2A", bits),
    "vcvtusi2*": fromInteger(`LIG.${prefix}.0F`, "7B", bits),
    "vfixupimm*": flagged("access=rw", withImmediate(scalar(`LIG.66.0F3A.${w} 55`, bits, "{sae}"))),
    "vgetexp*": scalar(`LIG.66.0F38.${w} 43`, bits, "{sae}"),
    "vgetmant*": withImmediate(scalar(`LIG.66.0F3A.${w} 27`, bits, "{sae}")),
    "vmov*": scalarMove(`LIG.${prefix}.0F.${w}`, bits),
    "vrcp14*": scalar(`LIG.66.0F38.${w} 4D`, bits),
    "vrndscale*": withImmediate(scalar(`LIG.66.0F3A.${w} ${plus("0A", double)}`, bits, "{sae}")),
    "vrsqrt14*": scalar(`LIG.66.0F38.${w} 4F`, bits),
    "vscalef*": scalar(`LIG.66.0F38.${w} 2D`, bits, "{er}"),
    "vsqrt*": scalar(`LIG.${prefix}.0F.${w} 51`, bits, "{er}"),
  }));

/** Every 32-bit integer is exact as a double. The processor ignores a rounding mode, which NASM lets one write. */
const exactConversion = (opcode: string): Row[] => [
  ...widen(2, `L.F3.0F.W0 ${opcode}`, B32),
  ["zmm{k}{z}, ymm{er}", "RM", `EVEX.512.F3.0F.W0 ${opcode} /r`, "nasm alias"],
];

const conversions = (): Table => ({
  vcvtdq2pd: exactConversion("E6"),
  vcvtdq2ps: unary("L.NP.0F.W0 5B", `${B32}{er}`),
  vcvtpd2dq: narrow(2, "L.F2.0F.W1 E6", `${B64}{er}`),
  vcvtpd2ps: narrow(2, "L.66.0F.W1 5A", `${B64}{er}`),
  vcvtpd2udq: narrow(2, "L.NP.0F.W1 79", `${B64}{er}`),
  vcvtph2ps: widen(2, "L.66.0F38.W0 13", "{sae}"),
  vcvtps2dq: unary("L.66.0F.W0 5B", `${B32}{er}`),
  vcvtps2pd: widen(2, "L.NP.0F.W0 5A", `${B32}{sae}`),
  vcvtps2ph: [["hmm/mH{k}{z}, vmm{sae}, imm8", "MRI", "EVEX.L.66.0F3A.W0 1D /r ib"]],
  vcvtps2udq: unary("L.NP.0F.W0 79", `${B32}{er}`),
  vcvtsd2ss: scalar("LIG.F2.0F.W1 5A", 64, "{er}"),
  vcvtss2sd: scalar("LIG.F3.0F.W0 5A", 32, "{sae}"),
  vcvttpd2dq: narrow(2, "L.66.0F.W1 E6", `${B64}{sae}`),
  vcvttpd2udq: narrow(2, "L.NP.0F.W1 78", `${B64}{sae}`),
  vcvttps2dq: unary("L.F3.0F.W0 5B", `${B32}{sae}`),
  vcvttps2udq: unary("L.NP.0F.W0 78", `${B32}{sae}`),
  vcvtudq2pd: exactConversion("7A"),
  vcvtudq2ps: unary("L.F2.0F.W0 7A", `${B32}{er}`),
});

const integers = (): Table =>
  family([DWORD, QWORD], ({ w, bits, broadcast }, quad) => ({
    ...each({ "vpand*": "DB", "vpandn*": "DF", "vpor*": "EB", "vpxor*": "EF" }, (opcode) =>
      binary(`L.66.0F.${w} ${opcode}`, broadcast),
    ),
    ...each(
      {
        "vpblendm*": "64",
        "vpmaxs*": "3D",
        "vpmaxu*": "3F",
        "vpmins*": "39",
        "vpminu*": "3B",
        "vprolv*": "15",
        "vprorv*": "14",
        "vpsllv*": "47",
        "vpsrav*": "46",
        "vpsrlv*": "45",
      },
      (opcode) => binary(`L.66.0F38.${w} ${opcode}`, broadcast),
    ),
    "vpermi2*": accumulating(`L.66.0F38.${w} 76`, broadcast),
    "vpermt2*": accumulating(`L.66.0F38.${w} 7E`, broadcast),
    "valign*": withImmediate(binary(`L.66.0F3A.${w} 03`, broadcast)),
    "vpabs*": unary(`L.66.0F38.${w} ${plus("1E", quad)}`, broadcast),
    "vpbroadcast*": [
      ...broadcastFrom(`xmm/m${bits}`, `L.66.0F38.${w} ${plus("58", quad)}`),
      ...broadcastFrom(`r${bits}`, `L.66.0F38.${w} 7C`),
    ],
    "vpcmp*": withImmediate(compare(`L.66.0F3A.${w} 1F`, broadcast)),
    "vpcmpu*": withImmediate(compare(`L.66.0F3A.${w} 1E`, broadcast)),
    "vpcompress*": compress(`L.66.0F38.${w} 8B`, bits),
    "vpexpand*": expand(`L.66.0F38.${w} 89`, bits),
    "vperm*": binary(`256|512.66.0F38.${w} 36`, broadcast),
    "vprol*": shiftByImmediate(`L.66.0F.${w} 72 /1`, broadcast),
    "vpror*": shiftByImmediate(`L.66.0F.${w} 72 /0`, broadcast),
    "vpsll*": shift(`L.66.0F.${w}`, plus("F2", quad), `${plus("72", quad)} /6`, broadcast),
    "vpsra*": shift(`L.66.0F.${w}`, "E2", "72 /4", broadcast),
    "vpsrl*": shift(`L.66.0F.${w}`, plus("D2", quad), `${plus("72", quad)} /2`, broadcast),
    "vpternlog*": withImmediate(ternary(`L.66.0F3A.${w} 25`, broadcast)),
    "vptestm*": compare(`L.66.0F38.${w} 27`, broadcast),
    "vptestnm*": compare(`L.F3.0F38.${w} 27`, broadcast),
  }));

const otherIntegers = (): Table => ({
  vpaddd: binary("L.66.0F.W0 FE", B32),
  vpaddq: binary("L.66.0F.W1 D4", B64),
  vpsubd: binary("L.66.0F.W0 FA", B32),
  vpsubq: binary("L.66.0F.W1 FB", B64),
  vpcmpeqd: compare("L.66.0F.W0 76", B32),
  vpcmpeqq: compare("L.66.0F38.W1 29", B64),
  vpcmpgtd: compare("L.66.0F.W0 66", B32),
  vpcmpgtq: compare("L.66.0F38.W1 37", B64),
  vpmuldq: binary("L.66.0F38.W1 28", B64),
  vpmulld: binary("L.66.0F38.W0 40", B32),
  vpmuludq: binary("L.66.0F.W1 F4", B64),
  vpshufd: withImmediate(unary("L.66.0F.W0 70", B32)),
  vpunpckhdq: binary("L.66.0F.W0 6A", B32),
  vpunpckhqdq: binary("L.66.0F.W1 6D", B64),
  vpunpckldq: binary("L.66.0F.W0 62", B32),
  vpunpcklqdq: binary("L.66.0F.W1 6C", B64),
});

/** The moves between bytes and words are AVX512BW's. */
const resizingMoves = (): Table =>
  family(widenings().slice(1), ({ name, digit, ratio }) => ({
    "vpmovsx*": widen(ratio, `L.66.0F38.${name === "dq" ? "W0" : "WIG"} 2${digit}`),
    "vpmovzx*": widen(ratio, `L.66.0F38.${name === "dq" ? "W0" : "WIG"} 3${digit}`),
    [`vpmovus${name[1]}${name[0]}`]: narrowingStore(ratio, `L.F3.0F38.W0 1${digit}`),
    [`vpmovs${name[1]}${name[0]}`]: narrowingStore(ratio, `L.F3.0F38.W0 2${digit}`),
    [`vpmov${name[1]}${name[0]}`]: narrowingStore(ratio, `L.F3.0F38.W0 3${digit}`),
  }));

const moves = (): Table => ({
  vbroadcastsd: broadcastFrom("xmm/m64", "256|512.66.0F38.W1 19"),
  vbroadcastss: broadcastFrom("xmm/m32", "L.66.0F38.W0 18"),
  vextractps: [["r32/r64/m32, xmm, imm8", "MRI", "EVEX.128.66.0F3A.WIG 17 /r ib"]],
  vinsertps: [["xmm, xmm*, xmm/m32, imm8", "RVMI", "EVEX.128.66.0F3A.W0 21 /r ib"]],
  vmovd: [
    ["xmm, r/m32", "RM", "EVEX.128.66.0F.W0 6E /r"],
    ["r/m32, xmm", "MR", "EVEX.128.66.0F.W0 7E /r"],
  ],
  vmovq: [
    ["xmm, r/m64", "RM", "EVEX.128.66.0F.W1 6E /r", "only64"],
    ["r/m64, xmm", "MR", "EVEX.128.66.0F.W1 7E /r", "only64"],
    ["xmm, xmm/m64", "RM", "EVEX.128.F3.0F.W1 7E /r"],
    ["m64, xmm", "MR", "EVEX.128.66.0F.W1 D6 /r", "no64"],
  ],
  vmovddup: [["vmm{k}{z}, xmm/m64|ymm/m256|zmm/m512", "RM", "EVEX.L.F2.0F.W1 12 /r"]],
  vmovdqa32: move("L.66.0F.W0", "6F", "7F"),
  vmovdqa64: move("L.66.0F.W1", "6F", "7F"),
  vmovdqu32: move("L.F3.0F.W0", "6F", "7F"),
  vmovdqu64: move("L.F3.0F.W1", "6F", "7F"),
  vmovhlps: [["xmm, xmm*, xmm", "RVM", "EVEX.128.NP.0F.W0 12 /r"]],
  vmovlhps: [["xmm, xmm*, xmm", "RVM", "EVEX.128.NP.0F.W0 16 /r"]],
  vmovntdq: [["mF, vmm", "MR", "EVEX.L.66.0F.W0 E7 /r"]],
  vmovntdqa: [["vmm, mF", "RM", "EVEX.L.66.0F38.W0 2A /r"]],
  vmovshdup: unary("L.F3.0F.W0 16"),
  vmovsldup: unary("L.F3.0F.W0 12"),
  vpermpd: withImmediate(unary("256|512.66.0F3A.W1 01", B64)),
  vpermq: withImmediate(unary("256|512.66.0F3A.W1 00", B64)),
});

/** Moves of 128- and 256-bit lanes. The integer twin of each has a higher opcode. */
const laneMoves = (): Table =>
  family([{ name: "f" }, { name: "i" }], (_, integer) => ({
    "vbroadcast*32x4": broadcastFrom("m128", `256|512.66.0F38.W0 ${integer ? "5A" : "1A"}`),
    "vbroadcast*64x4": broadcastFrom("m256", `512.66.0F38.W1 ${integer ? "5B" : "1B"}`),
    "vextract*32x4": extract("xmm/m128", `256|512.66.0F3A.W0 ${integer ? "39" : "19"}`),
    "vextract*64x4": extract("ymm/m256", `512.66.0F3A.W1 ${integer ? "3B" : "1B"}`),
    "vinsert*32x4": insert("xmm/m128", `256|512.66.0F3A.W0 ${integer ? "38" : "18"}`),
    "vinsert*64x4": insert("ymm/m256", `512.66.0F3A.W1 ${integer ? "3A" : "1A"}`),
    "vshuf*32x4": withImmediate(binary(`256|512.66.0F3A.W0 ${integer ? "43" : "23"}`, B32)),
    "vshuf*64x2": withImmediate(binary(`256|512.66.0F3A.W1 ${integer ? "43" : "23"}`, B64)),
  }));

/** Where indices and elements differ in size, the narrower of the two fill half a vector. */
function gathersAndScatters(stem: string, gatherOpcode: string, scatterOpcode: string, w: string): Table {
  const indices = [
    { name: "d", data: "vmm", memory: w === "W0" ? "vm32v" : "vm32h" },
    { name: "q", data: w === "W0" ? "hmm" : "vmm", memory: "vm64v" },
  ];
  // The first `*` becomes the index's type here, and the second the element's in the caller.
  return family(indices, ({ data, memory }, quad) => ({
    [`${stem}gather**`]: [
      [`${data}{k}, ${memory}`, "RM", `EVEX.L.66.0F38.${w} ${plus(gatherOpcode, quad)} /r`, "distinct"],
    ],
    [`${stem}scatter**`]: [[`${memory}{k}, ${data}`, "MR", `EVEX.L.66.0F38.${w} ${plus(scatterOpcode, quad)} /r`]],
  }));
}

// The foundation is three tables, so that a short source builds only the part that it uses.
export const avx512Floats: Extension = {
  title: "AVX-512 floating point",
  feature: "AVX512F",
  table: () => merge(packedFloats(), scalarFloats(), conversions()),
};

export const avx512Integers: Extension = {
  title: "AVX-512 integers",
  feature: "AVX512F",
  table: () => merge(integers(), otherIntegers()),
};

export const avx512Moves: Extension = {
  title: "AVX-512 moves",
  feature: "AVX512F",
  table: () =>
    merge(
      resizingMoves(),
      moves(),
      laneMoves(),
      family([PS, PD], ({ w }) => gathersAndScatters("v", "92", "A2", w)),
      family([DWORD, QWORD], ({ w }) => gathersAndScatters("vp", "90", "A0", w)),
    ),
};

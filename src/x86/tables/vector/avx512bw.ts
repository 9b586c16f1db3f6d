import { type Extension, merge, type Table } from "../row.js";
import {
  accumulating,
  binary,
  broadcastFrom,
  compare,
  maskToVector,
  move,
  narrowingStore,
  shift,
  unary,
  unmasked,
  vectorToMask,
  widen,
} from "./evex-forms.js";
import { B32, BYTE, each, family, plus, WORD, withImmediate } from "./family.js";

/** The word form has the next opcode, or else W1. */
const bytesAndWords = (): Table =>
  family([BYTE, WORD], ({ w, bits }, word) => ({
    ...each(
      { "vpadd*": "FC", "vpadds*": "EC", "vpaddus*": "DC", "vpsub*": "F8", "vpsubs*": "E8", "vpsubus*": "D8" },
      (opcode) => binary(`L.66.0F.WIG ${plus(opcode, word)}`),
    ),
    "vpabs*": unary(`L.66.0F38.WIG ${plus("1C", word)}`),
    "vpblendm*": binary(`L.66.0F38.${w} 66`),
    "vpbroadcast*": [
      ...broadcastFrom(`xmm/m${bits}`, `L.66.0F38.W0 ${plus("78", word)}`),
      ...broadcastFrom(word ? "r32/r16/r64" : "r32/r8/r16/r64", `L.66.0F38.W0 ${plus("7A", word)}`),
    ],
    "vpcmp*": withImmediate(compare(`L.66.0F3A.${w} 3F`)),
    "vpcmpu*": withImmediate(compare(`L.66.0F3A.${w} 3E`)),
    "vpcmpeq*": compare(`L.66.0F.WIG ${plus("74", word)}`),
    "vpcmpgt*": compare(`L.66.0F.WIG ${plus("64", word)}`),
    "vpmov*2m": vectorToMask(`L.F3.0F38.${w} 29`),
    "vpmovm2*": maskToVector(`L.F3.0F38.${w} 28`),
    "vptestm*": compare(`L.66.0F38.${w} 26`),
    "vptestnm*": compare(`L.F3.0F38.${w} 26`),
  }));

const arithmetic = (): Table => ({
  vdbpsadbw: withImmediate(binary("L.66.0F3A.W0 42")),
  vpavgb: binary("L.66.0F.WIG E0"),
  vpavgw: binary("L.66.0F.WIG E3"),
  vpmaddubsw: binary("L.66.0F38.WIG 04"),
  vpmaddwd: binary("L.66.0F.WIG F5"),
  vpmaxsb: binary("L.66.0F38.WIG 3C"),
  vpmaxsw: binary("L.66.0F.WIG EE"),
  vpmaxub: binary("L.66.0F.WIG DE"),
  vpmaxuw: binary("L.66.0F38.WIG 3E"),
  vpminsb: binary("L.66.0F38.WIG 38"),
  vpminsw: binary("L.66.0F.WIG EA"),
  vpminub: binary("L.66.0F.WIG DA"),
  vpminuw: binary("L.66.0F38.WIG 3A"),
  vpmulhrsw: binary("L.66.0F38.WIG 0B"),
  vpmulhuw: binary("L.66.0F.WIG E4"),
  vpmulhw: binary("L.66.0F.WIG E5"),
  vpmullw: binary("L.66.0F.WIG D5"),
  vpsadbw: unmasked("L.66.0F.WIG F6"),
});

const shifts = (): Table => ({
  vpslldq: [["vmm, vmm/mF*, imm8", "VMI", "EVEX.L.66.0F.WIG 73 /7 ib"]],
  vpsrldq: [["vmm, vmm/mF*, imm8", "VMI", "EVEX.L.66.0F.WIG 73 /3 ib"]],
  vpsllw: shift("L.66.0F.WIG", "F1", "71 /6"),
  vpsraw: shift("L.66.0F.WIG", "E1", "71 /4"),
  vpsrlw: shift("L.66.0F.WIG", "D1", "71 /2"),
  vpsllvw: binary("L.66.0F38.W1 12"),
  vpsravw: binary("L.66.0F38.W1 11"),
  vpsrlvw: binary("L.66.0F38.W1 10"),
});

const shuffles = (): Table => ({
  vpackssdw: binary("L.66.0F.W0 6B", B32),
  vpacksswb: binary("L.66.0F.WIG 63"),
  vpackusdw: binary("L.66.0F38.W0 2B", B32),
  vpackuswb: binary("L.66.0F.WIG 67"),
  vpalignr: withImmediate(binary("L.66.0F3A.WIG 0F")),
  vpermi2w: accumulating("L.66.0F38.W1 75"),
  vpermt2w: accumulating("L.66.0F38.W1 7D"),
  vpermw: binary("L.66.0F38.W1 8D"),
  vpshufb: binary("L.66.0F38.WIG 00"),
  vpshufhw: withImmediate(unary("L.F3.0F.WIG 70")),
  vpshuflw: withImmediate(unary("L.F2.0F.WIG 70")),
  vpunpckhbw: binary("L.66.0F.WIG 68"),
  vpunpckhwd: binary("L.66.0F.WIG 69"),
  vpunpcklbw: binary("L.66.0F.WIG 60"),
  vpunpcklwd: binary("L.66.0F.WIG 61"),
});

const moves = (): Table => ({
  vmovdqu8: move("L.F2.0F.W0", "6F", "7F"),
  vmovdqu16: move("L.F2.0F.W1", "6F", "7F"),
  vpextrb: [["r32/r8/r16/r64/m8, xmm, imm8", "MRI", "EVEX.128.66.0F3A.WIG 14 /r ib"]],
  vpextrw: [
    ["r32/r64, xmm, imm8", "RMI", "EVEX.128.66.0F.WIG C5 /r ib", "gnu"],
    ["r32/r16/r64/m16, xmm, imm8", "MRI", "EVEX.128.66.0F3A.WIG 15 /r ib"],
  ],
  vpinsrb: [["xmm, xmm*, r32/r8/r64/m8, imm8", "RVMI", "EVEX.128.66.0F3A.WIG 20 /r ib"]],
  vpinsrw: [["xmm, xmm*, r32/r16/r64/m16, imm8", "RVMI", "EVEX.128.66.0F.WIG C4 /r ib"]],
  vpmovsxbw: widen(2, "L.66.0F38.WIG 20"),
  vpmovzxbw: widen(2, "L.66.0F38.WIG 30"),
  vpmovuswb: narrowingStore(2, "L.F3.0F38.W0 10"),
  vpmovswb: narrowingStore(2, "L.F3.0F38.W0 20"),
  vpmovwb: narrowingStore(2, "L.F3.0F38.W0 30"),
});

export const avx512bw: Extension = {
  title: "AVX-512 bytes and words",
  feature: "AVX512BW",
  table: () => merge(bytesAndWords(), arithmetic(), shifts(), shuffles(), moves()),
};

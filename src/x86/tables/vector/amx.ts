import type { Extension, Row } from "../row.js";

const product = (opcode: string, flags: string): Row[] => [
  ["tmm, tmm, tmm", "RMV", `VEX.128.${opcode} /r`, `${flags} distinct access=rw`],
];

const load = (opcode: string, flags?: string): Row[] => [["tmm, sibmem", "RM", `VEX.128.${opcode} /r`, flags]];

/** Moves the row that a register or an immediate numbers into a vector. */
const fromRow = (byRegister: string, byImmediate: string): Row[] => [
  ["zmm, tmm, r32", "RMV", `EVEX.512.${byRegister} /r`, "AMX-AVX512"],
  ["zmm, tmm, imm8", "RMI", `EVEX.512.${byImmediate} /r ib`, "AMX-AVX512"],
];

export const amx: Extension = {
  title: "AMX",
  feature: "AMX-TILE",
  table: () => ({
    ldtilecfg: [["m512", "M", "VEX.128.NP.0F38.W0 49 /0", "only64 writes=tmm0+7"]],
    sttilecfg: [["m512", "M", "VEX.128.66.0F38.W0 49 /0", "only64 access=w"]],
    tilerelease: [["", "ZO", "VEX.128.NP.0F38.W0 49 C0", "only64 writes=tmm0+7"]],
    tilezero: [["tmm", "R", "VEX.128.F2.0F38.W0 49 /r"]],
    tileloadd: load("F2.0F38.W0 4B"),
    tileloaddt1: load("66.0F38.W0 4B"),
    tileloaddrs: load("F2.0F38.W0 4A", "AMX-MOVRS"),
    tileloaddrst1: load("66.0F38.W0 4A", "AMX-MOVRS"),
    tilestored: [["sibmem, tmm", "MR", "VEX.128.F3.0F38.W0 4B /r"]],

    tdpbssd: product("F2.0F38.W0 5E", "AMX-INT8"),
    tdpbsud: product("F3.0F38.W0 5E", "AMX-INT8"),
    tdpbusd: product("66.0F38.W0 5E", "AMX-INT8"),
    tdpbuud: product("NP.0F38.W0 5E", "AMX-INT8"),
    tdpbf16ps: product("F3.0F38.W0 5C", "AMX-BF16"),
    tdpfp16ps: product("F2.0F38.W0 5C", "AMX-FP16"),
    tcmmimfp16ps: product("66.0F38.W0 6C", "AMX-COMPLEX"),
    tcmmrlfp16ps: product("NP.0F38.W0 6C", "AMX-COMPLEX"),
    tdpbf8ps: product("NP.MAP5.W0 FD", "AMX-FP8"),
    tdpbhf8ps: product("F2.MAP5.W0 FD", "AMX-FP8"),
    tdphbf8ps: product("F3.MAP5.W0 FD", "AMX-FP8"),
    tdphf8ps: product("66.MAP5.W0 FD", "AMX-FP8"),
    tmmultf32ps: product("66.0F38.W0 48", "AMX-TF32"),

    tilemovrow: fromRow("66.0F38.W0 4A", "66.0F3A.W0 07"),
    tcvtrowd2ps: fromRow("F3.0F38.W0 4A", "F3.0F3A.W0 07"),
    tcvtrowps2bf16h: fromRow("F2.0F38.W0 6D", "F2.0F3A.W0 07"),
    tcvtrowps2bf16l: fromRow("F3.0F38.W0 6D", "F3.0F3A.W0 77"),
    tcvtrowps2phh: fromRow("NP.0F38.W0 6D", "NP.0F3A.W0 07"),
    tcvtrowps2phl: fromRow("66.0F38.W0 6D", "F2.0F3A.W0 77"),
  }),
};

const pairLoad = (opcode: string, features = "AMX-TRANSPOSE"): Row[] => [
  ["tmm+1, sibmem", "RM", `VEX.128.${opcode} /r`, features],
];

/** Intel withdrew this extension before any processor had it. */
export const amxTranspose: Extension = {
  title: "AMX transposition",
  feature: "AMX-TRANSPOSE",
  table: () => ({
    t2rpntlvwz0: pairLoad("NP.0F38.W0 6E"),
    t2rpntlvwz0t1: pairLoad("NP.0F38.W0 6F"),
    t2rpntlvwz1: pairLoad("66.0F38.W0 6E"),
    t2rpntlvwz1t1: pairLoad("66.0F38.W0 6F"),
    t2rpntlvwz0rs: pairLoad("NP.MAP5.W0 F8", "AMX-TRANSPOSE AMX-MOVRS"),
    t2rpntlvwz0rst1: pairLoad("NP.MAP5.W0 F9", "AMX-TRANSPOSE AMX-MOVRS"),
    t2rpntlvwz1rs: pairLoad("66.MAP5.W0 F8", "AMX-TRANSPOSE AMX-MOVRS"),
    t2rpntlvwz1rst1: pairLoad("66.MAP5.W0 F9", "AMX-TRANSPOSE AMX-MOVRS"),
    ttransposed: [["tmm, tmm", "RM", "VEX.128.F3.0F38.W0 5F /r"]],
    tconjtfp16: [["tmm, tmm", "RM", "VEX.128.66.0F38.W0 6B /r", "AMX-TRANSPOSE AMX-COMPLEX"]],
    tconjtcmmimfp16ps: product("NP.0F38.W0 6B", "AMX-TRANSPOSE AMX-COMPLEX"),
    ttcmmimfp16ps: product("F2.0F38.W0 6B", "AMX-TRANSPOSE AMX-COMPLEX"),
    ttcmmrlfp16ps: product("F3.0F38.W0 6B", "AMX-TRANSPOSE AMX-COMPLEX"),
    ttdpbf16ps: product("F3.0F38.W0 6C", "AMX-TRANSPOSE AMX-BF16"),
    ttdpfp16ps: product("F2.0F38.W0 6C", "AMX-TRANSPOSE AMX-FP16"),
    ttmmultf32ps: product("NP.0F38.W0 48", "AMX-TRANSPOSE AMX-TF32"),
  }),
};

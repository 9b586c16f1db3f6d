import { bitManipulation } from "../general/bits.js";
import type { Extension, Row } from "../row.js";
import { MAP4 } from "./promoted.js";

const count = (opcode: string, feature: string): Row[] => [
  ["rV, r/mV", "RM", `${MAP4} ${opcode} /r`, `${feature} APX nf access=w`],
];

const atomic = (prefix: string): Row[] => [["mY, rY", "MR", `${MAP4}.${prefix} FC /r`, "RAO-INT APX"]];

const invalidate = (opcode: string, feature: string): Row[] => [
  ["r64, m128", "RM", `${MAP4}.F3.W1 ${opcode} /r`, `${feature} APX access=r`],
];

/** The register holds the destination's address, so its size is the address size. */
const store64Bytes = (prefix: string, feature: string): Row[] => [
  ["r32|r64, m512", "RM", `a32|a64 ${MAP4}.${prefix}.W0|W1 F8 /r`, `${feature} APX access=r memory=w`],
];

const maskMove = (bits: number, fields: string, generalFields: string, feature: string): Row[] => {
  const general = bits === 64 ? "r64" : "r32";
  const flags = `${feature} APX`;
  return [
    [`k${bits}, k${bits}/m${bits}`, "RM", `EVEX.LLZ.0F.${fields} 90 /r`, flags],
    [`m${bits}, k${bits}`, "MR", `EVEX.LLZ.0F.${fields} 91 /r`, flags],
    [`k${bits}, ${general}`, "RM", `EVEX.LLZ.0F.${generalFields} 92 /r`, flags],
    [`${general}, k${bits}`, "RM", `EVEX.LLZ.0F.${generalFields} 93 /r`, flags],
  ];
};

const tileLoad = (prefix: string, opcode: string, feature: string): Row[] => [
  ["tmm, sibmem", "RM", `EVEX.LLZ.${prefix}.0F38.W0 ${opcode} /r`, `${feature} APX`],
];

/** Instructions that REX2 cannot reach, because they are in maps 2 and 3 or have a VEX prefix. */
export const extended: Extension = {
  title: "APX: other extensions with r16 to r31",
  feature: "APX",
  table: () => ({
    ...bitManipulation("EVEX.LLZ", "APX", "nf"),
    popcnt: count("88", "POPCNT"),
    tzcnt: count("F4", "BMI1"),
    lzcnt: count("F5", "LZCNT"),
    movbe: [
      ["rV, r/mV", "RM", `${MAP4} 60 /r`, "MOVBE APX keeps-flags"],
      ["r/mV, rV", "MR", `${MAP4} 61 /r`, "MOVBE APX keeps-flags"],
    ],
    crc32: [
      ["r32, r/m8", "RM", `${MAP4} F0 /r`, "SSE4.2 APX"],
      ["r64, r/m8", "RM", `${MAP4} F0 /r`, "SSE4.2 APX optimized alias"],
      ["r64, r/m8", "RM", `${MAP4}.W1 F0 /r`, "SSE4.2 APX"],
      ["r32|r32|r64, r/m16|r/m32|r/m64", "RM", `o16|o32|o64 ${MAP4} F1 /r`, "SSE4.2 APX"],
    ],
    movrs: [
      ["r8, m8", "RM", `${MAP4} 8A /r`, "MOVRS APX"],
      ["rV, mV", "RM", `${MAP4} 8B /r`, "MOVRS APX"],
    ],
    aadd: atomic("NP"),
    aand: atomic("66"),
    aor: atomic("F2"),
    axor: atomic("F3"),

    invept: invalidate("F0", "VMX"),
    invvpid: invalidate("F1", "VMX"),
    invpcid: invalidate("F2", "INVPCID"),
    movdiri: [["mY, rY", "MR", `${MAP4} F9 /r`, "MOVDIRI APX"]],
    movdir64b: store64Bytes("66", "MOVDIR64B"),
    enqcmd: store64Bytes("F2", "ENQCMD"),
    enqcmds: store64Bytes("F3", "ENQCMD"),
    wrssd: [["m32, r32", "MR", `${MAP4}.W0 66 /r`, "CET-SS APX access=w"]],
    wrssq: [["m64, r64", "MR", `${MAP4}.W1 66 /r`, "CET-SS APX access=w"]],
    wrussd: [["m32, r32", "MR", `${MAP4}.66.W0 65 /r`, "CET-SS APX access=w"]],
    wrussq: [["m64, r64", "MR", `${MAP4}.66.W1 65 /r`, "CET-SS APX access=w"]],
    rdmsr: [["r64, imm32", "MI", "EVEX.LLZ.F2.MAP7.W0 F6 /0 id", "MSR-IMM APX"]],
    wrmsrns: [["imm32, r64", "IM", "EVEX.LLZ.F3.MAP7.W0 F6 /0 id", "MSR-IMM APX"]],
    urdmsr: [
      ["r64, r64", "MR", `${MAP4}.F2.W0 F8 /r`, "USER-MSR APX access=w"],
      ["r64, imm32", "MI", "EVEX.LLZ.F2.MAP7.W0 F8 /0 id", "USER-MSR APX access=w"],
    ],
    uwrmsr: [
      ["r64, r64", "RM", `${MAP4}.F3.W0 F8 /r`, "USER-MSR APX access=r"],
      ["imm32, r64", "IM", "EVEX.LLZ.F3.MAP7.W0 F8 /0 id", "USER-MSR APX access=r"],
    ],

    kmovb: maskMove(8, "66.W0", "66.W0", "AVX512DQ"),
    kmovw: maskMove(16, "NP.W0", "NP.W0", "AVX512F"),
    kmovd: maskMove(32, "66.W1", "F2.W0", "AVX512BW"),
    kmovq: maskMove(64, "NP.W1", "F2.W1", "AVX512BW"),
    ldtilecfg: [["m512", "M", "EVEX.LLZ.NP.0F38.W0 49 /0", "AMX-TILE APX writes=tmm0+7"]],
    sttilecfg: [["m512", "M", "EVEX.LLZ.66.0F38.W0 49 /0", "AMX-TILE APX access=w"]],
    tileloadd: tileLoad("F2", "4B", "AMX-TILE"),
    tileloaddt1: tileLoad("66", "4B", "AMX-TILE"),
    tileloaddrs: tileLoad("F2", "4A", "AMX-MOVRS"),
    tileloaddrst1: tileLoad("66", "4A", "AMX-MOVRS"),
    tilestored: [["sibmem, tmm", "MR", "EVEX.LLZ.F3.0F38.W0 4B /r", "AMX-TILE APX"]],
  }),
};

// Extensions that brought AVX-512's arithmetic for neural networks and big numbers to VEX.
import { type Extension, flagged, merge, type Row, type Table } from "../row.js";
import { each, type Opcodes } from "./family.js";
import { binary } from "./vex-forms.js";

export const dotProducts = (): Opcodes => ({
  vpdpbusd: "L.66.0F38.W0 50",
  vpdpbusds: "L.66.0F38.W0 51",
  vpdpwssd: "L.66.0F38.W0 52",
  vpdpwssds: "L.66.0F38.W0 53",
});

export const byteDotProducts = (): Opcodes => ({
  vpdpbssd: "L.F2.0F38.W0 50",
  vpdpbssds: "L.F2.0F38.W0 51",
  vpdpbsud: "L.F3.0F38.W0 50",
  vpdpbsuds: "L.F3.0F38.W0 51",
  vpdpbuud: "L.NP.0F38.W0 50",
  vpdpbuuds: "L.NP.0F38.W0 51",
});

export const wordDotProducts = (): Opcodes => ({
  vpdpwsud: "L.F3.0F38.W0 D2",
  vpdpwsuds: "L.F3.0F38.W0 D3",
  vpdpwusd: "L.66.0F38.W0 D2",
  vpdpwusds: "L.66.0F38.W0 D3",
  vpdpwuud: "L.NP.0F38.W0 D2",
  vpdpwuuds: "L.NP.0F38.W0 D3",
});

export const multiplyAdds52 = (): Opcodes => ({ vpmadd52luq: "L.66.0F38.W1 B4", vpmadd52huq: "L.66.0F38.W1 B5" });

const accumulating = (opcodes: Opcodes, flags: string): Table =>
  each(opcodes, (opcode) => flagged(`${flags} access=rw`, binary(opcode)));

/** These VEX forms are older than their EVEX twins, but NASM prefers EVEX all the same. */
const beforeAvx10 = (opcodes: Opcodes, feature: string): Table =>
  merge(accumulating(opcodes, `${feature} nasm late`), accumulating(opcodes, `${feature} gnu`));

export const avxVnni: Extension = {
  title: "AVX-VNNI",
  feature: "AVX-VNNI",
  table: () => ({
    ...accumulating(dotProducts(), "late"),
    ...beforeAvx10(byteDotProducts(), "AVX-VNNI-INT8"),
    ...beforeAvx10(wordDotProducts(), "AVX-VNNI-INT16"),
  }),
};

export const avxIfma: Extension = {
  title: "AVX-IFMA",
  feature: "AVX-IFMA",
  table: () => accumulating(multiplyAdds52(), "late"),
};

const load = (memory: string, prefix: string, opcode: string): Row[] => [
  [`vmm, ${memory}`, "RM", `VEX.L.${prefix}.0F38.W0 ${opcode} /r`],
];

export const avxNeConvert: Extension = {
  title: "AVX-NE-CONVERT",
  feature: "AVX-NE-CONVERT",
  table: () => ({
    vbcstnebf162ps: load("m16", "F3", "B1"),
    vbcstnesh2ps: load("m16", "66", "B1"),
    vcvtneebf162ps: load("mF", "F3", "B0"),
    vcvtneeph2ps: load("mF", "66", "B0"),
    vcvtneobf162ps: load("mF", "F2", "B0"),
    vcvtneoph2ps: load("mF", "NP", "B0"),
    vcvtneps2bf16: [["xmm, vmm/mF", "RM", "VEX.L.F3.0F38.W0 72 /r", "late"]],
  }),
};

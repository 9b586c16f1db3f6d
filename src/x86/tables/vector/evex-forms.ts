// The usual shapes of EVEX instructions. An `opcode` is the manual's, from the length on: `L.66.0F38.W0 0C`.
// `extras` follows the last operand: its broadcast, then `{er}` or `{sae}`.
import { flagged, type Row } from "../row.js";

export const unary = (opcode: string, extras = ""): Row[] => [
  [`vmm{k}{z}, vmm/mF${extras}`, "RM", `EVEX.${opcode} /r`],
];

export const binary = (opcode: string, extras = ""): Row[] => [
  [`vmm{k}{z}, vmm*, vmm/mF${extras}`, "RVM", `EVEX.${opcode} /r`],
];

/** The destination is a third source, so no operand may be left out. */
export const ternary = (opcode: string, extras = ""): Row[] => [
  [`vmm{k}{z}, vmm, vmm/mF${extras}`, "RVM", `EVEX.${opcode} /r`, "access=rw"],
];

/** The destination is a third source here too, but NASM lets the second operand be left out. */
export const accumulating = (opcode: string, extras = ""): Row[] => flagged("access=rw", binary(opcode, extras));

export const unmasked = (opcode: string): Row[] => [["vmm, vmm*, vmm/mF", "RVM", `EVEX.${opcode} /r`]];

export const scalar = (opcode: string, bits: number, extras = ""): Row[] => [
  [`xmm{k}{z}, xmm*, xmm/m${bits}${extras}`, "RVM", `EVEX.${opcode} /r`],
];

export const compare = (opcode: string, extras = ""): Row[] => [
  [`k{k}, vmm, vmm/mF${extras}`, "RVM", `EVEX.${opcode} /r`],
];

export const scalarCompare = (opcode: string, bits: number): Row[] => [
  [`k{k}, xmm, xmm/m${bits}{sae}`, "RVM", `EVEX.${opcode} /r`],
];

export const compareIntoFlags = (opcode: string, bits: number): Row[] => [
  [`xmm, xmm/m${bits}{sae}`, "RM", `EVEX.${opcode} /r`, "access=r"],
];

export const classify = (opcode: string, source: string): Row[] => [
  [`k{k}, ${source}, imm8`, "RMI", `EVEX.${opcode} /r ib`],
];

/** The narrow side of a conversion, by how many times narrower its elements are. */
const NARROW = { 2: "hmm/mH", 4: "qmm/mQ", 8: "xmm/mE" };

export const widen = (ratio: 2 | 4 | 8, opcode: string, extras = ""): Row[] => [
  [`vmm{k}{z}, ${NARROW[ratio]}${extras}`, "RM", `EVEX.${opcode} /r`],
];

export const narrow = (ratio: 2 | 4, opcode: string, extras = ""): Row[] => [
  [`${ratio === 2 ? "hmm" : "qmm"}{k}{z}, vmm/mF${extras}`, "RM", `EVEX.${opcode} /r`],
];

export const narrowingStore = (ratio: 2 | 4 | 8, opcode: string): Row[] => [
  [`${NARROW[ratio]}{k}{z}, vmm`, "MR", `EVEX.${opcode} /r`],
];

/** The opcode has no W: the integer's size sets it. */
export const toInteger = (opcode: string, bits: number, extras: string): Row[] => [
  [`rY, xmm/m${bits}${extras}`, "RM", `EVEX.${opcode} /r`],
];

/** Every 32-bit integer is exact as a double. That conversion ignores a rounding mode, which NASM lets one write. */
export const fromInteger = (fields: string, opcode: string, bits: number): Row[] => [
  [`xmm, xmm*, r/m32${bits === 64 ? "" : "{er}"}`, "RVM", `EVEX.${fields}.W0 ${opcode} /r`, "default"],
  ...(bits === 64 ? [["xmm, xmm*, r32{er}", "RVM", `EVEX.${fields}.W0 ${opcode} /r`, "nasm alias"] as const] : []),
  ["xmm, xmm*, r/m64{er}", "RVM", `EVEX.${fields}.W1 ${opcode} /r`, "only64"],
];

export const move = (fields: string, load: string, store: string): Row[] => [
  ["vmm{k}{z}, vmm/mF", "RM", `EVEX.${fields} ${load} /r`],
  ["vmm/mF{k}{z}, vmm", "MR", `EVEX.${fields} ${store} /r`],
];

export const scalarMove = (fields: string, bits: number): Row[] => [
  ["xmm{k}{z}, xmm*, xmm", "RVM", `EVEX.${fields} 10 /r`],
  [`xmm{k}{z}, m${bits}`, "RM", `EVEX.${fields} 10 /r`],
  [`m${bits}{k}, xmm`, "MR", `EVEX.${fields} 11 /r`],
];

export const broadcastFrom = (source: string, opcode: string): Row[] => [
  [`vmm{k}{z}, ${source}`, "RM", `EVEX.${opcode} /r`],
];

export const extract = (part: string, opcode: string): Row[] => [
  [`${part}{k}{z}, vmm, imm8`, "MRI", `EVEX.${opcode} /r ib`],
];

export const insert = (part: string, opcode: string): Row[] => [
  [`vmm{k}{z}, vmm*, ${part}, imm8`, "RVMI", `EVEX.${opcode} /r ib`],
];

/** Compress and expand step through memory an element at a time, so the element's size scales their disp8. */
export const compress = (opcode: string, bits: number): Row[] => [
  ["vmm/mF{k}{z}, vmm", "MR", `EVEX.${opcode} /r`, `disp8*${bits / 8}`],
];

export const expand = (opcode: string, bits: number): Row[] => [
  ["vmm{k}{z}, vmm/mF", "RM", `EVEX.${opcode} /r`, `disp8*${bits / 8}`],
];

/** `opcode` ends with the ModRM digit. */
export const shiftByImmediate = (opcode: string, extras = ""): Row[] => [
  [`vmm{k}{z}, vmm/mF${extras}*, imm8`, "VMI", `EVEX.${opcode} ib`],
];

export const shift = (fields: string, byOperand: string, byImmediate: string, extras = ""): Row[] => [
  ["vmm{k}{z}, vmm*, xmm/m128", "RVM", `EVEX.${fields} ${byOperand} /r`],
  ...shiftByImmediate(`${fields} ${byImmediate}`, extras),
];

export const maskToVector = (opcode: string): Row[] => [["vmm, k", "RM", `EVEX.${opcode} /r`]];

export const vectorToMask = (opcode: string): Row[] => [["k, vmm", "RM", `EVEX.${opcode} /r`]];

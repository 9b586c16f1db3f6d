import { type Extension, flagged, type Row } from "../row.js";
import { bare, memory } from "./row-builders.js";

/** Only the low 16 bits of the register are read, so its width is not encoded. */
const loadSelector = (opcode: string): Row[] => [
  ["r/m16", "M", opcode, "access=r"],
  ["r32|r64", "M", opcode, "alias 386 access=r"],
];

/** A store to memory always has 16 bits. Writing a 32-bit register clears the upper half, so REX.W is not needed. */
const storeSelector = (opcode: string): Row[] =>
  flagged("access=w", [
    ["m16", "M", opcode],
    ["r16|r32", "M", `o16|o32 ${opcode}`],
    ["r64", "M", opcode, "alias"],
  ]);

/** A size keyword here is the operand size, which decides whether 24 or 32 bits of the base count. */
const descriptorTable = (opcode: string): Row[] => [
  ["m16|m32", "M", `o16|o32 ${opcode}`, "native default no64 nasm width=6"],
  ["m", "M", opcode],
];

const describeSegment = (opcode: string): Row[] =>
  flagged("access=w?", [
    // The result has 32 bits and is zero-extended, so REX.W changes nothing.
    ["r64, r16/r32/r64/m16", "RM", opcode, "optimized alias"],
    ["rV, r16/r32/r64/m16", "RM", opcode],
  ]);

export const protection: Extension = {
  title: "Segments, descriptor tables and paging",
  feature: "286",
  table: () => ({
    sldt: storeSelector("0F 00 /0"),
    str: storeSelector("0F 00 /1"),
    lldt: loadSelector("0F 00 /2"),
    ltr: loadSelector("0F 00 /3"),
    verr: loadSelector("0F 00 /4"),
    verw: loadSelector("0F 00 /5"),
    sgdt: flagged("access=w", descriptorTable("0F 01 /0")),
    sidt: flagged("access=w", descriptorTable("0F 01 /1")),
    lgdt: descriptorTable("0F 01 /2"),
    lidt: descriptorTable("0F 01 /3"),
    smsw: [
      ["m16", "M", "0F 01 /4", "access=w reads=cr0"],
      ["rV", "M", "0F 01 /4", "access=w reads=cr0"],
    ],
    lmsw: [["r/m16", "M", "0F 01 /6", "access=r updates=cr0"]],
    lar: describeSegment("0F 02 /r"),
    lsl: describeSegment("0F 03 /r"),
    arpl: [["r/m16, r16", "MR", "63 /r", "no64 access=rw?"]],
    clts: bare("0F 06", "updates=cr0"),

    swapgs: bare("0F 01 F8", "only64 X64"),
    rdfsbase: [["rY", "M", "F3 0F AE /0", "only64 FSGSBASE access=w"]],
    rdgsbase: [["rY", "M", "F3 0F AE /1", "only64 FSGSBASE access=w"]],
    wrfsbase: [["rY", "M", "F3 0F AE /2", "only64 FSGSBASE access=r"]],
    wrgsbase: [["rY", "M", "F3 0F AE /3", "only64 FSGSBASE access=r"]],

    invlpg: memory("0F 01 /7", "486 access=-"),
    invpcid: [["r32|r64, m128", "RM", "66 0F 38 82 /r", "no64|only64 INVPCID access=r"]],
    invlpgb: bare("0F 01 FE", "INVLPGB reads=rax,ecx,edx"),
    tlbsync: bare("0F 01 FF", "INVLPGB"),
    clac: bare("NP 0F 01 CA", "SMAP"),
    stac: bare("NP 0F 01 CB", "SMAP"),
    rdpkru: bare("NP 0F 01 EE", "PKU reads=ecx writes=eax,edx"),
    wrpkru: bare("NP 0F 01 EF", "PKU reads=eax,ecx,edx"),
  }),
};

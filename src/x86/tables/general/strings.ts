import { type Extension, flagged, hex, type Row, type Table } from "../row.js";
import { suffixed } from "./families.js";

/** In `effects`, `axV` is the accumulator at the element's size. */
function string(name: string, opcode: number, feature: string, effects: string): Table {
  const flags = `${feature} df=read ${effects}`;
  return {
    [`${name}b`]: [["", "ZO", hex(opcode), flags.replace("axV", "al")]],
    [`${name}w`]: [["", "ZO", `o16 ${hex(opcode + 1)}`, flags]],
    [`${name}d`]: [["", "ZO", `o32 ${hex(opcode + 1)}`, flags]],
  };
}

const memoryString = (name: string, opcode: number, effects: string): Table => ({
  ...string(name, opcode, "8086", effects),
  [`${name}q`]: [["", "ZO", `o64 ${hex(opcode + 1)}`, `df=read ${effects}`]],
});

/** The first 64-bit processors lacked these in 64-bit mode. */
const flagsInAh = (opcode: string): Row[] => [
  ["", "ZO", opcode, "no64"],
  ["", "ZO", opcode, "only64 LAHF-SAHF"],
];

export const strings: Extension = {
  title: "Strings, ports and flags",
  feature: "8086",
  table: () => ({
    ...memoryString("movs", 0xa4, "updates=rsi,rdi memory=rw"),
    ...memoryString("cmps", 0xa6, "updates=rsi,rdi memory=r"),
    ...memoryString("stos", 0xaa, "updates=rdi reads=axV memory=w"),
    ...memoryString("lods", 0xac, "updates=rsi writes=axV memory=r"),
    ...memoryString("scas", 0xae, "updates=rdi reads=axV memory=r"),
    ...string("ins", 0x6c, "186", "updates=rdi reads=dx memory=w"),
    ...string("outs", 0x6e, "186", "updates=rsi reads=dx memory=r"),
    in: flagged("access=w", [
      ["al, imm8", "I", "E4 ib"],
      ["ax|eax, imm8", "I", "o16|o32 E5 ib"],
      ["al, dx", "ZO", "EC"],
      ["ax|eax, dx", "ZO", "o16|o32 ED"],
    ]),
    out: flagged("access=r", [
      ["imm8, al", "I", "E6 ib"],
      ["imm8, ax|eax", "I", "o16|o32 E7 ib"],
      ["dx, al", "ZO", "EE"],
      ["dx, ax|eax", "ZO", "o16|o32 EF"],
    ]),

    ...suffixed("pushf", "8086 stack=-1", [["", "ZO", "9C"]]),
    ...suffixed("popf", "8086 stack=+1 df=load", [["", "ZO", "9D"]]),
    cmc: [["", "ZO", "F5"]],
    clc: [["", "ZO", "F8"]],
    stc: [["", "ZO", "F9"]],
    cli: [["", "ZO", "FA"]],
    sti: [["", "ZO", "FB"]],
    cld: [["", "ZO", "FC", "df=clear"]],
    std: [["", "ZO", "FD", "df=set"]],
    sahf: flagged("reads=ah", flagsInAh("9E")),
    lahf: flagged("writes=ah", flagsInAh("9F")),
    salc: [["", "ZO", "D6", "no64 undocumented writes=al"]],
  }),
};

import { type Extension, hex, type Row, type Table } from "../row.js";
import { suffixed } from "./families.js";

function string(name: string, opcode: number, feature: string): Table {
  return {
    [`${name}b`]: [["", "ZO", hex(opcode), feature]],
    [`${name}w`]: [["", "ZO", `o16 ${hex(opcode + 1)}`, feature]],
    [`${name}d`]: [["", "ZO", `o32 ${hex(opcode + 1)}`, feature]],
  };
}

const memoryString = (name: string, opcode: number): Table => ({
  ...string(name, opcode, "8086"),
  [`${name}q`]: [["", "ZO", `o64 ${hex(opcode + 1)}`]],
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
    ...memoryString("movs", 0xa4),
    ...memoryString("cmps", 0xa6),
    ...memoryString("stos", 0xaa),
    ...memoryString("lods", 0xac),
    ...memoryString("scas", 0xae),
    ...string("ins", 0x6c, "186"),
    ...string("outs", 0x6e, "186"),
    in: [
      ["al, imm8", "I", "E4 ib"],
      ["ax|eax, imm8", "I", "o16|o32 E5 ib"],
      ["al, dx", "ZO", "EC"],
      ["ax|eax, dx", "ZO", "o16|o32 ED"],
    ],
    out: [
      ["imm8, al", "I", "E6 ib"],
      ["imm8, ax|eax", "I", "o16|o32 E7 ib"],
      ["dx, al", "ZO", "EE"],
      ["dx, ax|eax", "ZO", "o16|o32 EF"],
    ],

    ...suffixed("pushf", "8086", [["", "ZO", "9C"]]),
    ...suffixed("popf", "8086", [["", "ZO", "9D"]]),
    cmc: [["", "ZO", "F5"]],
    clc: [["", "ZO", "F8"]],
    stc: [["", "ZO", "F9"]],
    cli: [["", "ZO", "FA"]],
    sti: [["", "ZO", "FB"]],
    cld: [["", "ZO", "FC"]],
    std: [["", "ZO", "FD"]],
    sahf: flagsInAh("9E"),
    lahf: flagsInAh("9F"),
    salc: [["", "ZO", "D6", "no64 undocumented"]],
  }),
};

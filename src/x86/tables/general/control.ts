import { conditional, type Extension, hex, type Row, type Table } from "../row.js";

/** A branch's operand size is that of the instruction pointer. */
const short = (opcode: string, flags: string): Row => [
  "rel8",
  "D",
  `o16|o32|d64 ${opcode} cb`,
  `native no64|no64| ${flags}`,
];

const near = (opcode: string, flags: string): Row => [
  "rel16|rel32|rel32",
  "D",
  `o16|o32|d64 ${opcode} cw|cd|cd`,
  `native no64|no64| ${flags}`,
];

const indirect = (digit: number, farOpcode: string): Row[] => [
  ["r/m16|r/m32|r/m64", "M", `o16|o32|d64 FF /${digit}`, "native bnd notrack no64|no64|"],
  ["far m16|far m32|far m64", "M", `o16|o32|o64 FF /${digit + 1}`, "native"],
  ["imm16:imm16|imm16:imm32", "II", `o16|o32 ${farOpcode} iw|id iw`, "native no64"],
];

const conditionalJump = (code: number): Row[] => [
  short(hex(0x70 + code), "relax conditional"),
  near(`0F ${hex(0x80 + code)}`, "386 bnd conditional"),
  // Before the 386, the opposite condition jumps over a near jump.
  ["rel16", "D", `${hex(0x70 + (code ^ 1))} 03 E9 cw`, "only16 nasm alias"],
];

/** The address size picks the counter. */
function loop(name: string, opcode: string): Table {
  return {
    [name]: [
      ["rel8", "D", `${opcode} cb`],
      ["rel8, cx|ecx|rcx", "D", `a16|a32|a64 ${opcode} cb`],
    ],
    [`${name}w`]: [["rel8", "D", `a16 ${opcode} cb`, "alias"]],
    [`${name}d`]: [["rel8", "D", `a32 ${opcode} cb`, "alias"]],
    [`${name}q`]: [["rel8", "D", `a64 ${opcode} cb`, "alias"]],
  };
}

const returning = (size: string, opcode: number, flags: string): Row[] => [
  ["", "ZO", `${size}${hex(opcode + 1)}`, flags],
  ["imm16", "I", `${size}${hex(opcode)} iw`, flags],
];

const nearReturns = (name: string): Table => ({
  [name]: returning("", 0xc2, "bnd"),
  [`${name}w`]: returning("o16 ", 0xc2, "bnd"),
  [`${name}d`]: returning("o32 ", 0xc2, "bnd no64"),
  [`${name}q`]: returning("d64 ", 0xc2, "bnd"),
});

const undefinedOpcode = (opcode: string): Row[] => [
  ["", "ZO", `0F ${opcode}`, "186"],
  ["rV, r/mV", "RM", `0F ${opcode} /r`, "186"],
];

export const control: Extension = {
  title: "Control transfer",
  feature: "8086",
  table: () => ({
    jmp: [short("EB", "relax"), near("E9", "bnd"), ...indirect(4, "EA")],
    call: [near("E8", "bnd"), ...indirect(2, "9A")],
    ...conditional("j*", conditionalJump),
    jcxz: [
      ["rel8", "D", "a16 E3 cb"],
      ["rel8, cx|ecx|rcx", "D", "a16|a32|a64 E3 cb", "alias"],
    ],
    jecxz: [["rel8", "D", "a32 E3 cb"]],
    jrcxz: [["rel8", "D", "a64 E3 cb"]],
    ...loop("loop", "E2"),
    ...loop("loope", "E1"),
    ...loop("loopz", "E1"),
    ...loop("loopne", "E0"),
    ...loop("loopnz", "E0"),

    ...nearReturns("ret"),
    ...nearReturns("retn"),
    retf: returning("", 0xca, ""),
    retfw: returning("o16 ", 0xca, ""),
    retfd: returning("o32 ", 0xca, ""),
    retfq: returning("o64 ", 0xca, ""),

    int: [["imm8", "I", "CD ib"]],
    int3: [["", "ZO", "CC"]],
    int03: [["", "ZO", "CC", "alias"]],
    brkpt: [["", "ZO", "CC", "alias"]],
    int1: [["", "ZO", "F1", "386"]],
    int01: [["", "ZO", "F1", "386 alias"]],
    icebp: [["", "ZO", "F1", "386 alias"]],
    into: [["", "ZO", "CE", "no64"]],
    iret: [["", "ZO", "CF"]],
    iretw: [["", "ZO", "o16 CF"]],
    iretd: [["", "ZO", "o32 CF"]],
    iretq: [["", "ZO", "o64 CF"]],
    bound: [["rV, m", "RM", "62 /r", "186 no64"]],

    nop: [
      ["", "ZO", "90"],
      ["r/mV", "M", "0F 1F /0", "P6"],
    ],
    nop2: [["", "ZO", "66 90", "386 alias"]],
    pause: [["", "ZO", "F3 90"]],
    ud0: undefinedOpcode("FF"),
    ud1: undefinedOpcode("B9"),
    ud2: [["", "ZO", "0F 0B", "186"]],
    ud2a: [["", "ZO", "0F 0B", "186 alias"]],
    ud2b: undefinedOpcode("B9"),
    udb: [["", "ZO", "D6"]],
  }),
};

import { conditional, type Extension, flagged, hex, merge, type Row, type Table } from "../row.js";
import { suffixed } from "./families.js";

/** A branch's operand size is that of the instruction pointer. */
const short = (operands: string, addressSize: string, opcode: string, flags: string): Row => [
  operands,
  "D",
  `${addressSize}o16|o32|d64 ${opcode} cb`,
  `native no64|no64| ${flags}`,
];

const near = (opcode: string, flags: string): Row => [
  "rel16|rel32|rel32",
  "D",
  `o16|o32|d64 ${opcode} cw|cd|cd`,
  `native no64|no64| ${flags}`,
];

const indirect = (digit: number, farOpcode: string, nearEffects: string, farEffects: string): Row[] => [
  ["r/m16|r/m32|r/m64", "M", `o16|o32|d64 FF /${digit}`, `native bnd notrack no64|no64| ${nearEffects}`],
  ["far m16|far m32|far m64", "M", `o16|o32|o64 FF /${digit + 1}`, `native ${farEffects}`],
  ["imm16:imm16|imm16:imm32", "II", `o16|o32 ${farOpcode} iw|id iw`, `native no64 ${farEffects}`],
];

const conditionalJump = (code: number): Row[] => [
  short("rel8", "", hex(0x70 + code), "relax bnd conditional"),
  near(`0F ${hex(0x80 + code)}`, "386 bnd conditional"),
  // Before the 386, the opposite condition jumps over a near jump.
  ["rel16", "D", `${hex(0x70 + (code ^ 1))} 03 E9 cw`, "only16 nasm alias"],
];

/** The address size picks the counter. 64-bit mode has no 16-bit addresses, and only it has 64-bit ones. */
function counted(addressSize: number, operands: string, opcode: string, flags = ""): Row {
  if (addressSize === 16) return [operands, "D", `a16 o16|o32 ${opcode} cb`, `native ${flags}`];
  if (addressSize === 64) return [operands, "D", `a64 d64 ${opcode} cb`, flags];
  return short(operands, "a32 ", opcode, flags);
}

const withCounter = (opcode: string, flags = ""): Row[] => [
  counted(16, "rel8, cx", opcode, flags),
  counted(32, "rel8, ecx", opcode, flags),
  counted(64, "rel8, rcx", opcode, flags),
];

function loops(opcode: string, ...names: string[]): Table {
  const bare = [short("rel8", "", opcode, "updates=rcx"), ...withCounter(opcode, "access=-,rw")];
  const [w, d, q] = [16, 32, 64].map((size) => [
    counted(size, "rel8", opcode, `alias updates=${size === 16 ? "cx" : "rcx"}`),
  ]);
  return merge(...names.map((name) => ({ [name]: bare, [`${name}w`]: w, [`${name}d`]: d, [`${name}q`]: q })));
}

export const counting: Extension = {
  title: "Loops",
  feature: "8086",
  table: () => ({
    jcxz: [counted(16, "rel8", "E3", "reads=rcx"), ...withCounter("E3", "alias")],
    jecxz: [counted(32, "rel8", "E3", "reads=rcx")],
    jrcxz: [counted(64, "rel8", "E3", "reads=rcx")],
    ...loops("E2", "loop"),
    ...loops("E1", "loope", "loopz"),
    ...loops("E0", "loopne", "loopnz"),
  }),
};

const returning = (size: string, opcode: number): Row[] => [
  ["", "ZO", `${size}${hex(opcode + 1)}`],
  ["imm16", "I", `${size}${hex(opcode)} iw`],
];

const farReturn = (size: string): Row[] => flagged("flow=return stack=+2", returning(size, 0xca));

const interruptReturn = (opcode: string): Row[] => [["", "ZO", opcode, "flow=return stack=? reads=rsp df=load"]];

const undefinedOpcode = (opcode: string): Row[] => [
  ["", "ZO", `0F ${opcode}`, "186 flow=trap"],
  ["rV, r/mV", "RM", `0F ${opcode} /r`, "186 flow=trap access=-,-"],
];

export const control: Extension = {
  title: "Control transfer",
  feature: "8086",
  table: () => ({
    jmp: [
      short("rel8", "", "EB", "relax flow=jump"),
      near("E9", "bnd flow=jump"),
      ...indirect(4, "EA", "flow=jump", "flow=jump"),
    ],
    call: [near("E8", "bnd flow=call stack=-1"), ...indirect(2, "9A", "flow=call stack=-1", "flow=call stack=-2")],
    ...conditional("j*", conditionalJump),

    ...suffixed("ret", "bnd flow=return stack=+1", returning("", 0xc2)),
    ...suffixed("retn", "bnd flow=return stack=+1", returning("", 0xc2)),
    retf: farReturn(""),
    retfw: farReturn("o16 "),
    retfd: farReturn("o32 "),
    retfq: farReturn("o64 "),

    int: [["imm8", "I", "CD ib", "flow=system"]],
    int3: [["", "ZO", "CC", "flow=stop"]],
    int03: [["", "ZO", "CC", "alias flow=stop"]],
    brkpt: [["", "ZO", "CC", "alias flow=stop"]],
    int1: [["", "ZO", "F1", "386 flow=stop"]],
    int01: [["", "ZO", "F1", "386 alias flow=stop"]],
    icebp: [["", "ZO", "F1", "386 alias flow=stop"]],
    into: [["", "ZO", "CE", "no64 flow=system"]],
    iret: interruptReturn("CF"),
    iretw: interruptReturn("o16 CF"),
    iretd: interruptReturn("o32 CF"),
    iretq: interruptReturn("o64 CF"),
    bound: [["rV, m", "RM", "62 /r", "186 no64 access=r"]],

    nop: [
      ["", "ZO", "90"],
      ["r/mV", "M", "0F 1F /0", "P6 access=-"],
    ],
    nop2: [["", "ZO", "66 90", "386 alias"]],
    pause: [["", "ZO", "F3 90"]],
    ud0: undefinedOpcode("FF"),
    ud1: undefinedOpcode("B9"),
    ud2: [["", "ZO", "0F 0B", "186 flow=trap"]],
    ud2a: [["", "ZO", "0F 0B", "186 alias flow=trap"]],
    ud2b: undefinedOpcode("B9"),
    udw: [["", "ZO", "FF FF", "flow=trap"]],
    udb: [["", "ZO", "D6", "flow=trap"]],
  }),
};

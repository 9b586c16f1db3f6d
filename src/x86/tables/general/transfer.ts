import { conditional, type Extension, flagged, hex, type Row, type Table } from "../row.js";
import { suffixed } from "./families.js";

const direct = (addressSize: string, flags: string): Row[] => [
  ["al, moffs8", "A", `${addressSize}A0`, flags],
  ["aV, moffsV", "A", `${addressSize}A1`, flags],
  ["moffs8, al", "A", `${addressSize}A2`, flags],
  ["moffsV, aV", "A", `${addressSize}A3`, flags],
];

const mov = (): Row[] => [
  ...direct("", ""),
  ["r/m8, r8", "MR", "88 /r", "hle"],
  ["r/mV, rV", "MR", "89 /r", "hle"],
  ["r8, r/m8", "RM", "8A /r"],
  ["rV, r/mV", "RM", "8B /r"],
  ["r8, imm8", "OI", "B0+r ib"],
  ["r64, immU32", "OI", "B8+r id", "optimized if-fits alias"],
  ["r64, immS32", "MI", "o64 C7 /0 id", "optimized if-fits"],
  ["r64, immS32", "MI", "o64 C7 /0 id", "gnu if-fits"],
  ["rV, immV", "OI", "B8+r iv"],
  ["r/m8, imm8", "MI", "C6 /0 ib", "hle"],
  ["r/mV, immZ", "MI", "C7 /0 iz", "hle"],
];

/** A segment register has 16 bits whatever the operand size, so the shorter encodings do the same. */
const movSpecial = (): Row[] => [
  ["m16, sreg", "MR", "8C /r", "default"],
  ["m64, sreg", "MR", "o64 8C /r", "nasm alias width=2"],
  ["r64, sreg", "MR", "8C /r", "optimized alias"],
  ["r64, sreg", "MR", "8C /r", "gnu alias"],
  ["rV, sreg", "MR", "8C /r"],
  ["sreg, m16", "RM", "8E /r", "default"],
  ["sreg, m64", "RM", "o64 8E /r", "nasm alias width=2"],
  ["sreg, r16/r32/r64", "RM", "8E /r", "optimized alias"],
  ["sreg, r16/r32/r64", "RM", "8E /r", "gnu alias"],
  ["sreg, rV", "RM", "8E /r"],
  ["r32, cr8", "M", "F0 0F 20 /0", "no64 X64"],
  ["cr8, r32", "M", "F0 0F 22 /0", "no64 X64"],
  ["r32|r64, cr", "MR", "0F 20 /r", "386 no64|only64"],
  ["r32|r64, dr", "MR", "0F 21 /r", "386 no64|only64"],
  ["cr, r32|r64", "RM", "0F 22 /r", "386 no64|only64"],
  ["dr, r32|r64", "RM", "0F 23 /r", "386 no64|only64"],
  ["r32, tr", "MR", "0F 24 /r", "386 no64 obsolete"],
  ["tr, r32", "RM", "0F 26 /r", "386 no64 obsolete"],
];

const extend = (opcode: string): Row[] => [["rV, r/m8", "RM", `0F ${opcode} /r`, "386"]];
const extendWord = (opcode: string): Row[] => [["rV, r/m16", "RM", `0F ${opcode} /r`, "386"]];

const signExtendDword = (flags: string): Row[] => [
  ["r64, r/m32", "RM", "o64 63 /r", flags],
  ["r32, r/m32", "RM", "o32 63 /r", `only64 ${flags}`],
];

const loadFarPointer = (opcode: string, flags: string): Row[] => [["rV, m", "RM", `${opcode} /r`, `${flags} access=w`]];

const stack = (): Table => ({
  push: flagged("access=r stack=-1", [
    ["r16|r32|r64", "O", "o16|o32|d64 50+r", "|no64|"],
    ["m16|m32|m64", "M", "o16|o32|d64 FF /6", "native |no64|"],
    ["immS8", "I", "o16|o32|d64 6A ib", "186 native |no64|"],
    ["imm16|imm32|immS32", "I", "o16|o32|d64 68 iw|id|id", "186 native |no64|"],
    ["es|cs|ss|ds", "ZO", "06|0E|16|1E", "no64"],
    ["fs|gs", "ZO", "0F A0|A8", "386"],
  ]),
  pop: flagged("access=w stack=+1", [
    ["r16|r32|r64", "O", "o16|o32|d64 58+r", "|no64|"],
    ["m16|m32|m64", "M", "o16|o32|d64 8F /0", "native |no64|"],
    ["es|ss|ds", "ZO", "07|17|1F", "no64"],
    ["cs", "ZO", "0F", "no64 obsolete undocumented"],
    ["fs|gs", "ZO", "0F A1|A9", "386"],
  ]),
  pusha: [["", "ZO", "60", "186 no64 stack=-8 reads=rax+7"]],
  pushaw: [["", "ZO", "o16 60", "186 no64 stack=-8 reads=rax+7"]],
  pushad: [["", "ZO", "o32 60", "186 no64 stack=-8 reads=rax+7"]],
  popa: [["", "ZO", "61", "186 no64 stack=+8 writes=rax+3,rbp,rsi,rdi"]],
  popaw: [["", "ZO", "o16 61", "186 no64 stack=+8 writes=ax+3,bp,si,di"]],
  popad: [["", "ZO", "o32 61", "186 no64 stack=+8 writes=rax+3,rbp,rsi,rdi"]],
  ...suffixed("enter", "186 stack=-1 updates=bpV", [
    ["imm16, imm8", "II", "C8 iw ib"],
    ["imm16", "I", "C8 iw 00"],
  ]),
  ...suffixed("leave", "186 stack=? updates=bpV", [["", "ZO", "C9"]]),
});

export const transfer: Extension = {
  title: "Data transfer",
  feature: "8086 keeps-flags",
  table: () => ({
    mov: mov(),
    movabs: [
      ["r8, imm8", "OI", "B0+r ib", "alias"],
      ["rV, immV", "OI", "B8+r iv", "alias"],
      ...direct("a64 ", "alias"),
      ...direct("", "no64 alias"),
    ],
    movzx: [
      ["r16, r/m8", "RM", "o16 0F B6 /r", "386 default"],
      ["r32|r64, r/m8", "RM", "o32|o64 0F B6 /r", "386"],
      ...extendWord("B7"),
      ["r64, r/m32", "RM", "8B /r", "nasm alias"],
    ],
    movsx: [
      ["ax|eax|rax, al|ax|eax", "ZO", "o16|o32|o64 98", "optimized alias"],
      ["r16, r/m8", "RM", "o16 0F BE /r", "386 default"],
      ["r32|r64, r/m8", "RM", "o32|o64 0F BE /r", "386"],
      ...extendWord("BF"),
      ...signExtendDword("alias"),
    ],
    movzxb: extend("B6"),
    movzxw: extendWord("B7"),
    movzxd: [["r64, r/m32", "RM", "8B /r", "nasm alias"]],
    movsxb: [["ax, al", "ZO", "o16 98", "optimized alias"], ...extend("BE")],
    movsxw: [["eax, ax", "ZO", "o32 98", "optimized alias"], ...extendWord("BF")],
    movsxd: [["rax, eax", "ZO", "o64 98", "optimized alias"], ...signExtendDword("")],
    cbw: [["", "ZO", "o16 98", "updates=axV"]],
    cwde: [["", "ZO", "o32 98", "updates=axV"]],
    cdqe: [["", "ZO", "o64 98", "updates=axV"]],
    cwd: [["", "ZO", "o16 99", "reads=axV writes=dxV"]],
    cdq: [["", "ZO", "o32 99", "reads=axV writes=dxV"]],
    cqo: [["", "ZO", "o64 99", "reads=axV writes=dxV"]],
    lea: [["rV, m", "RM", "8D /r", "address-only access=w"]],
    ...stack(),
    xchg: flagged("access=rw,rw", [
      ["rax, rax", "ZO", "90", "gnu alias"],
      ["ax|rax, r16|r64", "O", "o16|o64 90+r"],
      ["r16|r64, ax|rax", "O", "o16|o64 90+r"],
      ["eax, r32", "O", "o32 90+r", "not-nop"],
      ["r32, eax", "O", "o32 90+r", "not-nop"],
      ["r8, r/m8", "RM", "86 /r", "nasm lock hle"],
      ["rV, r/mV", "RM", "87 /r", "nasm lock hle"],
      ["r/m8, r8", "MR", "86 /r", "lock hle"],
      ["r/mV, rV", "MR", "87 /r", "lock hle"],
      ["r8, m8", "RM", "86 /r", "gnu lock hle"],
      ["rV, mV", "RM", "87 /r", "gnu lock hle"],
    ]),
    bswap: [
      ["r32|r64", "O", "o32|o64 0F C8+r", "486"],
      // The `bswap` opcode is undefined at 16 bits, so these rows use `xchg` on the register's two bytes.
      ["ax|cx|dx|bx", "ZO", "86 C4|CD|D6|DF", "optimized alias"],
    ],
    xlat: [["", "ZO", "D7", "reads=rbx updates=al memory=r"]],
    xlatb: [["", "ZO", "D7", "reads=rbx updates=al memory=r"]],
    lds: loadFarPointer("C5", "no64 writes=ds"),
    les: loadFarPointer("C4", "no64 writes=es"),
    lss: loadFarPointer("0F B2", "386 writes=ss"),
    lfs: loadFarPointer("0F B4", "386 writes=fs"),
    lgs: loadFarPointer("0F B5", "386 writes=gs"),
  }),
};

/** These rows have a table of their own, so that an ordinary `mov` does not pay for parsing them. */
export const specialTransfer: Extension = {
  title: "Segment, control and debug registers",
  feature: "8086",
  table: () => ({ mov: movSpecial() }),
};

export const conditionalTransfer: Extension = {
  title: "Conditional moves",
  feature: "8086 keeps-flags",
  table: () => ({
    ...conditional("cmov*", (code) => [["rV, r/mV", "RM", `0F ${hex(0x40 + code)} /r`, "CMOV access=w?"]]),
    ...conditional("set*", (code) => [["r/m8", "M", `0F ${hex(0x90 + code)} /0`, "386 access=w"]]),
  }),
};

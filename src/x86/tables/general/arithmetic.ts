import { type Extension, flagged, hex, type Row } from "../row.js";
import { ARITHMETIC, byDigit, SHIFTS } from "./families.js";

function binary(digit: number, name: string): Row[] {
  const flags = name === "cmp" ? "access=r" : "";
  const lock = flags || "lock";
  const first = digit * 8;
  return [
    ["r/m8, r8", "MR", `${hex(first)} /r`, lock],
    ["r/mV, rV", "MR", `${hex(first + 1)} /r`, lock],
    ["r8, r/m8", "RM", `${hex(first + 2)} /r`, flags],
    ["rV, r/mV", "RM", `${hex(first + 3)} /r`, flags],
    ["al, imm8", "I", `${hex(first + 4)} ib`, flags],
    ["r/m8, imm8", "MI", `80 /${digit} ib`, lock],
    ["r/mV, immS8", "MI", `83 /${digit} ib`, lock],
    ["aV, immZ", "I", `${hex(first + 5)} iz`, flags],
    ["r/mV, immZ", "MI", `81 /${digit} iz`, lock],
  ];
}

const unary = (digit: number, flags = ""): Row[] => [
  ["r/m8", "M", `F6 /${digit}`, flags],
  ["r/mV", "M", `F7 /${digit}`, flags],
];

/** The accumulator is the other factor, and the product fills it and rdx. */
export const multiply = (digit: number): Row[] => [
  ["r/m8", "M", `F6 /${digit}`, "access=r reads=al writes=ax"],
  ["r/mV", "M", `F7 /${digit}`, "access=r updates=axV writes=dxV"],
];

export const divide = (digit: number): Row[] => [
  ["r/m8", "M", `F6 /${digit}`, "access=r updates=ax"],
  ["r/mV", "M", `F7 /${digit}`, "access=r updates=axV,dxV"],
];

const incrementOrDecrement = (digit: number): Row[] => [
  ["rV", "O", `${hex(0x40 + digit * 8)}+r`, "no64"],
  ["r/m8", "M", `FE /${digit}`, "lock"],
  ["r/mV", "M", `FF /${digit}`, "lock"],
];

const shift = (digit: number): Row[] => [
  ["r/m8, 1", "M", `D0 /${digit}`],
  ["r/mV, 1", "M", `D1 /${digit}`],
  ["r/m8, cl", "M", `D2 /${digit}`],
  ["r/mV, cl", "M", `D3 /${digit}`],
  ["r/m8, imm8", "MI", `C0 /${digit} ib`, "186"],
  ["r/mV, imm8", "MI", `C1 /${digit} ib`, "186"],
];

const doubleShift = (opcode: number): Row[] => [
  ["r/mV, rV, imm8", "MRI", `0F ${hex(opcode)} /r ib`, "386"],
  ["r/mV, rV, cl", "MR", `0F ${hex(opcode + 1)} /r`, "386"],
];

const bitTest = (digit: number, flags: string): Row[] => [
  ["r/mV, rV", "MR", `0F ${hex(0x83 + digit * 8)} /r`, `386 ${flags}`],
  ["r/mV, imm8", "MI", `0F BA /${digit} ib`, `386 ${flags}`],
];

const decimalAdjust = (opcode: string): Row[] => [
  ["", "ZO", `${opcode} 0A`, "no64 updates=ax"],
  ["imm8", "I", `${opcode} ib`, "no64 updates=ax"],
];

export const arithmetic: Extension = {
  title: "Arithmetic and logic",
  feature: "8086",
  table: () => ({
    ...byDigit(ARITHMETIC, binary),
    test: flagged("access=r", [
      ["r/m8, r8", "MR", "84 /r"],
      ["r/mV, rV", "MR", "85 /r"],
      ["r8, m8", "RM", "84 /r", "alias"],
      ["rV, mV", "RM", "85 /r", "alias"],
      ["al, imm8", "I", "A8 ib"],
      ["aV, immZ", "I", "A9 iz"],
      ["r/m8, imm8", "MI", "F6 /0 ib"],
      ["r/mV, immZ", "MI", "F7 /0 iz"],
    ]),
    inc: incrementOrDecrement(0),
    dec: incrementOrDecrement(1),
    not: unary(2, "lock keeps-flags"),
    neg: unary(3, "lock"),
    mul: multiply(4),
    imul: [
      ...multiply(5),
      ["rV, r/mV", "RM", "0F AF /r", "386"],
      ["rV, r/mV*, immS8", "RMI", "6B /r ib", "186 access=w"],
      ["rV, r/mV*, immZ", "RMI", "69 /r iz", "186 access=w"],
    ],
    div: divide(6),
    idiv: divide(7),

    ...byDigit(SHIFTS, shift),
    shld: doubleShift(0xa4),
    shrd: doubleShift(0xac),
    bt: bitTest(4, "access=r"),
    bts: bitTest(5, "lock"),
    btr: bitTest(6, "lock"),
    btc: bitTest(7, "lock"),
    bsf: [["rV, r/mV", "RM", "0F BC /r", "386 access=w?"]],
    bsr: [["rV, r/mV", "RM", "0F BD /r", "386 access=w?"]],

    xadd: [
      ["r/m8, r8", "MR", "0F C0 /r", "486 lock access=rw,rw"],
      ["r/mV, rV", "MR", "0F C1 /r", "486 lock access=rw,rw"],
    ],
    cmpxchg: [
      ["r/m8, r8", "MR", "0F B0 /r", "486 lock access=rw? reads=al may-write=al"],
      ["r/mV, rV", "MR", "0F B1 /r", "486 lock access=rw? reads=axV may-write=axV"],
    ],
    cmpxchg8b: [["m64", "M", "0F C7 /1", "CX8 lock access=rw? reads=eax,edx may-write=eax,edx may-read=ebx,ecx"]],
    cmpxchg16b: [
      ["m128", "M", "REX.W 0F C7 /1", "CX16 lock access=rw? reads=rax,rdx may-write=rax,rdx may-read=rbx,rcx"],
    ],

    daa: [["", "ZO", "27", "no64 updates=al"]],
    das: [["", "ZO", "2F", "no64 updates=al"]],
    aaa: [["", "ZO", "37", "no64 updates=ax"]],
    aas: [["", "ZO", "3F", "no64 updates=ax"]],
    aam: decimalAdjust("D4"),
    aad: decimalAdjust("D5"),
  }),
};

import { type Extension, flagged, hex, type Row, type Table } from "../row.js";
import { bare, memory } from "./row-builders.js";

const plusRegister = (digit: number): string => `${hex(0xc0 + digit * 8)}+i`;

/** An x87 instruction that is written without its register works on st1. */
const onSt1 = (opcode: string, digit: number): Row => ["", "ZO", `${opcode} ${hex(0xc1 + digit * 8)}`, "alias"];

/** `reversed` is the digit where st(i) is the destination: there subtraction and division swap with their reverses. */
const arithmetic = (digit: number, reversed: number): Row[] => [
  ["m32|m64", "M", `D8|DC /${digit}`],
  // Only `st0, st0` fits both directions, and the two dialects choose differently.
  ["st0, st0", "ZO", `D8 ${hex(0xc0 + digit * 8)}`, "gnu"],
  ["sti, st0", "O", `DC ${plusRegister(reversed)}`],
  ["<st0>, sti", "O", `D8 ${plusRegister(digit)}`],
  ["to sti", "O", `DC ${plusRegister(reversed)}`, "alias"],
  onSt1("DE", reversed),
];

const popping = (digit: number): Row[] => [["sti, <st0>", "O", `DE ${plusRegister(digit)}`], onSt1("DE", digit)];

const integer = (digit: number): Row[] => [["m16|m32", "M", `DE|DA /${digit}`]];

const withTop = (opcode: string, digit: number): Row[] => [
  ["<st0>, sti", "O", `${opcode} ${plusRegister(digit)}`],
  onSt1(opcode, digit),
];

const onRegister = (opcode: string, digit: number): Row[] => [
  ["sti", "O", `${opcode} ${plusRegister(digit)}`],
  onSt1(opcode, digit),
];

/** Builds `fnNAME` and its twin `fNAME`, which first waits for pending exceptions. */
const control = (name: string, rows: Row[]): Table => ({
  [`fn${name}`]: rows,
  [`f${name}`]: rows.map(([operands, encoding, opcode, flags]) => [operands, encoding, `wait ${opcode}`, flags]),
});

export const x87: Extension = {
  title: "x87 floating point",
  feature: "FPU",
  table: () => ({
    fld: [["m32|m64", "M", "D9|DD /0"], ["m80", "M", "DB /5"], ...onRegister("D9", 0)],
    fst: [["m32|m64", "M", "D9|DD /2"], ...onRegister("DD", 2)],
    fstp: [["m32|m64", "M", "D9|DD /3"], ["m80", "M", "DB /7"], ...onRegister("DD", 3)],
    fild: [
      ["m16|m32", "M", "DF|DB /0"],
      ["m64", "M", "DF /5"],
    ],
    fist: [["m16|m32", "M", "DF|DB /2"]],
    fistp: [
      ["m16|m32", "M", "DF|DB /3"],
      ["m64", "M", "DF /7"],
    ],
    fisttp: [["m16|m32|m64", "M", "DF|DB|DD /1", "SSE3"]],
    fbld: [["m80", "M", "DF /4"]],
    fbstp: [["m80", "M", "DF /6"]],
    fxch: [...withTop("D9", 1), ["sti, st0", "O", "D9 C8+i", "alias"]],
    ffree: onRegister("DD", 0),
    ffreep: flagged("undocumented FPU 286", onRegister("DF", 0)),

    fcmovb: flagged("FPU P6", withTop("DA", 0)),
    fcmove: flagged("FPU P6", withTop("DA", 1)),
    fcmovbe: flagged("FPU P6", withTop("DA", 2)),
    fcmovu: flagged("FPU P6", withTop("DA", 3)),
    fcmovnb: flagged("FPU P6", withTop("DB", 0)),
    fcmovne: flagged("FPU P6", withTop("DB", 1)),
    fcmovnbe: flagged("FPU P6", withTop("DB", 2)),
    fcmovnu: flagged("FPU P6", withTop("DB", 3)),

    fadd: arithmetic(0, 0),
    fmul: arithmetic(1, 1),
    fsub: arithmetic(4, 5),
    fsubr: arithmetic(5, 4),
    fdiv: arithmetic(6, 7),
    fdivr: arithmetic(7, 6),
    faddp: popping(0),
    fmulp: popping(1),
    fsubp: popping(5),
    fsubrp: popping(4),
    fdivp: popping(7),
    fdivrp: popping(6),
    fiadd: integer(0),
    fimul: integer(1),
    fisub: integer(4),
    fisubr: integer(5),
    fidiv: integer(6),
    fidivr: integer(7),

    fcom: [["m32|m64", "M", "D8|DC /2"], ...withTop("D8", 2)],
    fcomp: [["m32|m64", "M", "D8|DC /3"], ...withTop("D8", 3)],
    fcompp: bare("DE D9"),
    ficom: integer(2),
    ficomp: integer(3),
    fucom: flagged("FPU 386", withTop("DD", 4)),
    fucomp: flagged("FPU 386", withTop("DD", 5)),
    fucompp: bare("DA E9", "FPU 386"),
    fcomi: flagged("FPU P6", withTop("DB", 6)),
    fcomip: flagged("FPU P6", withTop("DF", 6)),
    fucomi: flagged("FPU P6", withTop("DB", 5)),
    fucomip: flagged("FPU P6", withTop("DF", 5)),

    fnop: bare("D9 D0"),
    fchs: bare("D9 E0"),
    fabs: bare("D9 E1"),
    ftst: bare("D9 E4"),
    fxam: bare("D9 E5"),
    fld1: bare("D9 E8"),
    fldl2t: bare("D9 E9"),
    fldl2e: bare("D9 EA"),
    fldpi: bare("D9 EB"),
    fldlg2: bare("D9 EC"),
    fldln2: bare("D9 ED"),
    fldz: bare("D9 EE"),
    f2xm1: bare("D9 F0"),
    fyl2x: bare("D9 F1"),
    fptan: bare("D9 F2"),
    fpatan: bare("D9 F3"),
    fxtract: bare("D9 F4"),
    fprem1: bare("D9 F5", "FPU 386"),
    fdecstp: bare("D9 F6"),
    fincstp: bare("D9 F7"),
    fprem: bare("D9 F8"),
    fyl2xp1: bare("D9 F9"),
    fsqrt: bare("D9 FA"),
    fsincos: bare("D9 FB", "FPU 386"),
    frndint: bare("D9 FC"),
    fscale: bare("D9 FD"),
    fsin: bare("D9 FE", "FPU 386"),
    fcos: bare("D9 FF", "FPU 386"),

    fwait: bare("9B", "8086"),
    fldcw: [["m16", "M", "D9 /5"]],
    fldenv: memory("D9 /4"),
    frstor: memory("DD /4"),
    fsetpm: bare("DB E4", "FPU 286"),
    ...control("eni", bare("DB E0")),
    ...control("disi", bare("DB E1")),
    ...control("clex", bare("DB E2")),
    ...control("init", bare("DB E3")),
    ...control("stenv", memory("D9 /6")),
    ...control("save", memory("DD /6")),
    ...control("stcw", [["m16", "M", "D9 /7"]]),
    ...control("stsw", [
      ["m16", "M", "DD /7"],
      ["ax", "ZO", "DF E0", "FPU 286"],
    ]),
  }),
};

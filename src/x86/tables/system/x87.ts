import { type Extension, flagged, hex, type Row, type Table } from "../row.js";
import { bare, memory } from "./row-builders.js";

const plusRegister = (digit: number): string => `${hex(0xc0 + digit * 8)}+i`;

/** An x87 instruction that is written without its register works on st1. */
const onSt1 = (opcode: string, digit: number, effects: string): Row => [
  "",
  "ZO",
  `${opcode} ${hex(0xc1 + digit * 8)}`,
  `alias ${effects}`,
];

/** `reversed` is the digit where st(i) is the destination: there subtraction and division swap with their reverses. */
const arithmetic = (digit: number, reversed: number): Row[] => [
  ["m32|m64", "M", `D8|DC /${digit}`, "updates=st0"],
  // Only `st0, st0` fits both directions, and the two dialects choose differently.
  ["st0, st0", "ZO", `D8 ${hex(0xc0 + digit * 8)}`, "gnu"],
  ["sti, st0", "O", `DC ${plusRegister(reversed)}`],
  ["<st0>, sti", "O", `D8 ${plusRegister(digit)}`],
  ["to sti", "O", `DC ${plusRegister(reversed)}`, "alias reads=st0"],
  onSt1("DE", reversed, "reads=st0 updates=st1"),
];

const popping = (digit: number): Row[] => [
  ["sti, <st0>", "O", `DE ${plusRegister(digit)}`],
  onSt1("DE", digit, "reads=st0 updates=st1"),
];

const integer = (digit: number): Row[] => [["m16|m32", "M", `DE|DA /${digit}`]];

/** `effects` are those of the form with a register, and `bareEffects` those of the form on st1. */
const withTop = (opcode: string, digit: number, effects: string, bareEffects: string): Row[] => [
  ["<st0>, sti", "O", `${opcode} ${plusRegister(digit)}`, effects],
  onSt1(opcode, digit, bareEffects),
];

const compare = (opcode: string, digit: number): Row[] => withTop(opcode, digit, "access=r", "reads=st0,st1");

const conditionalMove = (opcode: string, digit: number): Row[] =>
  flagged("FPU P6", withTop(opcode, digit, "access=w?,r?", "may-write=st0 may-read=st1"));

const onRegister = (opcode: string, digit: number, effects: string, bareEffects: string): Row[] => [
  ["sti", "O", `${opcode} ${plusRegister(digit)}`, effects],
  onSt1(opcode, digit, bareEffects),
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
    fld: [["m32|m64", "M", "D9|DD /0"], ["m80", "M", "DB /5"], ...onRegister("D9", 0, "access=r", "reads=st1")],
    fst: flagged("access=w reads=st0", [["m32|m64", "M", "D9|DD /2"], ...onRegister("DD", 2, "", "writes=st1")]),
    fstp: flagged("access=w reads=st0", [
      ["m32|m64", "M", "D9|DD /3"],
      ["m80", "M", "DB /7"],
      ...onRegister("DD", 3, "", "writes=st1"),
    ]),
    fild: [
      ["m16|m32", "M", "DF|DB /0"],
      ["m64", "M", "DF /5"],
    ],
    fist: [["m16|m32", "M", "DF|DB /2", "access=w reads=st0"]],
    fistp: [
      ["m16|m32", "M", "DF|DB /3", "access=w reads=st0"],
      ["m64", "M", "DF /7", "access=w reads=st0"],
    ],
    fisttp: [["m16|m32|m64", "M", "DF|DB|DD /1", "SSE3 access=w reads=st0"]],
    fbld: [["m80", "M", "DF /4"]],
    fbstp: [["m80", "M", "DF /6", "access=w reads=st0"]],
    fxch: [...withTop("D9", 1, "access=rw,rw", "updates=st0,st1"), ["sti, st0", "O", "D9 C8+i", "alias access=rw,rw"]],
    ffree: onRegister("DD", 0, "access=-", ""),
    ffreep: flagged("undocumented FPU 286", onRegister("DF", 0, "access=-", "")),

    fcmovb: conditionalMove("DA", 0),
    fcmove: conditionalMove("DA", 1),
    fcmovbe: conditionalMove("DA", 2),
    fcmovu: conditionalMove("DA", 3),
    fcmovnb: conditionalMove("DB", 0),
    fcmovne: conditionalMove("DB", 1),
    fcmovnbe: conditionalMove("DB", 2),
    fcmovnu: conditionalMove("DB", 3),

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
    fiadd: flagged("updates=st0", integer(0)),
    fimul: flagged("updates=st0", integer(1)),
    fisub: flagged("updates=st0", integer(4)),
    fisubr: flagged("updates=st0", integer(5)),
    fidiv: flagged("updates=st0", integer(6)),
    fidivr: flagged("updates=st0", integer(7)),

    fcom: [["m32|m64", "M", "D8|DC /2", "reads=st0"], ...compare("D8", 2)],
    fcomp: [["m32|m64", "M", "D8|DC /3", "reads=st0"], ...compare("D8", 3)],
    fcompp: bare("DE D9", "reads=st0,st1"),
    ficom: flagged("reads=st0", integer(2)),
    ficomp: flagged("reads=st0", integer(3)),
    fucom: flagged("FPU 386", compare("DD", 4)),
    fucomp: flagged("FPU 386", compare("DD", 5)),
    fucompp: bare("DA E9", "FPU 386 reads=st0,st1"),
    fcomi: flagged("FPU P6", compare("DB", 6)),
    fcomip: flagged("FPU P6", compare("DF", 6)),
    fucomi: flagged("FPU P6", compare("DB", 5)),
    fucomip: flagged("FPU P6", compare("DF", 5)),

    fnop: bare("D9 D0"),
    fchs: bare("D9 E0", "updates=st0"),
    fabs: bare("D9 E1", "updates=st0"),
    ftst: bare("D9 E4", "reads=st0"),
    fxam: bare("D9 E5", "reads=st0"),
    fld1: bare("D9 E8"),
    fldl2t: bare("D9 E9"),
    fldl2e: bare("D9 EA"),
    fldpi: bare("D9 EB"),
    fldlg2: bare("D9 EC"),
    fldln2: bare("D9 ED"),
    fldz: bare("D9 EE"),
    f2xm1: bare("D9 F0", "updates=st0"),
    fyl2x: bare("D9 F1", "reads=st0 updates=st1"),
    fptan: bare("D9 F2", "reads=st0 may-write=st0"),
    fpatan: bare("D9 F3", "reads=st0 updates=st1"),
    fxtract: bare("D9 F4", "updates=st0"),
    fprem1: bare("D9 F5", "FPU 386 updates=st0 reads=st1"),
    fdecstp: bare("D9 F6"),
    fincstp: bare("D9 F7"),
    fprem: bare("D9 F8", "updates=st0 reads=st1"),
    fyl2xp1: bare("D9 F9", "reads=st0 updates=st1"),
    fsqrt: bare("D9 FA", "updates=st0"),
    fsincos: bare("D9 FB", "FPU 386 reads=st0 may-write=st0"),
    frndint: bare("D9 FC", "updates=st0"),
    fscale: bare("D9 FD", "updates=st0 reads=st1"),
    fsin: bare("D9 FE", "FPU 386 reads=st0 may-write=st0"),
    fcos: bare("D9 FF", "FPU 386 reads=st0 may-write=st0"),

    fwait: bare("9B", "8086"),
    fldcw: [["m16", "M", "D9 /5"]],
    fldenv: memory("D9 /4"),
    frstor: memory("DD /4", "writes=st0+7,mm0+7"),
    fsetpm: bare("DB E4", "FPU 286"),
    ...control("eni", bare("DB E0")),
    ...control("disi", bare("DB E1")),
    ...control("clex", bare("DB E2")),
    ...control("init", bare("DB E3")),
    ...control("stenv", memory("D9 /6", "access=w")),
    ...control("save", memory("DD /6", "access=w reads=st0+7,mm0+7")),
    ...control("stcw", [["m16", "M", "D9 /7", "access=w"]]),
    ...control("stsw", [
      ["m16", "M", "DD /7", "access=w"],
      ["ax", "ZO", "DF E0", "FPU 286 access=w"],
    ]),
  }),
};

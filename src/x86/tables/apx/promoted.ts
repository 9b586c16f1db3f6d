import { divide, multiply } from "../general/arithmetic.js";
import { ARITHMETIC, byDigit, SHIFTS } from "../general/families.js";
import { type Extension, flagged, hex, type Row } from "../row.js";

export const MAP4 = "EVEX.LLZ.MAP4";
export const MAP4_ND = "EVEX.LLZ.MAP4.ND";

/**
 * Moves legacy rows to EVEX, each with a twin that has a new destination in front. That destination is
 * zero-extended, so `{zu}` on the short spelling is the twin with the first operand as both.
 */
function promoted(flags: string, rows: readonly Row[]): Row[] {
  const plain = rows.map(([operands, encoding, opcode]): Row => [operands, encoding, `${MAP4} ${opcode}`, flags]);
  const twins = rows.map(([operands, encoding, opcode]): Row => {
    const destination = /^\S*8(,|$)/.test(operands) ? "r8" : "rV";
    return [`${destination}, ${operands.replace(/,|$/, "*$&")}`, `V${encoding}`, `${MAP4_ND} ${opcode}`, `${flags} zu`];
  });
  return [...plain, ...twins];
}

function binary(digit: number, name: string): Row[] {
  const first = digit * 8;
  return promoted(name === "adc" || name === "sbb" ? "" : "nf", [
    ["r8, r/m8", "RM", `${hex(first + 2)} /r`],
    ["rV, r/mV", "RM", `${hex(first + 3)} /r`],
    ["r/m8, r8", "MR", `${hex(first)} /r`],
    ["r/mV, rV", "MR", `${hex(first + 1)} /r`],
    ["r/m8, imm8", "MI", `80 /${digit} ib`],
    ["r/mV, immS8", "MI", `83 /${digit} ib`],
    ["r/mV, immZ", "MI", `81 /${digit} iz`],
  ]);
}

const unary = (opcode: number, digit: number): Row[] => [
  ["r/m8", "M", `${hex(opcode)} /${digit}`],
  ["r/mV", "M", `${hex(opcode + 1)} /${digit}`],
];

/** Multiplication and division into the accumulator have no other destination. */
const widening = (rows: readonly Row[]): Row[] =>
  rows.map(([operands, encoding, opcode, effects]) => [operands, encoding, `${MAP4} ${opcode}`, `nf ${effects}`]);

const truncatingMultiply = (): Row[] => [
  ...promoted("nf", [["rV, r/mV", "RM", "AF /r"]]),
  ["rV, r/mV*, immS8", "RMI", `${MAP4} 6B /r ib`, "nf access=w"],
  ["rV, r/mV*, immZ", "RMI", `${MAP4} 69 /r iz`, "nf access=w"],
  ["rV, r/mV*, immS8", "RMI", `${MAP4_ND} 6B /r ib`, "nf zu"],
  ["rV, r/mV*, immZ", "RMI", `${MAP4_ND} 69 /r iz`, "nf zu"],
];

function shift(digit: number, name: string): Row[] {
  const flags = name === "rcl" || name === "rcr" ? "" : "nf";
  return [
    ...promoted(flags, [
      ["r/m8, 1", "M", `D0 /${digit}`],
      ["r/mV, 1", "M", `D1 /${digit}`],
      ["r/m8, cl", "M", `D2 /${digit}`],
      ["r/mV, cl", "M", `D3 /${digit}`],
      ["r/m8, imm8", "MI", `C0 /${digit} ib`],
      ["r/mV, imm8", "MI", `C1 /${digit} ib`],
    ]),
    ...promoted(`${flags} nasm alias`, [
      ["r/m8, cx|ecx|rcx", "M", `D2 /${digit}`],
      ["r/mV, cx|ecx|rcx", "M", `D3 /${digit}`],
    ]),
  ];
}

const doubleShift = (byImmediate: string, byCl: string): Row[] =>
  promoted("nf", [
    ["r/mV, rV, imm8", "MRI", `${byImmediate} /r ib`],
    ["r/mV, rV, cl", "MR", `${byCl} /r`],
  ]);

const addWithFlag = (prefix: string): Row[] => [
  ["rY, r/mY", "RM", `EVEX.LLZ.${prefix}.MAP4 66 /r`, "ADX APX"],
  ["rY, rY*, r/mY", "VRM", `EVEX.LLZ.${prefix}.MAP4.ND 66 /r`, "ADX APX zu"],
];

export const arithmetic: Extension = {
  title: "APX: arithmetic and logic",
  feature: "APX",
  table: () => ({
    ...byDigit(ARITHMETIC.slice(0, -1), binary),
    inc: promoted("nf", unary(0xfe, 0)),
    dec: promoted("nf", unary(0xfe, 1)),
    not: promoted("keeps-flags", unary(0xf6, 2)),
    neg: promoted("nf", unary(0xf6, 3)),
    mul: [...widening(multiply(4)), ...flagged("nasm alias", truncatingMultiply())],
    imul: [...widening(multiply(5)), ...truncatingMultiply()],
    div: widening(divide(6)),
    idiv: widening(divide(7)),
    ...byDigit(SHIFTS, shift),
    shld: doubleShift("24", "A5"),
    shrd: doubleShift("2C", "AD"),
    adcx: addWithFlag("66"),
    adox: addWithFlag("F3"),
  }),
};

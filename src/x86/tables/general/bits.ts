import { conditional, type Extension, flagged, hex, type Row, type Table } from "../row.js";

/**
 * Builds the BMI instructions under VEX or APX's EVEX. Those that change the status flags get the row flag `noFlags`.
 */
export function bitManipulation(prefix: string, features: string, noFlags: string): Table {
  const row = (operands: string, encoding: string, opcode: string, feature: string, setsFlags: boolean): Row[] => [
    [operands, encoding, `${prefix}.${opcode}`, `${feature} ${features} ${setsFlags ? noFlags : "keeps-flags"}`],
  ];
  return {
    andn: row("rY, rY*, r/mY", "RVM", "0F38 F2 /r", "BMI1", true),
    bextr: row("rY, r/mY*, rY", "RMV", "0F38 F7 /r", "BMI1", true),
    blsr: row("rY, r/mY", "VM", "0F38 F3 /1", "BMI1", true),
    blsmsk: row("rY, r/mY", "VM", "0F38 F3 /2", "BMI1", true),
    blsi: row("rY, r/mY", "VM", "0F38 F3 /3", "BMI1", true),
    bzhi: row("rY, r/mY*, rY", "RMV", "0F38 F5 /r", "BMI2", true),
    mulx: flagged("access=w,w reads=rdx", row("rY, rY*, r/mY", "RVM", "F2.0F38 F6 /r", "BMI2", false)),
    pdep: row("rY, rY*, r/mY", "RVM", "F2.0F38 F5 /r", "BMI2", false),
    pext: row("rY, rY*, r/mY", "RVM", "F3.0F38 F5 /r", "BMI2", false),
    rorx: row("rY, r/mY, imm8", "RMI", "F2.0F3A F0 /r ib", "BMI2", false),
    rolx: row("rY, r/mY, imm8", "RMI", "F2.0F3A F0 /r ib", "BMI2 negated alias", false),
    sarx: row("rY, r/mY*, rY", "RMV", "F3.0F38 F7 /r", "BMI2", false),
    shlx: row("rY, r/mY*, rY", "RMV", "66.0F38 F7 /r", "BMI2", false),
    salx: row("rY, r/mY*, rY", "RMV", "66.0F38 F7 /r", "BMI2 alias", false),
    shrx: row("rY, r/mY*, rY", "RMV", "F2.0F38 F7 /r", "BMI2", false),
  };
}

export const bits: Extension = {
  title: "Bit manipulation",
  feature: "",
  table: () => ({
    popcnt: [["rV, r/mV", "RM", "F3 0F B8 /r", "POPCNT access=w"]],
    lzcnt: [["rV, r/mV", "RM", "F3 0F BD /r", "LZCNT access=w"]],
    tzcnt: [["rV, r/mV", "RM", "F3 0F BC /r", "BMI1 access=w"]],
    ...bitManipulation("VEX.LZ", "", ""),
    adcx: [["rY, r/mY", "RM", "66 0F 38 F6 /r", "ADX"]],
    adox: [["rY, r/mY", "RM", "F3 0F 38 F6 /r", "ADX"]],
    movbe: [
      ["rV, mV", "RM", "0F 38 F0 /r", "MOVBE keeps-flags"],
      ["mV, rV", "MR", "0F 38 F1 /r", "MOVBE keeps-flags"],
    ],
    crc32: [
      ["r32, r/m8", "RM", "F2 0F 38 F0 /r", "SSE4.2"],
      // The result is zero-extended, so REX.W changes nothing.
      ["r64, r/m8", "RM", "F2 0F 38 F0 /r", "SSE4.2 optimized alias"],
      ["r64, r/m8", "RM", "F2 REX.W 0F 38 F0 /r", "SSE4.2"],
      ["r32|r32|r64, r/m16|r/m32|r/m64", "RM", "o16|o32|o64 F2 0F 38 F1 /r", "SSE4.2"],
    ],
  }),
};

const trailing = (opcode: string, digit: number): Row[] => [["rY, r/mY", "VM", `XOP.LZ.MAP9 ${opcode} /${digit}`]];

export const tbm: Extension = {
  title: "Trailing bit manipulation (AMD)",
  feature: "TBM",
  table: () => ({
    bextr: [["rY, r/mY*, imm32", "RMI", "XOP.LZ.MAP10 10 /r id"]],
    blcfill: trailing("01", 1),
    blsfill: trailing("01", 2),
    blcs: trailing("01", 3),
    tzmsk: trailing("01", 4),
    blcic: trailing("01", 5),
    blsic: trailing("01", 6),
    t1mskc: trailing("01", 7),
    blcmsk: trailing("02", 1),
    blci: trailing("02", 6),
  }),
};

export const cmpccxadd: Extension = {
  title: "Compare and add",
  feature: "CMPCCXADD",
  table: () =>
    conditional("cmp*xadd", (code) => [
      ["mY, rY, rY", "MRV", `VEX.128.66.0F38 ${hex(0xe0 + code)} /r`, "only64 access=rw?,rw"],
    ]),
};

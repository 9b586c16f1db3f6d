import { CONDITIONS, conditional, type Extension, flagged, hex, type Row } from "../row.js";
import { MAP4, MAP4_ND } from "./promoted.js";

/** A source condition has "always" and "never" in the place of the parity conditions. */
const sourceConditions = (): (readonly string[])[] =>
  CONDITIONS.map((spellings, code) => (code === 10 ? ["t"] : code === 11 ? ["f"] : spellings));

const compare = (prefix: string): Row[] =>
  flagged("access=-,r", [
    ["dfv, r/m8, r8", "IMR", `${prefix} 38 /r`],
    ["dfv, r/mV, rV", "IMR", `${prefix} 39 /r`],
    ["dfv, r8, r/m8", "IRM", `${prefix} 3A /r`],
    ["dfv, rV, r/mV", "IRM", `${prefix} 3B /r`],
    ["dfv, r/m8, imm8", "IMI", `${prefix} 80 /7 ib`],
    ["dfv, r/mV, immS8", "IMI", `${prefix} 83 /7 ib`],
    ["dfv, r/mV, immZ", "IMI", `${prefix} 81 /7 iz`],
  ]);

const test = (prefix: string): Row[] =>
  flagged("access=-,r", [
    ["dfv, r/m8, r8", "IMR", `${prefix} 84 /r`],
    ["dfv, r/mV, rV", "IMR", `${prefix} 85 /r`],
    ["dfv, r8, m8", "IRM", `${prefix} 84 /r`, "alias"],
    ["dfv, rV, mV", "IRM", `${prefix} 85 /r`, "alias"],
    ["dfv, r/m8, imm8", "IMI", `${prefix} F6 /0 ib`],
    ["dfv, r/mV, immZ", "IMI", `${prefix} F7 /0 iz`],
  ]);

/** The NF bit tells a store from a load here. Between registers, both clear the destination if the condition fails. */
const faultingMove = (opcode: string): Row[] => [
  ["r/mV, rV", "MR", `${MAP4}.NF ${opcode} /r`, "nasm access=w?,r?"],
  ["rV, r/mV", "RM", `${MAP4} ${opcode} /r`, "access=w,r?"],
  ["mV, rV", "MR", `${MAP4}.NF ${opcode} /r`, "gnu access=w?,r?"],
  ["rV, rV, r/mV", "VRM", `${MAP4_ND}.NF ${opcode} /r`, "zu access=w,r,r?"],
];

const setZeroingUpper = (code: number, operand: string, flags: string): Row => [
  operand,
  "M",
  `${MAP4_ND}.F2 ${hex(0x40 + code)} /0`,
  `zu keeps-flags ${flags}`,
];

const set = (code: number): Row[] => [
  ["r/m8", "M", `${MAP4}.F2 ${hex(0x40 + code)} /0`, "keeps-flags access=w"],
  setZeroingUpper(code, "r8", "alias"),
  setZeroingUpper(code, "r32/r64", "alias"),
];

export const conditionals: Extension = {
  title: "APX: conditional instructions",
  feature: "APX",
  table: () => ({
    ...conditional("ccmp*", (code) => compare(`${MAP4}.SCC${code}`), sourceConditions()),
    ...conditional("ctest*", (code) => test(`${MAP4}.SCC${code}`), sourceConditions()),
    // If the mnemonic has no condition, NASM encodes the condition "never".
    ccmp: flagged("nasm alias", compare(`${MAP4}.SCC11`)),
    ctest: flagged("nasm alias", test(`${MAP4}.SCC11`)),
    ...conditional("cmov*", (code) => [["rV, rV, r/mV", "VRM", `${MAP4_ND} ${hex(0x40 + code)} /r`, "keeps-flags"]]),
    ...conditional("cfcmov*", (code) => flagged("keeps-flags", faultingMove(hex(0x40 + code)))),
    ...conditional("set*", set),
    ...conditional("set*zu", (code) => [setZeroingUpper(code, "r8/r32/r64", "alias")]),
    ...conditional("cmp*xadd", (code) => [
      ["mY, rY, rY", "MRV", `EVEX.LLZ.66.0F38 ${hex(0xe0 + code)} /r`, "CMPCCXADD APX access=rw?,rw"],
    ]),
  }),
};

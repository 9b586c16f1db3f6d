import { type Extension, flagged, type Row } from "../row.js";

/** MPX faults on a 16-bit address, and in 64-bit mode it ignores the prefix that would make a 32-bit one. */
const addressing = (operands: string, encoding: string, opcode: string, flags = ""): Row => [
  operands,
  encoding,
  `a32|a64 ${opcode}`,
  `no64|only64 ${flags}`,
];

const check = (opcode: string): Row[] => [
  ["bnd, r32|r64", "RM", opcode, "no64|only64"],
  addressing("bnd, m", "RM", opcode),
];

export const mpx: Extension = {
  title: "MPX: bounds registers",
  feature: "MPX norex2",
  table: () => ({
    bndmk: flagged("access=w,-", [addressing("bnd, mib", "RM", "F3 0F 1B /r")]),
    bndcl: flagged("access=r address-only", check("F3 0F 1A /r")),
    bndcu: flagged("access=r address-only", check("F2 0F 1A /r")),
    bndcn: flagged("access=r address-only", check("F2 0F 1B /r")),
    bndmov: flagged("access=w", [
      ["bnd, bnd", "RM", "66 0F 1A /r"],
      addressing("bnd, m", "RM", "66 0F 1A /r"),
      addressing("m, bnd", "MR", "66 0F 1B /r"),
    ]),
    bndldx: flagged("access=w,-", [
      addressing("bnd, mib", "RM", "NP 0F 1A /r"),
      addressing("bnd, mib, r32|r64", "RMX", "NP 0F 1A /r", "alias"),
    ]),
    bndstx: flagged("access=-", [
      addressing("mib, bnd", "MR", "NP 0F 1B /r"),
      addressing("mib, r32|r64, bnd", "MXR", "NP 0F 1B /r", "alias"),
      addressing("mib, bnd, r32|r64", "MRX", "NP 0F 1B /r", "alias"),
    ]),
  }),
};

import type { Extension, Row } from "../row.js";

const check = (opcode: string): Row[] => [["bnd, r32/m|r64/m", "RM", opcode, "no64|only64"]];

export const mpx: Extension = {
  title: "MPX: bounds registers",
  feature: "MPX norex2",
  table: () => ({
    bndmk: [["bnd, mib", "RM", "F3 0F 1B /r"]],
    bndcl: check("F3 0F 1A /r"),
    bndcu: check("F2 0F 1A /r"),
    bndcn: check("F2 0F 1B /r"),
    bndmov: [
      ["bnd, bnd/m", "RM", "66 0F 1A /r"],
      ["m, bnd", "MR", "66 0F 1B /r"],
    ],
    bndldx: [
      ["bnd, mib", "RM", "NP 0F 1A /r"],
      ["bnd, mib, r32|r64", "RMX", "NP 0F 1A /r", "no64|only64 alias"],
    ],
    bndstx: [
      ["mib, bnd", "MR", "NP 0F 1B /r"],
      ["mib, r32|r64, bnd", "MXR", "NP 0F 1B /r", "no64|only64 alias"],
      ["mib, bnd, r32|r64", "MRX", "NP 0F 1B /r", "no64|only64 alias"],
    ],
  }),
};

import { type Extension, flagged } from "../row.js";
import { bare } from "./row-builders.js";

export const tsx: Extension = {
  title: "TSX: transactional memory",
  feature: "RTM",
  table: () => ({
    xbegin: flagged("may-write=eax", [
      ["rel16", "D", "o16 C7 F8 cw", "native no64"],
      ["rel32", "D", "o32 C7 F8 cd", "native no64"],
      ["rel32", "D", "C7 F8 cd", "only64"],
    ]),
    xabort: [["imm8", "I", "C6 F8 ib", "may-write=eax"]],
    xend: bare("NP 0F 01 D5"),
    xtest: bare("NP 0F 01 D6"),
    xsusldtrk: bare("F2 0F 01 E8", "TSXLDTRK"),
    xresldtrk: bare("F2 0F 01 E9", "TSXLDTRK"),
  }),
};

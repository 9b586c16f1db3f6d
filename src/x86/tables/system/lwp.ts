import type { Extension } from "../row.js";

export const lwp: Extension = {
  title: "LWP: AMD lightweight profiling",
  feature: "LWP",
  table: () => ({
    llwpcb: [["rY", "M", "XOP.L0.MAP9 12 /0", "access=r memory=r"]],
    slwpcb: [["rY", "M", "XOP.L0.MAP9 12 /1"]],
    lwpins: [["rY, r/m32, imm32", "VMI", "XOP.L0.MAP10 12 /0 id", "access=r"]],
    lwpval: [["rY, r/m32, imm32", "VMI", "XOP.L0.MAP10 12 /1 id", "access=r,r?"]],
  }),
};

import type { Extension, Table } from "../row.js";
import { bare, memory } from "./row-builders.js";

/** `NAME64` differs in keeping the x87 instruction and data pointers as 64 bits. */
const area = (name: string, opcode: string, feature: string): Table => ({
  [name]: memory(`NP ${opcode}`, `norex2 ${feature}`),
  [`${name}64`]: memory(`NP REX.W ${opcode}`, `norex2 ${feature}`),
});

export const xsave: Extension = {
  title: "FXSAVE and XSAVE: processor state",
  feature: "XSAVE",
  table: () => ({
    fxsave: memory("NP 0F AE /0", "FXSR"),
    fxsave64: memory("NP REX.W 0F AE /0", "FXSR"),
    fxrstor: memory("NP 0F AE /1", "FXSR"),
    fxrstor64: memory("NP REX.W 0F AE /1", "FXSR"),
    ...area("xsave", "0F AE /4", "XSAVE"),
    ...area("xrstor", "0F AE /5", "XSAVE"),
    ...area("xsaveopt", "0F AE /6", "XSAVEOPT"),
    ...area("xrstors", "0F C7 /3", "XSAVES"),
    ...area("xsavec", "0F C7 /4", "XSAVEC"),
    ...area("xsaves", "0F C7 /5", "XSAVES"),
    xgetbv: bare("NP 0F 01 D0"),
    xsetbv: bare("NP 0F 01 D1"),
  }),
};

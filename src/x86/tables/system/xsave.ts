import type { Extension, Table } from "../row.js";
import { bare, memory } from "./row-builders.js";

/** `NAME64` differs in keeping the x87 instruction and data pointers as 64 bits. */
const area = (name: string, opcode: string, flags: string): Table => ({
  [name]: memory(`NP ${opcode}`, `norex2 reads=eax,edx ${flags}`),
  [`${name}64`]: memory(`NP REX.W ${opcode}`, `norex2 reads=eax,edx ${flags}`),
});

/** Which registers are restored depends on edx:eax. */
const RESTORES = "may-write=xmm0+31,k0+7";

export const xsave: Extension = {
  title: "FXSAVE and XSAVE: processor state",
  feature: "XSAVE",
  table: () => ({
    fxsave: memory("NP 0F AE /0", "FXSR access=w width=512"),
    fxsave64: memory("NP REX.W 0F AE /0", "FXSR access=w width=512"),
    fxrstor: memory("NP 0F AE /1", "FXSR may-write=xmm0+15 width=512"),
    fxrstor64: memory("NP REX.W 0F AE /1", "FXSR may-write=xmm0+15 width=512"),
    ...area("xsave", "0F AE /4", "XSAVE access=rw"),
    ...area("xrstor", "0F AE /5", `XSAVE ${RESTORES}`),
    ...area("xsaveopt", "0F AE /6", "XSAVEOPT access=rw"),
    ...area("xrstors", "0F C7 /3", `XSAVES ${RESTORES}`),
    ...area("xsavec", "0F C7 /4", "XSAVEC access=w"),
    ...area("xsaves", "0F C7 /5", "XSAVES access=w"),
    xgetbv: bare("NP 0F 01 D0", "reads=ecx writes=eax,edx"),
    xsetbv: bare("NP 0F 01 D1", "reads=eax,ecx,edx"),
  }),
};

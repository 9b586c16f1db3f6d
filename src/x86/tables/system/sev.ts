import type { Extension } from "../row.js";
import { bare } from "./row-builders.js";

export const sev: Extension = {
  title: "SEV: AMD encrypted virtualization",
  feature: "SEV-SNP",
  table: () => ({
    vmgexit: bare("F3 0F 01 D9", "SEV-ES flow=system"),
    pvalidate: bare("F2 0F 01 FF", "updates=rax reads=ecx,edx"),
    psmash: bare("F3 0F 01 FF", "only64 updates=rax"),
    rmpadjust: bare("F3 0F 01 FE", "only64 updates=rax reads=rcx,rdx"),
    rmpupdate: bare("F2 0F 01 FE", "only64 updates=rax reads=rcx memory=r"),
    rmpquery: bare("F3 0F 01 FD", "only64 RMPQUERY updates=rax,rdx writes=rcx"),
  }),
};

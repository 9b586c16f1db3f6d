import type { Extension } from "../row.js";
import { bare } from "./row-builders.js";

export const sev: Extension = {
  title: "SEV: AMD encrypted virtualization",
  feature: "SEV-SNP",
  table: () => ({
    vmgexit: bare("F3 0F 01 D9", "SEV-ES"),
    pvalidate: bare("F2 0F 01 FF"),
    psmash: bare("F3 0F 01 FF", "only64"),
    rmpadjust: bare("F3 0F 01 FE", "only64"),
    rmpupdate: bare("F2 0F 01 FE", "only64"),
    rmpquery: bare("F3 0F 01 FD", "only64 RMPQUERY"),
  }),
};

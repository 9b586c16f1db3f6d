import type { Extension } from "../row.js";
import { bare } from "./row-builders.js";

export const tdx: Extension = {
  title: "TDX: trust domains",
  feature: "TDX",
  table: () => ({
    tdcall: bare("66 0F 01 CC"),
    seamret: bare("66 0F 01 CD", "only64"),
    seamops: bare("66 0F 01 CE", "only64"),
    seamcall: bare("66 0F 01 CF", "only64"),
  }),
};

import type { Extension } from "../row.js";
import { bare } from "./row-builders.js";

export const tdx: Extension = {
  title: "TDX: trust domains",
  feature: "TDX",
  table: () => ({
    tdcall: bare("66 0F 01 CC", "flow=system reads=rax may-read=rcx,rdx,r8,r9"),
    seamret: bare("66 0F 01 CD", "only64 flow=return"),
    seamops: bare("66 0F 01 CE", "only64 updates=rax may-read=rcx,rdx,r8,r9"),
    seamcall: bare("66 0F 01 CF", "only64 flow=system updates=rax"),
  }),
};

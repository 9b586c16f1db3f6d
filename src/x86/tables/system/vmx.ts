import type { Extension } from "../row.js";
import { bare, memory } from "./row-builders.js";

export const vmx: Extension = {
  title: "VMX: Intel virtualization",
  feature: "VMX",
  table: () => ({
    vmxon: memory("F3 0F C7 /6"),
    vmxoff: bare("0F 01 C4"),
    vmcall: bare("0F 01 C1", "flow=system"),
    vmlaunch: bare("0F 01 C2", "flow=system"),
    vmresume: bare("0F 01 C3", "flow=system"),
    vmfunc: bare("NP 0F 01 D4", "reads=eax,ecx"),
    vmclear: memory("66 0F C7 /6"),
    vmptrld: memory("NP 0F C7 /6"),
    vmptrst: memory("NP 0F C7 /7", "access=w"),
    vmread: [["r/m32|r/m64, r32|r64", "MR", "NP 0F 78 /r", "no64|only64 access=w"]],
    vmwrite: [["r32|r64, r/m32|r/m64", "RM", "NP 0F 79 /r", "no64|only64 access=r"]],
    invept: [["r32|r64, m128", "RM", "66 0F 38 80 /r", "no64|only64 access=r"]],
    invvpid: [["r32|r64, m128", "RM", "66 0F 38 81 /r", "no64|only64 access=r"]],
  }),
};

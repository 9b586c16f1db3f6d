import type { Extension } from "../row.js";
import { bare } from "./row-builders.js";

export const uintr: Extension = {
  title: "UINTR: user interrupts",
  feature: "UINTR",
  table: () => ({
    uiret: bare("F3 0F 01 EC", "only64 flow=return stack=? reads=rsp df=load"),
    testui: bare("F3 0F 01 ED", "only64"),
    clui: bare("F3 0F 01 EE", "only64"),
    stui: bare("F3 0F 01 EF", "only64"),
    senduipi: [["r64", "M", "F3 0F C7 /6", "access=r"]],
  }),
};

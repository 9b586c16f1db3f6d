import type { Extension } from "../row.js";
import { bare } from "./row-builders.js";

export const cet: Extension = {
  title: "CET: control-flow enforcement",
  feature: "CET-SS",
  table: () => ({
    endbr32: bare("F3 0F 1E FB", "CET-IBT"),
    endbr64: bare("F3 0F 1E FA", "CET-IBT"),
    incsspd: [["r32", "M", "F3 0F AE /5", "access=r"]],
    incsspq: [["r64", "M", "F3 REX.W 0F AE /5", "access=r"]],
    rdsspd: [["r32", "M", "F3 0F 1E /1", "access=w?"]],
    rdsspq: [["r64", "M", "F3 REX.W 0F 1E /1", "access=w?"]],
    wrssd: [["m32, r32", "MR", "NP 0F 38 F6 /r", "access=w"]],
    wrssq: [["m64, r64", "MR", "NP REX.W 0F 38 F6 /r", "access=w"]],
    wrussd: [["m32, r32", "MR", "66 0F 38 F5 /r", "access=w"]],
    wrussq: [["m64, r64", "MR", "66 REX.W 0F 38 F5 /r", "access=w"]],
    saveprevssp: bare("F3 0F 01 EA"),
    rstorssp: [["m64", "M", "F3 0F 01 /5", "access=rw"]],
    setssbsy: bare("F3 0F 01 E8"),
    clrssbsy: [["m64", "M", "F3 0F AE /6", "access=rw"]],
  }),
};

import { type Extension, flagged } from "../row.js";
import { bare } from "./row-builders.js";

export const retired: Extension = {
  title: "Retired and undocumented instructions",
  feature: "386",
  table: () => ({
    loadall286: bare("0F 05", "no64 obsolete undocumented 286 flow=return"),
    loadall: bare("0F 07", "no64 obsolete undocumented flow=return reads=edi"),
    smi: bare("F1", "alias undocumented flow=stop"),
    xbts: [["r16|r32, r/m16|r/m32", "RM", "o16|o32 0F A6 /r", "no64 obsolete undocumented reads=axV,cl"]],
    ibts: [["r/m16|r/m32, r16|r32", "MR", "o16|o32 0F A7 /r", "no64 obsolete undocumented reads=axV,cl"]],
    umov: flagged("no64 undocumented access=w", [
      ["r/m8, r8", "MR", "0F 10 /r"],
      ["r/m16|r/m32, r16|r32", "MR", "o16|o32 0F 11 /r"],
      ["r8, m8", "RM", "0F 12 /r"],
      ["r16|r32, m16|m32", "RM", "o16|o32 0F 13 /r"],
    ]),
    cmpxchg486: flagged("no64 obsolete undocumented 486 access=rw? reads=eax may-write=eax", [
      ["r/m8, r8", "MR", "0F A6 /r"],
      ["r/m16|r/m32, r16|r32", "MR", "o16|o32 0F A7 /r"],
    ]),
    jmpe: flagged("no64 IA64 flow=jump", [
      ["imm16|imm32", "I", "o16|o32 0F B8 iw|id", "native"],
      ["r/m16|r/m32", "M", "o16|o32 0F 00 /6", "native"],
    ]),
    pcommit: bare("66 0F AE F8", "obsolete PCOMMIT"),
  }),
};

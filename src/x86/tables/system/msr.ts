import type { Extension } from "../row.js";
import { bare } from "./row-builders.js";

export const msr: Extension = {
  title: "Model-specific registers",
  feature: "PENTIUM",
  table: () => ({
    rdmsr: [
      ["", "ZO", "0F 32", "reads=ecx writes=eax,edx"],
      ["r64, imm32", "MI", "VEX.128.F2.MAP7.W0 F6 /0 id", "MSR-IMM"],
    ],
    wrmsr: bare("0F 30", "reads=eax,ecx,edx"),
    wrmsrns: [
      ["", "ZO", "NP 0F 01 C6", "WRMSRNS reads=eax,ecx,edx"],
      ["imm32, r64", "IM", "VEX.128.F3.MAP7.W0 F6 /0 id", "MSR-IMM"],
    ],
    rdmsrlist: bare("F2 0F 01 C6", "only64 MSRLIST reads=rcx may-write=rcx may-read=rsi,rdi memory=r?w?"),
    wrmsrlist: bare("F3 0F 01 C6", "only64 MSRLIST reads=rcx may-write=rcx may-read=rsi,rdi memory=r?"),
    urdmsr: [
      ["r64, r64", "MR", "F2 0F 38 F8 /r", "USER-MSR access=w"],
      ["r64, imm32", "MI", "VEX.128.F2.MAP7.W0 F8 /0 id", "USER-MSR access=w"],
    ],
    uwrmsr: [
      ["r64, r64", "RM", "F3 0F 38 F8 /r", "USER-MSR access=r"],
      ["imm32, r64", "IM", "VEX.128.F3.MAP7.W0 F8 /0 id", "USER-MSR access=r"],
    ],
  }),
};

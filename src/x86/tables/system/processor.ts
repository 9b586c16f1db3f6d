import type { Extension } from "../row.js";
import { bare } from "./row-builders.js";

export const processor: Extension = {
  title: "System calls, counters and processor control",
  feature: "8086",
  table: () => ({
    syscall: bare("0F 05", "SYSCALL"),
    sysret: bare("0F 07", "SYSCALL"),
    sysenter: bare("0F 34", "P6"),
    sysexit: bare("0F 35", "P6"),
    hlt: bare("F4"),
    rsm: bare("0F AA", "PENTIUM"),
    cpuid: bare("0F A2", "PENTIUM"),
    serialize: bare("NP 0F 01 E8", "SERIALIZE"),
    hreset: [["imm8, <eax>", "I", "F3 0F 3A F0 C0 ib", "HRESET"]],
    getsec: bare("NP 0F 37", "SMX"),
    pconfig: bare("NP 0F 01 C5", "PCONFIG"),
    pbndkb: bare("NP 0F 01 C7", "only64 PBNDKB"),

    rdtsc: bare("0F 31", "PENTIUM"),
    rdtscp: bare("0F 01 F9", "RDTSCP"),
    rdpmc: bare("0F 33", "P6"),
    rdpru: bare("0F 01 FD", "RDPRU"),
    rdpid: [
      ["r32|r64", "M", "F3 0F C7 /7", "no64|only64 RDPID"],
      ["r32", "M", "F3 0F C7 /7", "only64 alias RDPID"],
    ],
    rdrand: [["rV", "M", "0F C7 /6", "RDRAND"]],
    rdseed: [["rV", "M", "0F C7 /7", "RDSEED"]],
    ptwrite: [["r/mY", "M", "F3 0F AE /4", "PTWRITE"]],
  }),
};

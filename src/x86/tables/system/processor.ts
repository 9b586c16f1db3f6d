import type { Extension } from "../row.js";
import { bare } from "./row-builders.js";

export const processor: Extension = {
  title: "System calls, counters and processor control",
  feature: "8086",
  table: () => ({
    syscall: bare("0F 05", "SYSCALL flow=system writes=rcx,r11"),
    sysret: bare("0F 07", "SYSCALL flow=return reads=rcx,r11 df=load"),
    sysenter: bare("0F 34", "P6 flow=system writes=rsp"),
    sysexit: bare("0F 35", "P6 flow=return reads=rcx,rdx writes=rsp"),
    hlt: bare("F4", "flow=stop"),
    rsm: bare("0F AA", "PENTIUM flow=return df=load"),
    cpuid: bare("0F A2", "PENTIUM updates=eax may-read=ecx writes=ebx,ecx,edx"),
    serialize: bare("NP 0F 01 E8", "SERIALIZE"),
    hreset: [["imm8, <eax>", "I", "F3 0F 3A F0 C0 ib", "HRESET"]],
    getsec: bare("NP 0F 37", "SMX reads=eax may-write=eax,edx may-update=ebx,ecx"),
    pconfig: bare("NP 0F 01 C5", "PCONFIG updates=eax may-update=rbx,rcx,rdx"),
    pbndkb: bare("NP 0F 01 C7", "only64 PBNDKB reads=rbx,rcx writes=eax memory=rw"),

    rdtsc: bare("0F 31", "PENTIUM writes=eax,edx"),
    rdtscp: bare("0F 01 F9", "RDTSCP writes=eax,ecx,edx"),
    rdpmc: bare("0F 33", "P6 reads=ecx writes=eax,edx"),
    rdpru: bare("0F 01 FD", "RDPRU reads=ecx writes=eax,edx"),
    rdpid: [
      ["r32|r64", "M", "F3 0F C7 /7", "no64|only64 RDPID access=w"],
      ["r32", "M", "F3 0F C7 /7", "only64 alias RDPID access=w"],
    ],
    rdrand: [["rV", "M", "0F C7 /6", "RDRAND access=w"]],
    rdseed: [["rV", "M", "0F C7 /7", "RDSEED access=w"]],
    ptwrite: [["r/mY", "M", "F3 0F AE /4", "PTWRITE access=r"]],
  }),
};

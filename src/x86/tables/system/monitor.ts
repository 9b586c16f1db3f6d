import type { Extension } from "../row.js";
import { addressedBy, bare } from "./row-builders.js";

export const monitor: Extension = {
  title: "MONITOR, MONITORX and WAITPKG: waiting for a store",
  feature: "MONITOR access=r",
  table: () => ({
    monitor: addressedBy(", ecx, edx", "0F 01 C8", "reads=ecx,edx"),
    monitorw: bare("a16 0F 01 C8", "alias reads=rax,ecx,edx"),
    monitord: bare("a32 0F 01 C8", "alias reads=rax,ecx,edx"),
    monitorq: bare("a64 0F 01 C8", "alias reads=rax,ecx,edx"),
    mwait: [["<eax>, <ecx>", "ZO", "0F 01 C9"]],
    monitorx: addressedBy(", ecx, edx", "0F 01 FA", "MONITORX reads=ecx,edx"),
    mwaitx: [
      ["<eax>, <ecx>", "ZO", "0F 01 FB", "MONITORX may-read=ebx"],
      ["eax, ecx, ebx", "ZO", "0F 01 FB", "MONITORX access=r,r,r?"],
    ],
    umonitor: [["r16|r32|r64", "M", "a16|a32|a64 F3 0F AE /6", "WAITPKG"]],
    umwait: [["r32, <edx>, <eax>", "M", "F2 0F AE /6", "WAITPKG"]],
    tpause: [["r32, <edx>, <eax>", "M", "66 0F AE /6", "WAITPKG"]],
  }),
};

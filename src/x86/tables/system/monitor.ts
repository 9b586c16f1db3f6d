import type { Extension } from "../row.js";
import { addressedBy, bare } from "./row-builders.js";

export const monitor: Extension = {
  title: "MONITOR, MONITORX and WAITPKG: waiting for a store",
  feature: "MONITOR",
  table: () => ({
    monitor: addressedBy(", ecx, edx", "0F 01 C8"),
    monitorw: bare("a16 0F 01 C8", "alias"),
    monitord: bare("a32 0F 01 C8", "alias"),
    monitorq: bare("a64 0F 01 C8", "alias"),
    mwait: [["<eax>, <ecx>", "ZO", "0F 01 C9"]],
    monitorx: addressedBy(", ecx, edx", "0F 01 FA", "MONITORX"),
    mwaitx: [
      ["<eax>, <ecx>", "ZO", "0F 01 FB", "MONITORX"],
      ["eax, ecx, ebx", "ZO", "0F 01 FB", "MONITORX"],
    ],
    umonitor: [["r16|r32|r64", "M", "a16|a32|a64 F3 0F AE /6", "WAITPKG"]],
    umwait: [["r32, <edx>, <eax>", "M", "F2 0F AE /6", "WAITPKG"]],
    tpause: [["r32, <edx>, <eax>", "M", "66 0F AE /6", "WAITPKG"]],
  }),
};

import type { Extension, Row } from "../row.js";
import { addressedBy, bare, memory } from "./row-builders.js";

const prefetch = (opcode: string, flags = ""): Row[] => [["m8", "M", opcode, `${flags} access=-`]];

export const cache: Extension = {
  title: "Fences, prefetches and cache control",
  feature: "SSE",
  table: () => ({
    lfence: bare("NP 0F AE E8", "SSE2"),
    mfence: bare("NP 0F AE F0", "SSE2"),
    sfence: bare("NP 0F AE F8"),

    prefetchnta: prefetch("0F 18 /0"),
    prefetcht0: prefetch("0F 18 /1"),
    prefetcht1: prefetch("0F 18 /2"),
    prefetcht2: prefetch("0F 18 /3"),
    prefetchit1: prefetch("0F 18 /6", "PREFETCHI"),
    prefetchit0: prefetch("0F 18 /7", "PREFETCHI"),
    prefetch: memory("0F 0D /0", "PREFETCHW access=-"),
    prefetchw: memory("0F 0D /1", "PREFETCHW access=-"),
    prefetchwt1: prefetch("0F 0D /2", "PREFETCHWT1"),

    clflush: memory("NP 0F AE /7", "SSE2 access=-"),
    clflushopt: memory("66 0F AE /7", "CLFLUSHOPT access=-"),
    clwb: memory("66 0F AE /6", "CLWB access=-"),
    cldemote: memory("NP 0F 1C /0", "CLDEMOTE access=-"),
    clzero: addressedBy("", "0F 01 FC", "CLZERO memory=w"),
    mcommit: bare("F3 0F 01 FA", "MCOMMIT"),
    invd: bare("0F 08", "486"),
    wbinvd: bare("0F 09", "486"),
    wbnoinvd: bare("F3 0F 09", "WBNOINVD"),
  }),
};

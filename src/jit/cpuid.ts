import { implied } from "../x86/features.js";

/** @internal What a program can ask of the processor and of the system. */
export interface Machine {
  /** Gives `eax`, `ebx`, `ecx` and `edx`. */
  cpuid(leaf: number, subleaf: number): ArrayLike<number>;
  /** The low half of XCR0, whose bits say which registers the system keeps. It faults unless OSXSAVE is set. */
  xgetbv(): number;
  /** Whether the system lets programs use `rdfsbase`, `rdgsbase`, `wrfsbase` and `wrgsbase`. */
  allowsFsgsbase(): boolean;
  /** Whether this process has permission to use the tile registers. */
  allowsTiles(): boolean;
}

/** Each row is a leaf and subleaf of `cpuid`, an output register, and the bit of each feature in that register. */
// biome-ignore format: an output register to a paragraph
const BITS = [
  [1, 0, "edx", { MMX: 23, SSE: 25, SSE2: 26 }],
  // Bit 27, OSXSAVE, says that the system has turned XSAVE on.
  [1, 0, "ecx", {
    SSE3: 0, PCLMULQDQ: 1, SSSE3: 9, FMA: 12, CX16: 13, "SSE4.1": 19, "SSE4.2": 20, MOVBE: 22, POPCNT: 23, AES: 25,
    XSAVE: 27, AVX: 28, F16C: 29, RDRAND: 30,
  }],
  [7, 0, "ebx", {
    FSGSBASE: 0, BMI1: 3, AVX2: 5, BMI2: 8, RTM: 11, MPX: 14, AVX512F: 16, AVX512DQ: 17, RDSEED: 18, ADX: 19,
    AVX512IFMA: 21, CLFLUSHOPT: 23, CLWB: 24, AVX512PF: 26, AVX512ER: 27, AVX512CD: 28, SHA: 29, AVX512BW: 30,
    AVX512VL: 31,
  }],
  // Bit 4, OSPKE, says that the system has turned protection keys on.
  [7, 0, "ecx", {
    PREFETCHWT1: 0, AVX512VBMI: 1, PKU: 4, WAITPKG: 5, AVX512VBMI2: 6, GFNI: 8, VAES: 9, VPCLMULQDQ: 10,
    AVX512VNNI: 11, AVX512BITALG: 12, AVX512VPOPCNTDQ: 14, RDPID: 22, CLDEMOTE: 25, MOVDIRI: 27, MOVDIR64B: 28,
  }],
  [7, 0, "edx", {
    AVX5124VNNIW: 2, AVX5124FMAPS: 3, AVX512VP2INTERSECT: 8, SERIALIZE: 14, TSXLDTRK: 16, "AMX-BF16": 22,
    AVX512FP16: 23, "AMX-TILE": 24, "AMX-INT8": 25,
  }],
  [7, 1, "eax", {
    SHA512: 0, SM3: 1, SM4: 2, "RAO-INT": 3, "AVX-VNNI": 4, AVX512BF16: 5, CMPCCXADD: 7, "AMX-FP16": 21,
    "AVX-IFMA": 23, MOVRS: 31,
  }],
  [7, 1, "edx", {
    "AVX-VNNI-INT8": 4, "AVX-NE-CONVERT": 5, "AMX-COMPLEX": 8, "AVX-VNNI-INT16": 10, PREFETCHI: 14, "AVX10.1": 19,
    APX: 21,
  }],
  [0xd, 1, "eax", { XSAVEOPT: 0, XSAVEC: 1 }],
  [0x14, 0, "ebx", { PTWRITE: 4 }],
  [0x19, 0, "ebx", { AESKLE: 0, "WIDE-KL": 2 }],
  [0x1e, 1, "eax", { "AMX-FP8": 4, "AMX-TF32": 6, "AMX-AVX512": 7, "AMX-MOVRS": 8 }],
  [0x8000_0001, 0, "ecx", {
    "LAHF-SAHF": 0, LZCNT: 5, SSE4A: 6, PREFETCHW: 8, XOP: 11, FMA4: 16, TBM: 21, MONITORX: 29,
  }],
  [0x8000_0001, 0, "edx", { RDTSCP: 27, "3DNOWEXT": 30, "3DNOW": 31 }],
  [0x8000_0008, 0, "ebx", { CLZERO: 0, RDPRU: 4 }],
] as const;

type KeysOfEach<T> = T extends unknown ? keyof T : never;

/** The features that `hostFeatures` can find, spelt as in the instruction reference. */
export type CpuFeature = KeysOfEach<(typeof BITS)[number][3]> | "AVX10.2";

const OUTPUTS = { eax: 0, ebx: 1, ecx: 2, edx: 3 };
const EXTENDED_LEAVES = 0x8000_0000;
const AVX10_LEAF = 0x24;

/** The bits of XCR0 that a feature needs. A feature that builds on one of these is unusable whenever that one is. */
const STATE: Partial<Record<CpuFeature, number>> = {
  AVX: 0b110,
  MPX: 0b1_1000,
  AVX512F: 0b1110_0000,
  "AMX-TILE": 0b11 << 17,
  APX: 1 << 19,
};

/** What a feature needs beyond what `implied` gives. */
const ALSO_NEEDS: Partial<Record<CpuFeature, CpuFeature>> = {
  XSAVEOPT: "XSAVE",
  XSAVEC: "XSAVE",
  SHA512: "AVX",
  SM3: "AVX",
  SM4: "AVX",
  "WIDE-KL": "AESKLE",
  "AMX-AVX512": "AVX512F",
};

/** @internal The features that the processor has, and that the system lets a program use. */
export function usableFeatures(machine: Machine): Set<CpuFeature> {
  const read = (leaf: number, subleaf: number, output: keyof typeof OUTPUTS): number => {
    // Past its last leaf, a processor may answer with another leaf's data.
    const last = machine.cpuid(leaf >= EXTENDED_LEAVES ? EXTENDED_LEAVES : 0, 0)[0];
    const exists = leaf <= last && (leaf !== 7 || subleaf <= machine.cpuid(7, 0)[0]);
    return exists ? machine.cpuid(leaf, subleaf)[OUTPUTS[output]] : 0;
  };
  const found = new Set<string>();
  for (const [leaf, subleaf, output, bits] of BITS) {
    const value = read(leaf, subleaf, output);
    for (const [name, bit] of Object.entries(bits)) if ((value >>> bit) & 1) found.add(name);
  }
  if ((read(AVX10_LEAF, 0, "ebx") & 0xff) >= 2) found.add("AVX10.2");

  const state = found.has("XSAVE") ? machine.xgetbv() : 0;
  for (const [name, needed] of Object.entries(STATE)) if ((state & needed) !== needed) found.delete(name);
  if (found.has("FSGSBASE") && !machine.allowsFsgsbase()) found.delete("FSGSBASE");
  if (found.has("AMX-TILE") && !machine.allowsTiles()) found.delete("AMX-TILE");
  const isUsable = (name: CpuFeature): boolean => {
    const other = ALSO_NEEDS[name];
    return [name, ...implied(name)].every((needed) => found.has(needed)) && (other === undefined || isUsable(other));
  };
  return new Set(([...found] as CpuFeature[]).filter(isUsable));
}

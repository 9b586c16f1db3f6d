import { isFeature } from "./notation/flags.js";
import { extensions } from "./tables/index.js";

/** NASM's processor levels, oldest first: their names, and the features that each adds. */
const LEVELS: readonly (readonly [names: string, features: string])[] = [
  ["8086", "8086 FPU"],
  ["186", "186"],
  ["286", "286"],
  ["386", "386"],
  ["486", "486 CYRIX"],
  ["586 pentium pentiummmx", "PENTIUM CX8 MMX 3DNOW 3DNOWEXT PREFETCHW PADLOCK"],
  ["686 p6 ppro pentiumpro p2 pentiumii", "P6 CMOV FXSR SYSCALL"],
  ["p3 katmai", "SSE SMX"],
  ["p4 willamette", "SSE2"],
  ["prescott", "SSE3 MONITOR"],
  // NASM's `x64` has extensions that came long after the first x86-64 processors, and sources rely on that.
  [
    "x64 x86-64",
    "X64 CX16 LAHF-SAHF RDTSCP FSGSBASE VMX SVM SSSE3 SSE4.1 SSE4.2 SSE4A LZCNT XOP LWP MONITORX SEV-ES SEV-SNP",
  ],
  ["nehalem", "POPCNT MOVBE XSAVE"],
  ["westmere", "AES PCLMULQDQ"],
  ["sandybridge", "AVX XSAVEOPT"],
];

/** The features that x86-64-v1 to x86-64-v4 each add. The first builds on the Pentium 4. */
const X86_64_LEVELS: readonly string[] = [
  "X64",
  "CX16 LAHF-SAHF POPCNT SSE3 SSSE3 SSE4.1 SSE4.2",
  "AVX AVX2 BMI1 BMI2 F16C FMA LZCNT MOVBE XSAVE",
  "AVX512F AVX512BW AVX512CD AVX512DQ AVX512VL",
];

/** These features are older than x86-64, but only some vendors' processors have them. */
const VENDOR_ONLY = ["3DNOW", "3DNOWEXT", "PREFETCHW", "CYRIX", "PADLOCK", "SMX"];

/** Whether the feature is a generation of the base instruction set, as opposed to an extension. */
export const isGeneration = (feature: string): boolean => /^(\d+86|PENTIUM|P6|X64)$/.test(feature);

/** The features of a processor level, or undefined if there is no such level. */
export function levelFeatures(lowerCaseName: string): string[] | undefined {
  const version = /^x86[-_]64[-_]v([1-4])$/.exec(lowerCaseName);
  if (version !== null) {
    const base = levelFeatures("p4")?.filter((name) => !VENDOR_ONLY.includes(name)) ?? [];
    return [...base, ...X86_64_LEVELS.slice(0, Number(version[1])).flatMap((added) => added.split(" "))];
  }
  const level = LEVELS.findIndex(([names]) => names.split(" ").includes(lowerCaseName));
  return level < 0 ? undefined : LEVELS.slice(0, level + 1).flatMap(([, added]) => added.split(" "));
}

const VECTOR_GENERATIONS = [
  "SSE",
  "SSE2",
  "SSE3",
  "SSSE3",
  "SSE4.1",
  "SSE4.2",
  "AVX",
  "AVX2",
  "AVX512F",
  "AVX10.1",
  "AVX10.2",
];

/** The feature without which no processor has this one. */
export function prerequisite(feature: string): string | undefined {
  if (VECTOR_GENERATIONS.includes(feature)) return VECTOR_GENERATIONS[VECTOR_GENERATIONS.indexOf(feature) - 1];
  if (feature.startsWith("AVX512")) return "AVX512F";
  if (feature.startsWith("AVX-")) return "AVX2";
  if (feature.startsWith("AMX-") && feature !== "AMX-TILE") return "AMX-TILE";
  return ["FMA", "FMA4", "XOP", "F16C", "VAES", "VPCLMULQDQ"].includes(feature) ? "AVX" : undefined;
}

/** AVX10.1 is one name for these subsets of AVX-512. */
const AVX10_SUBSETS = "VL BW CD DQ BF16 BITALG FP16 IFMA VBMI VBMI2 VNNI VPOPCNTDQ";

/** The other features that a processor with this one has. */
export function implied(feature: string): string[] {
  const base = prerequisite(feature);
  const subsets = feature === "AVX10.1" ? AVX10_SUBSETS.split(" ").map((subset) => `AVX512${subset}`) : [];
  return base === undefined ? [] : [base, ...subsets, ...implied(base)];
}

/** Drops case and punctuation, on which compilers and manuals disagree: `avx512fp16`, `AVX512_FP16`. */
export const featureKey = (name: string): string => name.toLowerCase().replace(/[-_.]/g, "");

function collectFeatures(): string[] {
  const columns = extensions.flatMap(({ feature, table }) => [
    feature,
    ...Object.values(table()).flatMap((rows) => rows.map((row) => row[3] ?? "")),
  ]);
  return [...new Set([...new Set(columns)].flatMap((column) => column.split(/[ |]/).filter(isFeature)))];
}

let allFeatures: readonly string[] | undefined;

/** Every feature that a row needs, and AVX10.1, which has no rows of its own. The first call builds all the tables. */
function featureNames(): readonly string[] {
  allFeatures ??= [...new Set([...collectFeatures(), "AVX10.1"])];
  return allFeatures;
}

const ALIASES: Readonly<Record<string, string>> = { bmi: "BMI1", fma3: "FMA", apxf: "APX", pclmul: "PCLMULQDQ" };

/** Gives the tables' spelling of a feature, or undefined if there is no such feature. */
export function findFeature(name: string): string | undefined {
  const key = featureKey(name);
  if (Object.hasOwn(ALIASES, key)) return ALIASES[key];
  const matches = (feature: string): boolean => featureKey(feature) === key;
  return levelFeatures("x86-64-v4")?.find(matches) ?? featureNames().find(matches);
}

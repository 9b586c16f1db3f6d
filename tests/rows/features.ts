import type { Encoded } from "./line.js";
import type { Verdict } from "./read-back.js";

/** What every x86-64 processor has. Our tables and iced-x86 divide it differently. */
const BASELINE =
  /^(INTEL.*|\d+|PENTIUM|P6|X64|FPU.*|CMOV|CPUID|MSR|TSC|RDPMC|SEP|SMM|CLFSH|PAUSE|MOVTR|UMOV|MULTIBYTENOP)$/;

/** iced-x86's names, where ours are other or coarser. */
const RENAMED: [RegExp, string][] = [
  [/^(CYRIX|PADLOCK|SGX).*/, "$1"],
  [/^D3NOW/, "3DNOW"],
  [/^CMPXCHG16B$/, "CX16"],
  [/^TSE$/, "PBNDKB"],
  [/^PREFETCHITI$/, "PREFETCHI"],
  [/^OSS$/, "SGX"],
  [/^(HLE|SKINIT)OR/, ""],
  [/^SKINIT$/, "SVM"],
  [/^INV(EPT|VPID)$/, "VMX"],
];

/** Features that go without saying beside another. */
const IMPLIED: Readonly<Record<string, RegExp>> = {
  AVX: /^(VAES|VPCLMULQDQ)$/,
  AVX512F: /^AVX512./,
  AESKLE: /^WIDEKL$/,
  "3DNOW": /^CYRIX$/,
};

/** iced-x86 gives `paddq` on MMX registers to MMX, though it came with SSE2, `clflush` a feature of its own, and `lahf` none. */
const EXCEPTIONS = /^(paddq|clflush|lahf|sahf)$/;

function canonical(features: readonly string[]): string {
  const names = features
    .map((name) => name.toUpperCase().replace(/[-_.]/g, ""))
    .map((name) => RENAMED.reduce((renamed, [from, to]) => renamed.replace(from, to), name))
    .filter((name) => !BASELINE.test(name));
  const implied = (name: string): boolean => names.some((other) => other !== name && IMPLIED[name]?.test(other));
  return [...new Set(names.filter((name) => !implied(name)))].sort().join(" ");
}

/** The forms for which iced-x86 names other features than the table does. */
export function featureFaults(lines: Encoded[], verdicts: Verdict[]): string[] {
  const theirs = new Map(
    lines.flatMap(({ form }, i) => (verdicts[i].reading?.features ? [[form, verdicts[i].reading.features]] : [])),
  );
  return [...theirs]
    .filter(([form, features]) => !EXCEPTIONS.test(form.mnemonic) && canonical(form.features) !== canonical(features))
    .map(
      ([form, features]) => `${form.mnemonic} ${form.syntax}: ${form.features.join(" ")}, not ${features.join(" ")}`,
    );
}

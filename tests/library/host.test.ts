import { describe, expect, it } from "vitest";
import { usableFeatures } from "../../src/jit/cpuid.js";
import { hostCpu, hostFeatures, JitAssembler } from "../../src/jit/index.js";
import { Assembler, eax, k1, k2, tmm0, ymm0 } from "../../src/library/index.js";
import { findFeature } from "../../src/x86/features.js";
import { has, scratch, succeed } from "../support/tools.js";
import { fails } from "./support.js";

/** A processor that sets every bit, under a system that has enabled the state in `xcr0`. */
function featuresWith(xcr0: number, changes = {}): string[] {
  const machine = { cpuid: () => new Uint32Array(4).fill(-1), xgetbv: () => xcr0, allowsFsgsbase: () => true };
  return [...usableFeatures({ ...machine, allowsTiles: () => true, ...changes })];
}

describe("the features of a processor", () => {
  const all = featuresWith(-1);
  const lost = (xcr0: number, changes = {}) => all.filter((name) => !featuresWith(xcr0, changes).includes(name));

  it("are spelt as in the tables", () => {
    expect(all.map(findFeature)).toEqual(all);
    expect(all.length).toBeGreaterThan(90);
  });

  it("need their registers to be kept by the system", () => {
    expect(lost(~0x80)).toEqual(all.filter((name) => /AVX512|AVX10/.test(name)));
    expect(lost(~4)).toEqual(all.filter((name) => /AVX|FMA|F16C|XOP|VAES|VPCLMUL|SHA512|SM\d/.test(name)));
    expect(lost(~(1 << 19))).toEqual(["APX"]);
    expect(lost(~(1 << 18))).toEqual(all.filter((name) => name.startsWith("AMX")));
  });

  it("need the system's leave", () => {
    expect(lost(-1, { allowsTiles: () => false })).toEqual(all.filter((name) => name.startsWith("AMX")));
    expect(lost(-1, { allowsFsgsbase: () => false })).toEqual(["FSGSBASE"]);
  });

  it("are not read from a leaf that is missing, nor from `xgetbv` where it would fault", () => {
    const cpuid = (leaf: number) => (leaf % 2 ** 31 === 0 ? [leaf + 1, 0, 0, 0] : [-1, -1, ~(1 << 27), -1]);
    const features = featuresWith(0, { cpuid, xgetbv: () => expect.unreachable() });
    expect(["SSE4.2", "LZCNT", "AVX", "XSAVE", "BMI2"].filter((name) => features.includes(name))).toEqual([
      "SSE4.2",
      "LZCNT",
    ]);
  });
});

describe.skipIf(process.platform !== "linux" || process.arch !== "x64")("the host", () => {
  it.skipIf(!has("gcc"))("has the features that gcc finds", () => {
    const names = `MMX SSE SSE2 SSE3 SSSE3 SSE4.1 SSE4.2 SSE4A POPCNT AES AVX AVX2 FMA FMA4 XOP F16C BMI2 ADX SHA LZCNT
      MOVBE RDSEED RDPID GFNI VAES VPCLMULQDQ CLWB CLFLUSHOPT CLZERO XSAVEC XSAVEOPT SERIALIZE WAITPKG MOVDIRI TBM
      AVX512F AVX512VL AVX512BW AVX512DQ AVX512CD AVX512VBMI AVX512VBMI2 AVX512VNNI AVX512BF16 AVX512FP16`.split(/\s+/);
    const tests = names.map((name) => `if (__builtin_cpu_supports("${name.toLowerCase()}")) puts("${name}");`);
    const cwd = scratch({ "a.c": `#include <stdio.h>\nint main(void) { ${tests.join("\n")} }` });
    succeed("gcc", ["a.c"], { cwd });
    const features = hostFeatures();
    expect(names.filter((name) => features.has(name))).toEqual(succeed("./a.out", [], { cwd }).trim().split("\n"));
  });

  it("limits an assembler", () => {
    const needs = {
      AVX2: (a) => a.vpaddd(ymm0, ymm0, ymm0),
      AVX512F: (a) => a.kmovw(k1, k2),
      "AMX-TILE": (a) => a.tilezero(tmm0),
    };
    for (const a of [new JitAssembler({ cpu: "host" }), new Assembler({ cpu: hostCpu() })]) {
      a.endbr64();
      for (const [feature, write] of Object.entries(needs)) {
        if (hostFeatures().has(feature)) write(a);
        else expect(fails(() => write(a), "invalid-instruction")).toContain(feature);
      }
    }
    const without = new JitAssembler({ cpu: "host -popcnt" });
    expect(fails(() => without.popcnt(eax, eax), "invalid-instruction")).toContain("host -popcnt");
    fails(() => new JitAssembler({ cpu: "hosts" }), "invalid-argument");
  });
});

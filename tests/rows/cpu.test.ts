import { describe, expect, it } from "vitest";
import { type Form, FormFlag } from "../../src/x86/form.js";
import { assemble, encodes, messages } from "../support/assemble.js";
import { hex } from "../support/text.js";
import { bin, has, nasm, run, scratch } from "../support/tools.js";
import { allForms, type Sample, walk } from "./walk.js";

function jas(source: string, ...flags: string[]) {
  return run(bin(), [...flags, "a.asm", "-o", "a.o"], { cwd: scratch({ "a.asm": source }) });
}

/** For each extension, a line whose mnemonic cannot do without it. */
function linesByFeature(): Map<string, Sample> {
  const found = new Map<string, Sample>();
  const byMnemonic = new Map<string, Form[]>();
  for (const form of allForms()) byMnemonic.set(form.mnemonic, [...(byMnemonic.get(form.mnemonic) ?? []), form]);
  for (const [form, ...others] of byMnemonic.values()) {
    for (const feature of form.flags & FormFlag.Obsolete ? [] : form.features) {
      if (found.has(feature) || !others.every(({ features }) => features.includes(feature))) continue;
      const [sample] = walk(form, form.modes[form.modes.length - 1]);
      if (sample.form === form && !sample.settings) found.set(feature, sample);
    }
  }
  return found;
}

describe("each feature", () => {
  it("is named when it is missing, and can be added by that name", () => {
    const lines = linesByFeature();
    expect(lines.size).toBeGreaterThan(100);
    for (const [feature, { text, bits, form }] of lines) {
      // The oldest features share their names with levels.
      if (/^(\d+|PENTIUM|P6|X64|IA64)$/.test(feature)) continue;
      const said = (cpu: string) => messages(assemble(`cpu ${cpu}\n${text}\n`, { format: "bin", bits })).join();
      const added = form?.features.filter((each) => !/^(\d+|PENTIUM|P6|X64)$/.test(each)).join(" +");
      expect(said(`-${feature}`), text).toMatch(new RegExp(`^error missing-feature: .* needs .*${feature}`));
      expect(said(`x86-64-v1 +${added}`), text).toBe("");
    }
  });
});

describe("the x86-64 levels", () => {
  // The psABI's example for each feature of each level.
  const LEVELS = [
    [
      "cmovz eax, ebx",
      "cmpxchg8b [rax]",
      "fld st1",
      "fxsave [rax]",
      "emms",
      "syscall",
      "cvtss2si eax, xmm0",
      "cvtpi2pd xmm0, mm0",
    ],
    [
      "cmpxchg16b [rax]",
      "lahf",
      "popcnt eax, ebx",
      "addsubpd xmm0, xmm1",
      "blendpd xmm0, xmm1, 1",
      "pcmpestri xmm0, xmm1, 1",
      "phaddd xmm0, xmm1",
    ],
    [
      "vzeroall",
      "vpermd ymm0, ymm1, ymm2",
      "andn eax, ebx, ecx",
      "bzhi eax, ebx, ecx",
      "vcvtph2ps xmm0, xmm1",
      "vfmadd132pd xmm0, xmm1, xmm2",
      "lzcnt eax, ebx",
      "movbe eax, [rax]",
      "xgetbv",
    ],
    [
      "kmovw k1, k2",
      "vdbpsadbw zmm0, zmm1, zmm2, 1",
      "vplzcntd zmm0, zmm1",
      "vpmullq zmm0, zmm1, zmm2",
      "vaddps xmm16, xmm0, xmm1",
    ],
    ["aesenc xmm0, xmm1", "vpermb zmm0, zmm1, zmm2", "femms", "extrq xmm0, xmm1", "inc r16", "adcx eax, ebx"],
  ];

  it.each([1, 2, 3, 4])("v%i has its own instructions and the earlier levels', and no others", (level) => {
    const taken = LEVELS.flat().filter((line) => assemble(line, { cpu: `x86-64-v${level}` }).ok);
    expect(taken).toEqual(LEVELS.slice(0, level).flat());
  });
});

describe("cpu 8086", () => {
  it.skipIf(!has("nasm"))("reaches a far target of each conditional jump as NASM does", () => {
    const jumps = allForms().filter(({ opcode }) => opcode.text.includes("03 E9"));
    const source = `cpu 8086\n${jumps.map(({ mnemonic }) => `${mnemonic} away\n`).join("")}times 200 nop\naway:\n`;
    expect(jumps).toHaveLength(30);
    encodes(source, hex(nasm(source, ["-f", "bin"])), { bits: 16 });
  });
});

describe("the command", () => {
  it("--cpu refuses an instruction outside the set, at its line", () => {
    const { status, stderr } = jas("popcnt eax, ebx\nvpaddd ymm0, ymm1, ymm2\n", "--cpu", "x86-64-v2");
    expect(status).toBe(1);
    expect(stderr.match(/^a\.asm:.*/gm)).toEqual([expect.stringMatching(/^a\.asm:2:1: error: .* needs AVX2\b/)]);
  });

  it("--cpu adds and removes features, and the source can change them", () => {
    expect(jas("aesenc xmm0, xmm1\n", "--cpu", "x86-64-v2+aes").status).toBe(0);
    expect(jas("vfmadd132ps xmm0, xmm1, xmm2\n", "--cpu", "x86-64-v3,-fma").stderr).toContain("needs FMA");
    expect(jas("cpu +avx\nvzeroall\n", "--cpu", "x86-64-v1").status).toBe(0);
  });

  it("--cpu holds for an instruction that waits for a later constant", () => {
    expect(jas("andn eax, ebx, [rax+LATE]\nLATE equ 8\n", "--cpu", "x86-64-v2").stderr).toContain("needs BMI1");
  });

  it("--print-features lists each extension once, with the first line that uses it", () => {
    const source = `%macro twice 0
  vpaddd ymm0, ymm1, ymm2
%endmacro
  popcnt eax, ebx
  twice
  vpsubd ymm0, ymm1, ymm2
  vaddps xmm16, xmm1, xmm2
  popcnt r16d, [rax+LATE]
%if 0
  aesenc xmm0, xmm1
%endif
LATE equ 8
`;
    const { stdout } = jas(source, "--print-features");
    const listed = stdout
      .trim()
      .split("\n")
      .map((line) => line.replace(/ +a\.asm:/, " "));
    expect(listed).toEqual(["POPCNT 4", "AVX2 5", "AVX512F 7", "AVX512VL 7", "APX 8"]);
  });
});

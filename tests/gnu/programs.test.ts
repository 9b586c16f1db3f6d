import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { essence, readElf } from "../support/elf.js";
import { has, run, succeed } from "../support/tools.js";
import { withAs } from "./support.js";

/** It has names of APX's registers, large data, clones behind an indirect function, and a loop that needs a gather. */
const PROGRAM = `
#ifdef __cplusplus
extern "C"
#endif
int printf(const char *, ...);
int r20 = 20, tr3[4] = {0, 3};
char large[1 << 17];
static char hidden[1 << 17];
int table[64], order[64], picked[64];
__attribute__((noinline)) int r16(int x);
__attribute__((target_clones("avx2", "default"))) int twice(int x) { return 2 * x; }
__attribute__((noinline)) void gather(int *__restrict to, const int *from, const int *at, int count) {
  for (int i = 0; i < count; i++) to[i] = from[at[i]];
}
#ifdef __cplusplus
template <typename T> T same(T value) { static T kept; try { throw value; } catch (T caught) { kept = caught; } return kept; }
#else
#define same(value) value
#endif
int main(int count, char **words) {
  for (int i = 0; i < 64; i++) table[i] = i * i, order[i] = 63 - i;
  gather(picked, table, order, 63 + count);
  large[count] = 5, hidden[count] = 6;
  printf("%d %d %d %d\\n", r16(r20), same(twice(tr3[count])), large[1] + hidden[1], picked[count]);
}
int r16(int x) { return x + 1; }
`;

/** Unless it is told the version of binutils, clang does without the section flag `o`. */
const EXTERNAL_AS = ["-fno-integrated-as", "-fbinutils-version=2.40"];

const COMPILERS = {
  gcc: ["gcc", "-xc"],
  "g++": ["g++", "-xc++"],
  clang: ["clang-19", "-xc", ...EXTERNAL_AS],
  "clang++": ["clang++-19", "-xc++", ...EXTERNAL_AS],
};

const hasAvx2 = / avx2\b/.test(readFileSync("/proc/cpuinfo", "utf8"));
const THROUGH_JAS = ["-masm=intel", "-B", "tools", "-Wa,--fatal-warnings"];

describe.each(Object.entries(COMPILERS))("%s builds through jas-as", (_, [compiler, ...language]) => {
  const build = (flags: string) => {
    const cwd = withAs({ source: PROGRAM });
    succeed(compiler, [...THROUGH_JAS, ...language, ...flags.split(" "), "source"], { cwd });
    return cwd;
  };
  const output = (cwd: string) => succeed("env", ["ASAN_OPTIONS=detect_leaks=0", "./a.out"], { cwd });

  it
    .skipIf(!has(compiler))
    .each([
      "-O1 -g -fsanitize=address -fpatchable-function-entry=4,2 -ffunction-sections -fdata-sections -Wl,--gc-sections",
      "-O2 -mcmodel=medium -fcommon -fno-pie -no-pie",
    ])("%s", (flags) => expect(output(build(flags))).toBe("21 6 11 3844\n"));

  it.skipIf(!has(compiler, "objdump"))("a gather", () => {
    const cwd = build("-O3 -march=haswell -mtune=skylake");
    expect(succeed("objdump", ["-d", "a.out"], { cwd })).toContain("vpgatherdd");
    if (hasAvx2) expect(output(cwd)).toBe("21 6 11 3844\n");
  });
});

describe.skipIf(!has("gcc"))("a source that gcc has preprocessed", () => {
  const files = {
    "p.S": '#include "q.h"\n.intel_syntax noprefix\n#ifdef WRONG\nmov eax\n#endif\nret\n',
    "q.h": "/* It has\n   two lines. */\nnop\n",
  };

  it("has the lines of the files that were written", () => {
    const cwd = withAs(files);
    succeed("gcc", ["-B", "tools", "-g", "-c", "p.S"], { cwd });
    expect(succeed("addr2line", ["-s", "-e", "p.o", "0", "1"], { cwd })).toBe("q.h:3\np.S:6\n");
    expect(readFileSync(join(cwd, "p.o"), "latin1")).not.toMatch(/\bcc\w{6}\.s/);
  });

  it("is named in messages", () => {
    const { stderr } = run("gcc", ["-B", "tools", "-DWRONG", "-c", "p.S"], { cwd: withAs(files) });
    expect(stderr).toMatch(/^p\.S:4:\d+: error/);
  });
});

describe.skipIf(!has("as"))("an option gives the object of GNU as", () => {
  const source = `.intel_syntax noprefix
.Lhere: mov rax, [rip+f@GOTPCREL]
call [rip+f@GOTPCREL]
`;
  const facts = (assembler: string, flags: string, text: string) => {
    const cwd = withAs({ "a.s": text });
    succeed(assembler, [...flags.split(" "), "a.s"], { cwd });
    const object = readFileSync(join(cwd, "a.out"));
    return [essence(object), readElf(object).symbols.some(({ name }) => name === ".Lhere")];
  };

  it.each([
    ["-mrelax-relocations=no", source],
    ["--32 -mrelax-relocations=no", ".intel_syntax noprefix\nmov eax, [ebx+f@GOT]\n"],
    ["--execstack -L", source],
    ["--execstack", `${source}.section .note.GNU-stack,""\n`],
    ["--noexecstack", `${source}.section .note.GNU-stack,"x"\n`],
    ["-march=corei7+avx -O2 --generate-missing-build-notes=no --keep-locals -w --divide", source],
  ])("%s", (flags, text) => expect(facts("tools/as", flags, text)).toEqual(facts("as", flags, text)));
});

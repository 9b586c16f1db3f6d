import { statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { bin, has, run, scratch, succeed } from "../support/tools.js";

const SOURCES = {
  "main.c": "int answer(void);\nint main(void) { return answer(); }\n",
  "answer.asm": `%include "value.inc"
global answer
section .text
answer: mov eax, VALUE + EXTRA
        ret
section .note.GNU-stack noalloc noexec nowrite progbits
`,
  "include/value.inc": "%define VALUE 40\n",
};

/** Builds, changes the included file, and builds again. */
function expectRebuild(cwd: string, build: () => void, program: string) {
  const path = join(cwd, program);
  build();
  expect(run(path).status).toBe(41);
  const built = statSync(path).mtimeMs;
  build();
  expect(statSync(path).mtimeMs, "nothing changed").toBe(built);

  const included = join(cwd, "include/value.inc");
  writeFileSync(included, "%define VALUE 50\n");
  // Newer than the object even where the file system's clock is coarse.
  const later = Math.max(Date.now(), built + 1000) / 1000;
  utimesSync(included, later, later);
  build();
  expect(run(path).status).toBe(51);
}

it("works under make", () => {
  const Makefile = `program: main.c answer.o
\t$(CC) $^ -o $@
%.o: %.asm
\t$(NASM) -f elf64 -Iinclude -DEXTRA=1 -MD $*.d $< -o $@
-include answer.d
`;
  const cwd = scratch({ ...SOURCES, Makefile });
  expectRebuild(cwd, () => succeed("make", [`NASM=${bin("jas-nasm")}`], { cwd }), "program");
});

it.skipIf(!has("cmake"))("works under CMake", () => {
  const project = `cmake_minimum_required(VERSION 3.18)
project(answer C ASM_NASM)
add_executable(program main.c answer.asm)
target_include_directories(program PRIVATE include)
target_compile_definitions(program PRIVATE EXTRA=1)
`;
  const cwd = scratch({ ...SOURCES, "CMakeLists.txt": project });
  const log = succeed("cmake", ["-B", "out", "-DCMAKE_BUILD_TYPE=Debug"], { cwd, env: { ASM_NASM: bin("jas-nasm") } });
  expect(log).toContain("The ASM_NASM compiler identification is NASM");
  expect(log).toContain(`Found assembler: ${bin("jas-nasm")}`);
  expectRebuild(cwd, () => succeed("cmake", ["--build", "out"], { cwd }), "out/program");
});

it.skipIf(!has("meson", "ninja"))("works under Meson", () => {
  const project = `project('answer', 'c', 'nasm')
executable('program', 'main.c', 'answer.asm', include_directories: 'include', nasm_args: '-DEXTRA=1')
`;
  const cwd = scratch({ ...SOURCES, "meson.build": project });
  expect(succeed("meson", ["setup", "out"], { cwd, env: { NASM: bin("jas-nasm") } })).toContain(bin("jas-nasm"));
  expectRebuild(cwd, () => succeed("ninja", ["-C", "out"], { cwd }), "out/program");
});

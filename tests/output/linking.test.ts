import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { output } from "../support/assemble.js";
import { lines } from "../support/text.js";
import { bin, run, scratch, succeed } from "../support/tools.js";

const QUIET = { status: 0, stdout: "", stderr: "" };

describe("linking", () => {
  it("needs only plain gcc for `call puts`", () => {
    const source =
      'extern puts / global main / main: push rax / lea rdi, [rel s] / call puts / pop rcx / xor eax, eax / ret / s: db "hi", 0';
    const cwd = scratch({ "a.o": output(source) });
    expect(run("gcc", ["a.o"], { cwd })).toEqual(QUIET);
    expect(succeed("./a.out", [], { cwd })).toBe("hi\n");
  });

  it("finds each absolute address with --pie", () => {
    const cwd = scratch({ "a.asm": lines("mov eax, [v] / nop / mov [v], eax / section .data / v: dd 0") });
    const { status, stderr } = run(bin(), ["--pie", "a.asm"], { cwd });
    expect(status).toBe(1);
    expect(stderr.match(/^a\.asm:\d+/gm)).toEqual(["a.asm:1", "a.asm:3"]);
    expect(stderr).toContain("default rel");
  });

  it.each([
    ["elf64", "elf_x86_64"],
    ["elf32", "elf_i386"],
    ["elfx32", "elf32_x86_64"],
  ] as const)("passes -z cet-report=error with --cet in %s", (format, emulation) => {
    const source = "global _start / _start: ret";
    const cwd = scratch({ "with.o": output(source, { format, cet: true }), "without.o": output(source, { format }) });
    const link = (object: string) => run("ld", ["-m", emulation, "-z", "cet-report=error", object], { cwd });
    expect(link("without.o").status).toBe(1);
    expect(link("with.o")).toEqual(QUIET);
    expect(succeed("readelf", ["-n", "a.out"], { cwd })).toContain("IBT, SHSTK");
  });

  it("shares thread-local data with C", () => {
    const source =
      "global get, mine / section .tdata / dd 1 / mine: dd 7 / section .text / get: mov rax, [rel mine wrt ..gottpoff] / mov eax, [fs:rax] / ret";
    const c = "extern __thread int mine; int get(void); int main(void) { mine *= 6; return get(); }";
    const cwd = scratch({ "a.o": output(source), "main.c": c });
    succeed("gcc", ["-Wl,--fatal-warnings", "main.c", "a.o"], { cwd });
    expect(run("./a.out", [], { cwd }).status).toBe(42);
  });
});

describe("builds", () => {
  const FILES = { "x.asm": lines('%include "k.inc" / nop / incbin "blob"'), "k.inc": "ret\n", blob: "abc" };

  it.each(["-MD x.d -o x.o", "-MD -MQ x.o -MF x.d -o x.o", "-MQ x.o -MF x.d -o x.o"])(
    "list every file read with %s",
    (flags) => {
      const cwd = scratch(FILES);
      succeed(bin("jas-nasm"), ["-f", "elf64", ...flags.split(" "), "x.asm"], { cwd });
      const words = readFileSync(join(cwd, "x.d"), "utf8")
        .split(/[\s\\:]+/)
        .filter(Boolean);
      expect(words).toEqual(["x.o", "x.asm", "k.inc", "blob"]);
      expect(readFileSync(join(cwd, "x.o")).includes("abc")).toBe(true);
    },
  );

  it.each([
    "--reproducible DIR/x.asm",
    "--reproducible -g x.asm",
    "--reproducible -g DIR/x.asm",
    "-g --debug-prefix-map DIR=/src DIR/x.asm",
  ])("give one object in two folders with %s", (flags) => {
    const [first, second] = [scratch(FILES), scratch(FILES)].map((cwd) => {
      succeed(bin(), [...flags.split(" ").map((flag) => flag.replace("DIR", cwd)), "-o", "x.o"], { cwd });
      return readFileSync(join(cwd, "x.o"), "latin1");
    });
    expect(first).toBe(second);
  });
});

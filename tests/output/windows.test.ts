import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import * as jas from "../../src/library/index.js";
import { output } from "../support/assemble.js";
import { readCoff } from "../support/coff.js";
import { bin, has, ROOT, run, scratch, succeed } from "../support/tools.js";
import { useWine } from "../support/wine.js";

const MINGW = "x86_64-w64-mingw32-gcc";
const KERNEL32 = "/usr/x86_64-w64-mingw32/lib/libkernel32.a";
const TIMEOUT = 180_000;

const wine = useWine();
const win64 = (source: string) => output(source, { format: "win64" });

function runs(program: string, cwd: string): string {
  const { status, stdout } = wine(program, cwd);
  expect(status).toBe(0);
  return stdout.replaceAll("\r", "");
}

describe.skipIf(!has("wine", "wineserver", MINGW, KERNEL32, "lld-link"))("under Wine", { timeout: TIMEOUT }, () => {
  it("the example runs, linked by MinGW and by lld-link", () => {
    const cwd = scratch();
    succeed("make", ["-s", `JAS=${bin()}`, `BUILD=${cwd}`, "windows"], { cwd: join(ROOT, "examples") });
    const object = join(cwd, "objects/windows/hello.o");
    succeed("lld-link", ["/WX", "/debug", "/entry:start", "/subsystem:console", "/out:lld.exe", object, KERNEL32], {
      cwd,
    });
    for (const program of ["hello.exe", "lld.exe"]) {
      expect(runs(program, cwd)).toBe("Hello from Windows!\nThe handler ran.\n");
    }
  });

  it("C calls a DLL's exports, COMDAT code, a section with many relocations and the builder's code", () => {
    const shared = (name: string) => `global twice, ${name}
      section .text$twice comdat=2:twice
      twice: lea eax, [rcx*2]
      ret
      section .text
      ${name}: ret`;
    const builder = new jas.Assembler();
    builder.export("built", { type: "function" });
    builder.extern("twice");
    builder.label("built");
    builder.mov(jas.ecx, jas.dword(jas.named("seed")));
    builder.jmp(jas.named("twice"));
    builder.section(".data");
    builder.label("seed");
    builder.dd(50);
    const cwd = scratch({
      "dll.obj": win64("global answer\nexport answer\nanswer: mov eax, 42\nret"),
      "a.obj": win64(shared("a")),
      "b.obj": win64(shared("b")),
      "built.obj": builder.toCoff(),
      "tables.obj": win64(`global table, grouped, rva, counter_at
        extern twice
        common counter 8
        section .data
        table: times 70000 dq twice
        counter_at: dq counter
        rva: dd twice wrt ..imagebase
        section .data$2 data
        dd 2
        section .data$1 data
        grouped: dd 1`),
      "main.c": `#include <stdio.h>
        extern int answer(void), twice(int), built(void), (*table[])(int), grouped[], rva;
        extern char __ImageBase[];
        extern long long *counter_at;
        int main(void) {
          printf("%d %d %d %d %d %d\\n", answer(), table[69999](4), built(), grouped[1],
                 __ImageBase + rva == (char *)twice, (int)++*counter_at);
        }`,
    });
    succeed("lld-link", ["/WX", "/dll", "/noentry", "/out:answer.dll", "dll.obj"], { cwd });
    succeed(MINGW, ["main.c", "a.obj", "b.obj", "built.obj", "tables.obj", "answer.dll", "-o", "main.exe"], { cwd });
    expect(runs("main.exe", cwd)).toBe("42 8 100 2 1 1\n");
  });

  it("a call reaches COMDAT code when the linker keeps another object's copy", () => {
    const shared = "global answer / section .text$1 comdat=2:answer / answer: mov eax, 42 / ret / section .text";
    const main = "global start / start: sub rsp, 40 / call answer / lea ecx, [rax - 42] / call ExitProcess";
    const cwd = scratch({ "a.obj": win64(shared), "b.obj": win64(`extern ExitProcess / ${shared} / ${main}`) });
    const inputs = ["a.obj", "b.obj", KERNEL32];
    succeed(MINGW, ["-nostdlib", "-e", "start", ...inputs, "-o", "mingw.exe"], { cwd });
    succeed("lld-link", ["/WX", "/entry:start", "/subsystem:console", "/out:lld.exe", ...inputs], { cwd });
    for (const program of ["mingw.exe", "lld.exe"]) expect(wine(program, cwd).status).toBe(0);
  });
});

describe.skipIf(!has("lld-link", "llvm-readobj-22"))("lld-link", () => {
  it("makes a table of the safe exception handlers", () => {
    const source = `global _start, __load_config_used
      extern ___safe_se_handler_table, ___safe_se_handler_count
      safeseh handler
      section .text
      _start: ret
      times 15 int3
      handler: ret
      section .rdata
      __load_config_used: dd 72
      times 60 db 0
      dd ___safe_se_handler_table, ___safe_se_handler_count`;
    const cwd = scratch({ "a.obj": output(source, { format: "win32" }) });
    succeed("lld-link", ["/WX", "/safeseh", "/entry:start", "/subsystem:console", "a.obj"], { cwd });
    expect(succeed("llvm-readobj-22", ["--coff-load-config", "a.exe"], { cwd })).toMatch(/SEHTable \[\s*0x401010\s*\]/);
  });
});

describe.skipIf(!has("lld-link", "llvm-readobj-22", "llvm-symbolizer-22", "llvm-pdbutil-22"))("CodeView", () => {
  const FILES = {
    "lib/macros.inc": "%macro pair 0\nnop\nnop\n%endmacro\nincluded: int3\nint3\n",
    "a.asm": `global ENTRY, kept, count
      section .text
      ENTRY: push 1
      .again:
      %include "lib/macros.inc"
      helper: pair
      .back: call kept
      section .text$1 comdat=1:dropped
      dropped: hlt
      section .text$1 comdat=1:kept
      kept: cld
      ret
      section .data
      count: dd 1
      ratio: dq 0.5
      words: dw 1, 2, 3`,
  };

  describe.each([
    ["win64", 0x140001000, "start"],
    ["win32", 0x401000, "_start"],
  ])("in %s", (format, text, entry) => {
    let cwd: string;
    beforeAll(() => {
      cwd = scratch(FILES);
      succeed(bin("jas-nasm"), ["-f", format, "-gcv8", `-DENTRY=${entry}`, "a.asm"], { cwd });
      succeed("lld-link", ["/WX", "/debug", "/opt:ref", "/entry:start", "/subsystem:console", "a.obj"], { cwd });
    });

    it("is read without complaint", () => {
      const { status, stdout, stderr } = run("llvm-readobj-22", ["--all", "--codeview", "a.obj"], { cwd });
      expect([status, stderr]).toEqual([0, ""]);
      expect(stdout).toContain(`Filename: ${join(cwd, "lib/macros.inc")}`);
    });

    it("gives the function and the line of each instruction in the linked program", () => {
      const offsets = [0, 2, 3, 4, 5, 6, 16, 17];
      const addresses = offsets.map((offset) => `0x${(text + offset).toString(16)}`);
      const found = succeed("llvm-symbolizer-22", ["--obj=a.exe", "--output-style=JSON", ...addresses], { cwd });
      const places = JSON.parse(found).map(
        ({ Symbol: [{ FunctionName, FileName, Line }] }) =>
          `${FunctionName.replace(/^_/, "")} ${FileName.slice(cwd.length + 1)}:${Line}`,
      );
      expect(places).toEqual([
        "start a.asm:3",
        "included lib/macros.inc:5",
        "included lib/macros.inc:6",
        "helper a.asm:6",
        "helper lib/macros.inc:3",
        "helper a.asm:7",
        "kept a.asm:11",
        "kept a.asm:12",
      ]);
    });

    it("has the variables with their types, and nothing of code that the linker dropped", () => {
      const listed = succeed("llvm-pdbutil-22", ["dump", "-symbols", "-globals", "-types", "a.pdb"], { cwd });
      expect(listed).toMatch(/S_GDATA32 .*`count`\s+type = 0x0075 \(unsigned\)/);
      expect(listed).toMatch(/S_LDATA32 .*`ratio`\s+type = 0x0041 \(double\)/);
      expect(listed).toMatch(/LF_ARRAY.*\s+size: 6, .* element type: 0x0021/);
      expect(listed).toMatch(/S_LABEL32 .*`helper.back`/);
      expect(listed).not.toContain("dropped");
    });
  });

  it("names no folder in a reproducible object", () => {
    const cwd = scratch(FILES);
    succeed(bin(), ["-f", "win64", "-g", "--reproducible", "a.asm"], { cwd });
    expect(readFileSync(join(cwd, "a.obj"), "latin1")).not.toContain(cwd);
  });
});

describe("the library", () => {
  it("assembles text to COFF", () => {
    const { bytes } = jas.assemble("global f\nf: ret", { format: "win64", reproducible: true });
    expect(readCoff(bytes)).toMatchObject({ machine: 0x8664, time: 0, sections: [{ name: ".text", size: 1 }] });
  });

  it("gives the builder's sections the flags that their options describe", () => {
    const builder = new jas.Assembler({ bits: 32 });
    builder.label("f");
    builder.ret();
    for (const name of [".data", ".rodata", ".bss", ".drectve"]) builder.section(name);
    builder.section("table");
    builder.dd(jas.named("f").wrt("imagebase"));
    const { machine, time, sections } = readCoff(builder.toCoff());
    expect([machine, time]).toEqual([0x14c, 0]);
    expect(sections.map(({ flags }) => flags)).toEqual([
      0x60500020, 0xc0300040, 0x40300040, 0xc0300080, 0x100a00, 0x40100040,
    ]);
    expect(sections[5].relocations).toMatchObject([{ type: 7, symbol: { name: ".text" } }]);
  });

  it("takes a group of code, and COFF's `wrt` in a template", () => {
    const builder = new jas.Assembler();
    builder.section(".text$mn");
    builder.asm`f: mov eax, f wrt ..imagebase`;
    expect(readCoff(builder.toCoff()).sections[1]).toMatchObject({ name: ".text$mn", relocations: [{ type: 3 }] });
  });

  it("refuses an alignment that COFF cannot ask for", () => {
    const builder = new jas.Assembler();
    builder.align(16_384);
    expect(() => builder.toCoff()).toThrow(/8192 bytes at most/);
  });

  it("refuses a weak symbol", () => {
    const builder = new jas.Assembler();
    builder.export("f", { weak: true });
    builder.label("f");
    expect(() => builder.toCoff()).toThrow(/weak/);
  });
});

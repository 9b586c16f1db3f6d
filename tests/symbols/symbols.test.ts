import { describe, expect, it } from "vitest";
import { type Options, output } from "../support/assemble.js";
import { readElf } from "../support/elf.js";
import { has, scratch, succeed } from "../support/tools.js";

const TYPES = { 0: "notype", 1: "object", 2: "function", 6: "tls" };

/** Asserts the `name type size` of each exported symbol. */
function exports(source: string, expected: string, options: Options = {}): void {
  const symbols = readElf(output(source, options)).symbols.filter(({ binding }) => binding !== 0);
  expect(symbols.map(({ name, type, size }) => `${name} ${TYPES[type]} ${size}`).join(", "), source).toBe(expected);
}

describe("an exported variable", () => {
  const data = (lines: string) => `global a / section .data / ${lines}`;

  it("runs to the next label that is not local, less any padding", () => {
    exports(data("a: dd 1, 2, 3 / b: db 1"), "a object 12");
    exports(data("a: dd 1 / .second: dd 2 / db 3"), "a object 9");
    exports(data("a: db 1, 2, 3 / align 16 / b: db 1"), "a object 3");
    exports(data("a: db 1 / align 4 / dd 2 / middle equ a + 2"), "a object 8");
    exports(data("a: / alias: times 5 dw 1"), "a object 10");
    exports("global a / section .bss / a: resq 4 / alignb 64 / b: resb 1", "a object 32");
    exports("global a / section .tdata / a: dq 1", "a tls 8");
    exports(".intel_syntax noprefix / .data / .globl a / a: .long 1 / .L1: .long 2 / b: .byte 3", "a object 8");
  });

  it("may be in an executable section", () => {
    exports("global a / a: dd 1, 2 / f: ret", "a object 8");
    exports('global a / a: incbin "five"', "a object 5", { files: { five: new Uint8Array(5) } });
  });

  it("keeps what its source says", () => {
    exports("global a:data 2 / section .data / a: dq 1", "a object 2");
    exports("global a:data 0 / section .data / a: dq 1", "a object 0");
    exports("global a:data / section .data / a: dq 1", "a object 8");
    exports("global a:notype / section .data / a: dq 1", "a notype 0");
  });

  it("is left alone if it only marks a place, or without the setting", () => {
    exports(data("db 1 / a:"), "a notype 0");
    exports(data("db 1 / a: align 8 / b: db 1"), "a notype 0");
    exports("global a / a equ 5", "a notype 0");
    exports(data("a: dd 1"), "a notype 0", { symbolSizes: false });
  });

  it.skipIf(!has("gcc"))("is copied whole from a shared library into a C program", () => {
    const cwd = scratch({
      "table.o": output("global tbl / section .data / tbl: dd 1, 2, 3"),
      "main.c": '#include <stdio.h>\nextern int tbl[];\nint main(void) { printf("%d %d", tbl[1], tbl[2]); }',
    });
    succeed("gcc", ["-shared", "table.o", "-o", "libtable.so"], { cwd });
    succeed("gcc", ["-no-pie", "main.c", "-L.", "-ltable", "-Wl,-rpath,$ORIGIN,--fatal-warnings"], { cwd });
    expect(succeed("./a.out", [], { cwd })).toBe("2 3");
  });
});

describe("an exported function", () => {
  it("covers its inner labels, but not the padding or data after it", () => {
    exports("global f, g / f: nop / again: jz again / ret / align 16 / g: ret", "f function 4, g function 1");
    exports("global f / f: nop / ret / table: dq 0", "f function 2");
    exports("global f:function / f: nop / ret", "f function 2", { format: "elf32" });
  });

  it("ends where a function that is not exported starts, whether or not the checks run", () => {
    for (const warnings of [[], ["-check"], ["+check"]]) {
      exports("global f / f: call helper / ret / helper: ret", "f function 6", { warnings });
      exports("global f / f: lea rax, [rel compare] / ret / compare: ret", "f function 8", { warnings });
      exports("global f / f: call .inner / ret / .inner: ret", "f function 7", { warnings });
    }
  });

  it("gets no type if it starts with data", () => {
    exports("global f / f: db 0x90 / ret", "f notype 0");
  });
});

describe("--discard-locals", () => {
  const source = `%macro spin 0 / %%again: jz %%again / %endmacro
    global f, f.entry / f: spin / .entry: nop / .loop: jz .loop / ret / .size equ $ - f
    helper: ret / helper.kept: ret / section .data / dq f.loop`.replaceAll(" / ", "\n");
  const names = (options: Options) =>
    readElf(output(source, options)).symbols.flatMap(({ name, type }) => (name && type < 3 ? name : []));

  it("leaves out `.local` and `%%` names, unless they are exported", () => {
    expect(names({}).length).toBe(7);
    expect(names({ discardLocals: true }).sort()).toEqual(["f", "f.entry", "helper", "helper.kept"]);
  });

  it("changes no section and no relocation", () => {
    const [kept, discarded] = [false, true].map((discardLocals) => readElf(output(source, { discardLocals })));
    for (const name of [".text", ".data"]) expect(discarded.section(name)).toEqual(kept.section(name));
  });
});

describe.skipIf(!has("gdb", "ld"))("gdb", () => {
  const source = `global _start, total
    %macro spin 0 / %%again: dec ecx / jz %%again / %endmacro
    _start: xor ecx, ecx / spin / .done: ud2
    section .data
    flag: db 7 / small: dw -2 / total: dd 42 / big: dq 1 << 40
    list: dd 1, 2 / dd 3 / align 16 / text: db "hello", 0 / .inner: dw 9
    half: dd 0.5 / ratios: dq 1.5, -2.25 / extended: dt 3.5
    section .bss / counts: resq 2`.replaceAll(" / ", "\n");

  function printed(options: Options, ...commands: string[]): string[] {
    const cwd = scratch({ "a.o": output(source, options) });
    succeed("ld", ["-m", options.format === "elf32" ? "elf_i386" : "elf_x86_64", "a.o"], { cwd });
    const log = succeed("gdb", ["-batch", "-nx", ...commands.flatMap((each) => ["-ex", each]), "a.out"], { cwd });
    return log.trim().split("\n");
  }

  it.each(["elf64", "elf32"] as const)("prints variables under -g in %s", (format) => {
    const values = {
      flag: "7 '\\a'",
      small: "-2",
      total: "42",
      big: "1099511627776",
      list: "{1, 2, 3}",
      text: '"hello"',
      "'text.inner'": "9",
      half: "0.5",
      ratios: "{1.5, -2.25}",
      extended: "3.5",
      counts: "{0, 0}",
    };
    const log = printed({ debug: true, format }, ...Object.keys(values).map((name) => `print ${name}`));
    expect(log.map((line) => line.replace(/^\$\d+ = /, ""))).toEqual(Object.values(values));
  });

  it("disassembles the whole of a function that has local labels", () => {
    expect(printed({}, "disassemble _start").filter((line) => /^ +0x/.test(line)).length).toBe(4);
  });
});

it.skipIf(!has("llvm-dwarfdump-22"))("describes the variables of a source that has no code", () => {
  const cwd = scratch({ "a.o": output("section .data / table: dd 1, 2", { debug: true }) });
  succeed("llvm-dwarfdump-22", ["--verify", "a.o"], { cwd });
  expect(succeed("llvm-dwarfdump-22", ["a.o"], { cwd })).toMatch(/DW_AT_count\s+\(2\).*"table"/s);
});

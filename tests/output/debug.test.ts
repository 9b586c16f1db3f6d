import { describe, expect, it } from "vitest";
import { type LineRow, RowFlag, writeLineTable } from "../../src/dwarf/line-program.js";
import { makeSection } from "../../src/object/parts.js";
import { type Options, output } from "../support/assemble.js";
import { essence } from "../support/elf.js";
import { has, scratch, succeed } from "../support/tools.js";

const FILES = {
  "test.asm": `%include "macros.inc"
global _start
_start: mov ebx, 1
        twice ebx
        %include "step.inc"
        align 16
        call cold
        twice ebx
        mov edi, ebx
        mov eax, 60
        syscall
section .text.cold exec
cold:   inc ebx
        ret
`,
  "macros.inc": `%macro twice 1
        mov eax, %1
        add %1, eax
%endmacro
`,
  "step.inc": "; one more\n        inc ebx\n",
};

function built(options: Options = {}, source = FILES["test.asm"]) {
  return scratch({ ...FILES, "a.o": output(source, { files: FILES, debug: true, ...options }) });
}

/** `file:line address` for each row. */
function rowsIn(cwd: string, file: string) {
  const table = succeed("readelf", ["--debug-dump=decodedline", "--wide", file], { cwd });
  return Array.from(
    table.matchAll(/^(\S+) +(\d+) +(0x[\da-f]+|0)\b/gm),
    ([, name, line, at]) => `${name}:${line} ${Number(at)}`,
  );
}

describe("-g", () => {
  it("changes nothing but the debug sections", () => {
    const [plain, debug] = [false, true].map((debug) => essence(output(FILES["test.asm"], { files: FILES, debug })));
    expect(debug).toEqual(plain);
  });

  it.each(["elf64", "elf32", "elfx32"] as const)("gives each line its address in %s", (format) => {
    const source = '%include "macros.inc" / nop / twice ebx / %rep 2 / nop / %endrep / align 8 / %line 70 gen.c / ret';
    expect(rowsIn(built({ format }, source), "a.o")).toEqual([
      "test.asm:2 0",
      "test.asm:3 1",
      "macros.inc:3 3",
      "test.asm:5 5",
      "test.asm:5 6",
      "test.asm:7 7",
      "gen.c:71 8",
    ]);
  });

  it("gives a row to both the call and the body of a macro of the same file", () => {
    const rows = rowsIn(built({}, "%macro m 0 / nop / nop / %endmacro / m"), "a.o");
    expect(rows).toEqual(["test.asm:5 0", "test.asm:2 0", "test.asm:3 1"]);
  });

  it.skipIf(!has("llvm-dwarfdump-22")).each([
    ["elf64", "elf_x86_64"],
    ["elf32", "elf_i386"],
  ] as const)("passes llvm-dwarfdump --verify in %s", (format, emulation) => {
    for (const cwd of [built({ format }), built({ format }, "global _start / _start: nop")]) {
      succeed("ld", ["-m", emulation, "a.o"], { cwd });
      for (const file of ["a.o", "a.out"]) {
        const report = succeed("llvm-dwarfdump-22", ["--verify", file], { cwd });
        expect(report).toContain("No errors.");
        expect(report).not.toMatch(/warning/);
      }
    }
  });

  it("lets addr2line find a line in any section", () => {
    const cwd = built({ directory: "/work", debugPrefixMap: [["/work", "/src"]] });
    succeed("ld", ["a.o"], { cwd });
    const address = succeed("nm", ["a.out"], { cwd }).match(/^(\S+) t cold/m)?.[1] ?? "";
    expect(succeed("addr2line", ["-e", "a.out", address], { cwd })).toBe("/src/test.asm:13\n");
  });

  it("gives a unit to a line table that `.loc` made", () => {
    const source = '.intel_syntax noprefix / .file 1 "gen.c" / .globl _start / _start: / .loc 1 7 / ret';
    const cwd = scratch({ "a.o": output(source, { name: "test.s", directory: "/work" }) });
    expect(succeed("addr2line", ["-e", "a.o", "0"], { cwd })).toMatch(/gen\.c:7\n$/);
  });

  describe.skipIf(!has("gdb"))("under gdb", () => {
    const debug = (...commands: string[]) => {
      const cwd = built();
      succeed("ld", ["a.o"], { cwd });
      return succeed("gdb", ["-batch", "-nx", ...commands.flatMap((command) => ["-ex", command]), "a.out"], { cwd });
    };

    it("stops at a line", () => {
      const log = debug("break test.asm:9", "run", "print $ebx");
      expect(log).toMatch(/Breakpoint 1, _start \(\) at test\.asm:9\n9\s+mov edi, ebx\n\$1 = 8/);
    });

    it("stops at a macro's call, and in its body", () => {
      expect(debug("break test.asm:8", "run", "print $ebx")).toContain("$1 = 4");
      expect(debug("break macros.inc:3", "run", "print $eax")).toMatch(/at macros\.inc:3\n.*\n\$1 = 1/);
    });

    it("steps over a call with `next`", () => {
      expect(debug("break test.asm:7", "run", "next", "print $ebx")).toMatch(/\n8\s+twice ebx\n\$1 = 4/);
    });

    it("steps through macros and includes", () => {
      const log = debug("break test.asm:3", "run", ...Array(6).fill("step"));
      expect(Array.from(log.matchAll(/^\d+\t\s*(.*)/gm), ([, text]) => text.replace(/\s+/g, " "))).toEqual([
        "_start: mov ebx, 1",
        "twice ebx",
        "add %1, eax",
        "inc ebx",
        "align 16",
        "call cold",
        "cold: inc ebx",
      ]);
    });
  });
});

describe.skipIf(!has("llvm-dwarfdump-22"))("the line program", () => {
  it.each([3, 4, 5] as const)("is read back in version %i", (version) => {
    let [offset, line] = [0, 1000];
    const rows: LineRow[] = [];
    for (const bytes of [0, 1, 16, 17, 18, 33, 34, 35, 300]) {
      for (const lines of [-200, -6, -5, 0, 8, 9, 200]) {
        const n = rows.length;
        [offset, line] = [offset + bytes, line + lines];
        rows.push({
          offset,
          line,
          file: 1 + (n % 2),
          column: (n % 3) * 100,
          discriminator: (n % 4) * 60,
          flags: n % 16,
        });
      }
    }
    const files = ["a.c", "a.c", "b.h"].map((name) => ({ name, directory: 0 }));
    const section = makeSection(".text", new Uint8Array(offset + 1));
    const table = writeLineTable({
      version,
      addressSize: 8,
      directories: ["/"],
      files,
      sequences: [{ section, rows }],
    });
    const object = output('section .debug_line noalloc / incbin "table"', { files: { table: table.view() } });
    const dump = succeed("llvm-dwarfdump-22", ["--debug-line", "a.o"], { cwd: scratch({ "a.o": object }) });

    const names = { is_stmt: RowFlag.Statement, basic_block: 2, prologue_end: 4, epilogue_begin: 8 };
    const read = Array.from(dump.matchAll(/^0x[\da-f]{16} .*/gm), ([text]) => {
      const [offset, line, column, file, , discriminator] = text.split(/ +/).map(Number);
      const flags = Object.entries(names).reduce((sum, [name, flag]) => sum + (text.includes(name) ? flag : 0), 0);
      return { offset, line, column, file, discriminator, flags };
    });
    expect(read.slice(0, -1)).toEqual(rows);
    expect(read.at(-1)?.offset).toBe(section.size);
  });
});

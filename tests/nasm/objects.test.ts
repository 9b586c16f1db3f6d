import { describe, expect, it } from "vitest";
import { NASM_DEFAULTS } from "../../src/settings/settings.js";
import { output, rejects } from "../support/assemble.js";
import { essence } from "../support/elf.js";
import { has, nasm } from "../support/tools.js";

const sameAsNasm = (source, format = "elf64") =>
  expect(essence(output(source, { ...NASM_DEFAULTS, format }))).toEqual(essence(nasm(source, ["-f", format])));

describe.skipIf(!has("nasm"))("gives NASM's object for", () => {
  it("sections by name", () =>
    sameAsNasm(
      ".text .data .rodata .bss .tdata .tbss .note .init_array .other .text.hot"
        .split(" ")
        .map((name) => `section ${name}\nresb 1\n`)
        .join(""),
    ));
  it("any attribute, which cancels the usual alignment", () =>
    sameAsNasm("section .text exec / nop / section .data readonly / db 0 / section .a init_array / dq 0"));
  it("section attributes", () =>
    sameAsNasm(
      "section .a exec write align=64 / db 0 / section .data align=1 nowrite / db 0 / section .s strings merge / db 0 / " +
        "section .m dword*2 merge / dq 0 / section .n nobits tls / resb 3 / section .q qword / db 0 / section .a align=128",
    ));
  it("alignment lines", () =>
    sameAsNasm("section .a / db 0 / align 32 / sectalign off / align 64 / section .b / sectalign 8 / db 0"));
  it("symbol attributes", () =>
    sameAsNasm(
      "global f:function hidden (f.e-f), d:data 4, w:weak, k / f: ret / .e: / d: dd 0 / w: / k equ 5 / static s / s:",
    ));
  it("externs and commons", () => sameAsNasm("extern a, unused, b:weak / required r / common c 8:4 / dq a+1, b, c"));
  it("an extern that is then defined", () => sameAsNasm("extern f / jmp f / call f / f: ret"));
  it("aliases", () => sameAsNasm("extern e / global b / a equ e+4 / b equ c+1 / dq a, b / c: nop / nop"));
  it("differences across sections", () =>
    sameAsNasm("f: dd d-$, d-f / lea rax, [rbx+d-f] / section .data / d: dq f-d"));
  it("the idioms of 32-bit PIC", () =>
    sameAsNasm(
      "extern G, e / f: add ebx, G+$$-f wrt ..gotpc / lea eax, [ebx+d wrt ..gotoff] / call e wrt ..plt / section .data / d: dd 0",
      "elf32",
    ));
  it("prefixes on names", () =>
    sameAsNasm("%pragma elf gprefix _ / %pragma output gprefix x / global f / extern e / f: call e"));
});

it("refuses a sum of labels", () => rejects("a: dq a+a", "no-relocation"));
it("refuses to export an extern's alias", () => rejects("extern e / global x / x equ e", "unexportable-symbol"));

import { describe, expect, it } from "vitest";
import { NASM_DEFAULTS } from "../../src/settings/settings.js";
import { assemble, type Options } from "../support/assemble.js";
import { hex } from "../support/text.js";

// The bytes are those of NASM or of GNU as, whichever the source is written for.

describe.each([
  ["jas", {}],
  ["jas-nasm", NASM_DEFAULTS],
])("under %s, a `.s` file", (command, defaults) => {
  const read = (source, options: Options = {}) => {
    const { bytes, diagnostics } = assemble(source, { ...defaults, name: "a.s", format: "bin", bits: 16, ...options });
    return [bytes && hex(bytes), ...diagnostics.map(({ severity, code }) => `${severity} ${code}`)];
  };

  it.each([
    ["bits 16 / mov si, msg / msg: ret", "be 03 00 c3"],
    ["mov si, msg / msg db 1", "be 03 00 01"],
    ["%define N 1 / mov al, N", "b0 01"],
    ["mov si, msg ; the text to print / msg: ret", "be 03 00 c3"],
    ["mov al, 10h / mov si, msg / msg: jmp $-3", "b0 10 be 05 00 eb fb"],
    ["f: / .size dec cx / jnz .size", "49 75 fd"],
    ["struc s / .byte resb 1 / .long resd 1 / endstruc / mov al, s.long", "b0 01"],
  ])("is NASM's: %s", (source, bytes) => expect(read(source, { warnings: ["-ambiguous-dialect"] })).toEqual([bytes]));

  it.each([
    [".intel_syntax noprefix / mov si, msg / msg: ret", "8b 36 04 00 c3"],
    ["mov si, word ptr msg / msg: ret", "8b 36 04 00 c3"],
    ["mov si, msg # load it / msg: ret", "8b 36 04 00 c3"],
    ["mov si, offset msg / msg: ret", "be 03 00 c3"],
    ["1: jmp 1b", "eb fe"],
    [".macro db n / .byte \\n / .endm / db 1 / db 2 / db 3", "01 02 03"],
  ])("is GNU's: %s", (source, bytes) => expect(read(source)).toEqual([bytes]));

  const warning = "warning ambiguous-dialect";

  it.each([
    [".text / mov si, msg / msg: ret", "8b 36 04 00 c3"],
    ["cbtw / ret", "98 c3"],
  ])("is GNU's, though NASM would see a label: %s", (source, bytes) => {
    expect(read(source)).toEqual(command === "jas" ? [bytes] : [bytes, warning]);
  });

  it.each([
    ["mov rax, 1 / f: jmp f", "48 c7 c0 01 00 00 00 eb fe", "b8 01 00 00 00 eb fe"],
    ["mov al, 010", "b0 08", "b0 0a"],
    ['# 1 "x.S" / f: mov esi, f', "8b 34 25 00 00 00 00", "be 00 00 00 00"],
  ])("is in the command's own dialect, with a warning: %s", (source, gnu, nasm) => {
    expect(read(source, { bits: 64 })).toEqual([command === "jas" ? gnu : nasm, warning]);
  });

  it.runIf(command === "jas-nasm")("is NASM's if only that is valid, whatever its labels are called", () => {
    expect(read("global f / f: / .data / mov si, f / .byte / .text / ret")[0]).toBe("be 00 00 c3");
  });

  it("needs no choice where both give the same bytes", () => expect(read("x: inc ax / jmp x")).toEqual(["40 eb fd"]));

  const ambiguous = "mov si, msg / msg: ret";
  it("is NASM's, with a warning, where both give other bytes", () => {
    expect(read(ambiguous)).toEqual(["be 03 00 c3", "warning ambiguous-dialect"]);
    expect(read(ambiguous, { warnings: ["+error"] })).toEqual(["be 03 00 c3", "warning ambiguous-dialect"]);
    expect(read(ambiguous, { syntax: "gnu" })).toEqual(["8b 36 04 00 c3"]);
  });

  it("warns where `;` may start a statement or a comment", () =>
    expect(read("nop; ret")).toEqual([command === "jas" ? "90 c3" : "90", "warning ambiguous-dialect"]));

  it("has its errors explained in the dialect that it is written in", () => {
    expect(read("section .text / mov ax, bx, cx, dx")[1]).toBe(read("mov ax, bx, cx, dx", { name: "a.asm" })[1]);
    expect(read(".text / .globl f / f: movw %ax, %bx")).toEqual([undefined, "error gnu-att-syntax"]);
  });
});

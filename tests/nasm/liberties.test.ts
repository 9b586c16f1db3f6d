import { describe, expect, it } from "vitest";
import { encodes, output, rejects } from "../support/assemble.js";
import { hex } from "../support/text.js";

const leniently = (source) => hex(output(source, { format: "bin", strict: false }));

describe("as in NASM", () => {
  it("a comma may end `resb` and `equ`", () =>
    encodes("struc s / resb 3, / endstruc / k equ 1, / db s_size, k", "03 01"));
  it("a size before a constant has no effect", () => encodes("k equ dword 5 / push k", "6a 05"));
  it("a list may be empty", () => encodes("db %(), 2 dup (), 1", "01"));
  it("a comma may end a directive", () =>
    encodes("global a, / a: incbin 'f', 1,", "02", { files: { f: Uint8Array.of(1, 2) } }));
  it("braces may enclose a directive's parameter", () => encodes("nop / align {4}, {db 1}", "90 01 01 01"));
  it("a segment makes a number an address", () => encodes("mov ax, es:5", "26 a1 05 00", { bits: 16 }));
  it("a prefix may stand before `times`", () => encodes("rep times 2 movsb", "f3 a4 f3 a4"));
  it("a prefix before data is dropped", () => expect(leniently("es db 1 / a: rep dw 2")).toBe(hex("01 02 00")));
  it("but not in silence", () => rejects("es db 1", "ignored-prefix"));
  it("a label may be taken from a number", () =>
    encodes("org 0x100 / mov cx, 0x8000-a / a:", "b9 fd 7e", { bits: 16 }));
});

describe("a register that APX added", () => {
  it("is a name where the source defines it", () =>
    expect(leniently("bits 64 / lea eax, [r16] / r16: db r24 / r24 equ 7")).toBe(hex("8d 04 25 07 00 00 00 07")));
  it("but not in silence", () => rejects("r16: ret", "register-as-name"));
});

describe("absolute space", () => {
  const value = (block, bytes) => encodes(`${block} / section .text / db x`, bytes);
  it("has 0 for $$", () => value("absolute 5 / x equ $$", "00"));
  it("aligns addresses", () => value("absolute 5 / alignb 4 / x:", "08"));
  it("aligns fields after a base", () => value("struc s, -7 / resb 1 / alignb 4 / x: / endstruc", "fc"));
  it("aligns within the section that it overlays", () => value("nop / a: / absolute a / alignb 4 / x:", "90 04"));
});

import { describe, expect, it } from "vitest";
import { encodes, type Options, output, rejects, warns } from "../support/assemble.js";
import { hex } from "../support/text.js";
import { has, nasm } from "../support/tools.js";

const BIN: Options = { format: "bin" };

const LAYOUTS = [
  "db 1 / section .data / db 2 / dw $$",
  "org 1 / dw $$ / section .data / dw $$",
  "org 1 / section .text align=4 / dw $$",
  "org 1 / dw $$ / align 8 / dw $",
  "org 1 / section .data / dw $$",
  "org 3 / section .text align=16 / section .data / dw $$",
  "section .data / db 2 / section .text / db 1",
  "section a start=16 / dw $$ / section b / dw $$ / section c start=8 / dw $$ / section d / dw $$",
  "section a start=16 / dw $$ / section .text / dw $$ / section d / dw $$",
  "section a vstart=0x100 / dw $$ / section b / dw $$ / section c vfollows=a / dw $$, x / section .bss / x: resb 1",
  "section a / db 1 / section b / db 2 / section c follows=a / db 3 / section d / db 4",
  "section a start=32 / db 1 / section b follows=c / db 2 / section c / db 3 / section .text / db 4",
  "section .data / dw $$ / section .text follows=.data / dw $$",
  "section a valign=16 / dw $$ / section b valign=16 / dw $$ / section c / dw $$",
  "section .text vstart=0x400 / db 1 / section a start=64 valign=16 / dw $$",
  "org 0 / section .text start=64 valign=32 / dw $$",
  "db 1 / section a start=3 / align 16 / dw $$",
  "db 1 / section a vstart=3 / align 16 / dw $$",
  "db 1 / section a align=1 / dw $$ / section b align=2 / dw $$",
  "db 1 / section a / align 2 / dw $$",
  "db 1 / section a align=16 / dw $$ / section a align=2 / section b align=2 / section b align=32 / dw $$",
  "db 1 / section a vfollows=b / dw $$ / section b vstart=0x41 / db 1 / section c vfollows=a align=16 / dw $$",
  "org 0x100 / section .text start=0x110 / dw $$",
  "section .text start=0x10 / dw $$",
  "section a start=0x10 / dw $$",
  "section .text start=8 / dw $$ / section b start=4 / dw $$",
  "db 1, 2, 3 / section a start=2 / section b / db 5",
  "db 1 / section a start=20",
  "db 1 / section a align=16 / section b / dw $$",
  "dw x, y / section .bss start=0x500 / x: resb 3 / section q nobits / y: resb 1",
  "dw x, y / section .bss vstart=0x500 / x: resb 3 / section q nobits follows=.text / y: resb 1",
  "dw x / section .bss / x: resb 1 / section a start=8 / db 1 / section b start=4 / db 2",
  "dw x / section .bss / alignb 32 / x: resb 1",
  "dw x, y, z / section .bss / x: resb 3 / section .data / db 1 / section q nobits / y: resb 1 / section r nobits align=16 / z:",
  "dw section.a.start, section.a.vstart, section..bss.start / section a vstart=0x700 / db 1 / section .bss / resb 3",
  "org 0x100 / call 0x200 / jmp y / section a vstart=0x8000 / y: call 0x200",
  "bits 32 / org 0x100000 / jmp y / section a vstart=0xc0100000 / y: dd y",
  "bits 64 / org 0xffffffff80000000 / mov rax, [abs y] / section .data / y: dq y",
];

describe("placement", () => {
  it.skipIf(!has("nasm")).each(LAYOUTS)("is NASM's for %s", (source) => {
    expect(hex(output(source, BIN))).toBe(hex(nasm(source, ["-f", "bin"])));
  });

  it("counts labels from the origin", () => encodes("org 0x100 / dd label / label:", "04 01 00 00"));
  it("writes nothing for an empty source", () => encodes("section .bss / resb 4", ""));

  it.each([
    "section a follows=b / db 1",
    "section a follows=.bss / db 1 / section .bss / resb 1",
    "section a / db 1 / section b follows=a / db 2 / section c follows=a / db 3",
    "section a follows=b / db 1 / section b follows=a / db 2",
    "section a follows=a / db 1",
    "section a vfollows=b / db 1 / section b vfollows=a / db 2",
    "section a vfollows=b / db 1",
    "section a start=4 follows=.text / db 1",
    "section a start=3 align=16 / db 1",
    "section a vstart=3 valign=16 / db 1",
    "org 0x100 / section a start=0x10 / db 1",
  ])("refuses %s", (source) => void rejects(source, "section-placement", BIN));

  it("finds overlaps", () => {
    rejects("db 1, 2, 3 / section a start=2 / db 1", "sections-overlap", BIN);
    rejects("times 9 db 1 / section a start=2 / section b / db 1", "sections-overlap", BIN);
    warns("section q nobits / resb 1 / section .data / db 1", "reserved-space-overlaps", BIN);
  });

  it("limits the gaps too", () => void rejects("db 1 / section a start=1<<40 / db 1", "output-limit", BIN));
});

describe("patched fields", () => {
  it("are checked", () => {
    rejects("org 0x100 / x: db x", "data-overflow", BIN);
    rejects("bits 64 / org 0x80000000 / x: mov eax, [abs x]", "data-overflow", BIN);
    rejects("jmp short y / section a start=0x300 / y: nop", "jump-out-of-range", BIN);
    rejects("bits 64 / jmp y / section a vstart=0xc0000000 / y: nop", "jump-out-of-range", BIN);
  });

  it("keep the low bits of the distance to a number, as in NASM, unless jas is strict", () => {
    const source = "org 0x100 / ret / je short 0";
    rejects(source, "number-out-of-reach", BIN);
    expect(hex(output(source, { ...BIN, strict: false }))).toBe("c3 74 fd");
  });

  it("need no linker", () => {
    rejects("extern e / dw e", "needs-linker", BIN);
    rejects("common c 4 / dw c", "needs-linker", BIN);
    rejects("dw section.none.start", "needs-linker", BIN);
  });
});

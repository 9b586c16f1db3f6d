import { describe, expect, it } from "vitest";
import { assemble, encodes, messages, output, rejects, warns } from "../support/assemble.js";
import { readElf } from "../support/elf.js";
import { hex } from "../support/text.js";

// Every expected value is NASM 3.02's, unless its test says otherwise.

const symbol = (source, name, options = {}) => readElf(output(source, options)).symbol(name);
const [NO_TYPE, OBJECT, HIDDEN] = [0, 1, 2];

describe("defaults", () => {
  it.each([
    ["default rel / fs mov eax, [x] / x:", "64 8b 05 00000000"],
    ["default rel / gs lea eax, x / x:", "65 8d 05 00000000"],
    ["default rel / mov eax, [fs:x] / x:", "64 8b 04 25 08000000"],
    ["default rel fs:abs gs : rel / mov eax, [fs:x] / mov eax, [gs:x] / x:", "64 8b 04 25 0f000000 65 8b 05 00000000"],
    ["default abs, fs:rel / fs mov eax, [x] / mov eax, [fs:x] / x:", "64 8b 04 25 0f000000 64 8b 05 00000000"],
    ["userel / x: mov eax, [x] / useabs / mov eax, [x]", "8b 05 faffffff 8b 04 25 00000000"],
    ["usebnd / ret / USENOBND / ret", "f2 c3 c3"],
    ["usebnd ret / use32 db 1", "c3 01"],
    ["cpu any / vpdpbusd xmm0, xmm1, xmm2", "c4 e2 71 50 c2"],
    ["cpu any -latevex / vpdpbusd xmm0, xmm1, xmm2", "62 f2 75 08 50 c2"],
    ["cpu noevex / cpu any / vaddps xmm16, xmm1, xmm2", "62 e1 74 08 58 c2"],
  ])("%s", (source, bytes) => encodes(source, bytes));

  it("leave their names free for labels, as NASM does not", () => encodes("userel: nop / jmp userel", "90 eb fd"));
});

describe("a symbol's size is read where the symbol is defined", () => {
  it.each([
    ["e: ret / .end: / global f:function (.end-f) / f: nop / ret / .end:", 2],
    ["global f:function (.end-f) / f: nop / ret / .end: / g: nop / .end:", 2],
    ["f: nop / ret / .end: / g: nop / .end: / global f:function (.end-f)", 2],
    ["e: ret / global f:function ($-e) / nop / f: nop", 2],
    ["e: nop / .n equ 3 / global f:data (.n) / g: nop / .n equ 4 / f equ 5 / h: nop / .n equ 6", 4],
    ["extern f:data 7 / dd f", 7],
  ])("%s", (source, size) => expect(symbol(source, "f").size).toBe(size));

  it("but an error in it is at the declaration", () => {
    const { diagnostics } = rejects("global f:function (1/0)\nf: ret\n", "division-by-zero");
    expect(diagnostics[0].at).toBe(rejects("db (1/0)\n", "division-by-zero").diagnostics[0].at);
  });
});

it("`common` takes attributes after its alignment", () => {
  expect(symbol("common c 4:4 hidden", "c")).toMatchObject({ size: 4, value: 4n, visibility: HIDDEN });
  expect(symbol("common c 4:8 data weak", "c")).toMatchObject({ size: 4, value: 8n, type: OBJECT, binding: 2 });
});

describe("structures", () => {
  const type = "struc s / resb 1 / .a resb 2 / endstruc";
  it.each([
    ["struc s / .a resd 2 / endstruc / x: istruc s / at .a+2, dw 1 / iend", "00 00 01 00 00 00 00 00"],
    [`${type} / x: / .n equ 1 / istruc s / at .a+.n, db 1 / iend`, "00 00 01"],
    [`${type} / %define s.a 2 / istruc s / at .a, db 1 / iend`, "00 00 01"],
    [`${type} / %define s_size 5 / istruc s / iend`, "00 00 00 00 00"],
    [`%define s_size total / ${type} / db total`, "03"],
    ["x: / .n equ 2 / struc s, .n / resb 1 / .a resb 2 / endstruc / db s, s.a, s_size", "02 03 03"],
  ])("%s", (source, bytes) => encodes(source, bytes));
});

describe("alignment", () => {
  it.each([
    ["db 1 / section .data / align 1 / db 2", "01 02"],
    ["db 1 / section .data / alignb 1 / db 2", "01 02"],
    ["db 1 / section .data / sectalign 1 / db 2", "01 02"],
    ["%use smartalign / sectalign off / nop / section .data / align 16 / db 1", `90 ${"00".repeat(15)} 01`],
    ["%use smartalign / sectalign off / nop / section .data / alignb 16 / db 1", "90 00 00 00 01"],
    ["%define nop int3 / db 1 / align 4", "01 cc cc cc"],
    ["%use smartalign / %define nop int3 / alignmode nop / db 1 / align 4", "01 90 90 90"],
    ["%use smartalign / %define k8 p6 / alignmode k8 / db 1 / align 4", "01 66 66 90"],
    ["%define resb resw / absolute 1 / alignb 4 / x: / section .text / db x", "07"],
    ["%define resb db / db 1 / alignb 4 / db 2", "01 03 02"],
    ["%use smartalign / %define nop int3 / db 1 / align 16", `01 eb 0d ${"cc".repeat(13)}`],
    ["%macro nop 0 / int3 / %endmacro / db 1 / align 4", "01 90 90 90"],
  ])("%s", (source, bytes) => encodes(source, bytes));
});

describe("padding is not code", () => {
  it.each(["align 4, nop", "times 3 nop", "times 8-($-$$) int3", "%define nop int3 / align 4"])("%s", (padding) =>
    expect(messages(assemble(`section .data / db 1 / ${padding}`))).toEqual([]),
  );
  it("but what follows it is", () => warns("section .data / times 3 nop / ret", "code-in-data"));
});

describe("of two registers, the base is the one that NASM takes", () => {
  it.each([
    ["mov [ebp+(b-a)+eax], dl / a: dd 0 / b:", "88 54 28 04 00000000"],
    ["mov [ebp+(b-a)+eax], dl / a: / b:", "88 54 05 00"],
    ["mov [ebp+eax+(b>a)], dl / a: nop / b:", "88 54 28 01 90"],
    ["mov [ecx+ebp-ecx+eax], dl", "88 14 28"],
  ])("%s", (source, bytes) => encodes(source, bytes, { bits: 32 }));
});

describe("under -g, a local label before data is an object the size of one item", () => {
  it.each([
    ["x: dd 41", OBJECT, 4],
    ['x: db "hello"', OBJECT, 1],
    ["x: / times 4 dw 1", OBJECT, 2],
    ["section .bss / x: resq 3", OBJECT, 8],
    ["x: / y: dd 1", NO_TYPE, 0],
    ["x: dd 1 / global x", NO_TYPE, 0],
  ])("%s", (source, type, size) =>
    expect(symbol(`section .data / ${source}`, "x", { debug: true, symbolSizes: false })).toMatchObject({ type, size }),
  );
  it("but a label before code is not, although it is in NASM", () =>
    expect(symbol("x: ret / dd 1", "x", { debug: true }).type).toBe(NO_TYPE));
});

it.each([
  ["%define nop / db 1 / align 4 / db 2", "01 02"],
  ["%define nop times 2 db 0 / db 1 / align 4", "01 00 00"],
  ["align 4, times 2 db 1", "01 01"],
])("warns of a filler that does not align: %s", (source, bytes) => {
  expect(hex(warns(source, "wide-filler", { format: "bin" }).bytes ?? [])).toBe(bytes);
});

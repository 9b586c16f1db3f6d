import { describe, expect, it } from "vitest";
import { opensWithIntelSyntax } from "../../src/gnu/detect.js";
import * as support from "../support/assemble.js";
import { readElf } from "../support/elf.js";
import { bytesOf } from "../support/text.js";
import { gas, has } from "../support/tools.js";
import { encodes, intel, likeGas, ours, readelf, rejects } from "./support.js";

describe.skipIf(!has("as"))("as GNU as reads them", () => {
  it.each([
    // Lexing
    ".byte 1 # comment; .byte 2\n/ comment\n// comment\n.byte /* here */ 3 /* and\nhere */\n/* a */ .byte 5;;",
    `.byte '#', ';', '"', '\\n', '\\\\', 'a, ' ', '\\''; .ascii "#;/*", "\\"\\\\\\b\\f\\n\\r\\t\\0\\101\\x41z", "é"`,
    `.globl "a b", é, a$b; "a b": é: a$b: .long "a b"; call "a b"; a: b : .BYTE 1`,
    "1: .long 1b, 1f; 1: 10: .long 1b, 10b; 0: .long 0b, 0f; 0:",
    // Expressions
    ".quad 10, 0x1F, 0XaB, 0b101, 017, 0, 10UL, 0xffffffffffffffff, 18446744073709551615, -9223372036854775808",
    ".quad 1+2*3, 1+3&2, 1<<2+1, 6|1*2, 1|2&4, 7^1, 5!1, -7/2, -7%2, -8>>1, ~5, !5, !0, +3, - -3, [1+2]*3",
    ".quad 1==1, 1!=1, 1<>2, 1<2, -1>1, 2>=2, 2<=1, 1+1==2, 2&&3, 0||4, 1||0&&0",
    ".quad 1 shl 2 + 1, 2+3 and 1, 1 lt 2, not 1, 7 mod 4, 6 xor 3, 4 or 1, 8 shr 1, 1 eq 1, dword, 4*qword",
    ".data; a: .long b-a, (b-a)/2, -(b-a), b-., x-., x+4, a, ., (b-a)>4; .quad x-.; b: .short b-a",
    // Data
    ".byte 1, -1, 255; .short 1; .value 2; .word 3; .hword 4; .2byte 5; .int 6; .4byte 7; .8byte 8; .dc.a 9; .byte",
    ".octa 1, -1, 0xffffffffffffffff, 0x0102030405060708090a0b0c0d0e0f10, -0x10000000000000000",
    '.string "a", "b"; .asciz "c"; .ascii "d" "e"; .string16 "fg"; .string32 "h"; .string ""',
    ".float 1.5, -0.0, 1e10, .5, 3, 0f1.25, inf, -inf, nan; .double 0.1, 0d-2.5e-310, nan; .tfloat 0.1; .hfloat 1.5; .bfloat16 2",
    ".uleb128 0, 127, 128, 0xffffffff, 0xffffffffffffffff; .sleb128 0, 63, 64, -64, -65, 0x7fffffff, -0x80000001, 0xffffffffffffffff, -9223372036854775808",
    "a: jz b; .zero 126; b: .data; .uleb128 b-a, b-a-1, n; .sleb128 a-b, b-a; n = 300",
    ".data; .uleb128 b-a; a: .zero 125; .byte 1; .balign 4; b:",
    // Space
    ".data; .zero 3; .zero 2, 255; .skip 2, 1; .space 1; .fill 2; .fill 2, 2, 0x102; .fill 1, 8, 5; .fill 2, 3, 7; .fill 0",
    "a: jmp b; .fill 16-(.-a), 1, 0xcc; b: .org 32, 1; . = . + 3; .org a+40; .skip n; n = 2",
    ".data; .byte 1; .align 4; .byte 2; .balign 8, 0xee; .byte 3; .p2align 4,,3; .byte 4; .balignw 8, 0x1234; .p2alignl 4, 5; .align 0",
    "nop; .p2align 3, 0x90; nop; .p2align 3, 0xcc; nop; .p2align 3, 0; nop; .balign 256; .nops 13; .nops 9, 4; .nop; .nop 3",
    ".bss; .zero 3; .align 8; .globl a; a: .skip 5; .long 0",
    ".struct 4; a: .skip 4; b: .align 8; c: .text; mov eax, [rdi+b]; .byte a, c",
    // Symbols
    ".globl a, b, u; .weak w, v, unused; .hidden b, h; .protected a; .internal i; a: b: w: .long v, h, i; .extern e",
    '.globl a, b, c, d, e; .type a, @function; .type b, %object; .type c, "function"; .type d STT_FUNC; .type u, @function; a: b: c: d: nop; .size a, .-a; .size b, 4',
    ".data; .weak a; .type a, @gnu_unique_object; a: .long a",
    ".comm a, 3; .comm b, 100; .comm c, 8, 32; .comm c, 8, 32; .long a, b",
    ".local a; .comm a, 3, 2; .lcomm b, 9; .lcomm c, 2; .bss; .zero 5; .text; .long a, b, c",
    ".long n; n = 1; .long n; .set n, n+1; .long n; .equ n, 7; .globl n; .equiv m, n; .long m; .set n, 8",
    "a: nop; p = a; .long p; p = .; .long p; p: .long p",
    ".eqv twice, n*2; n = 1; .byte twice; n = 2; .byte twice; at == .; .long at, at",
    ".globl a, f; .type f, @function; f: .set a, f; jmp a; call a; .size f, .-f; .set .LT, f; jmp .LT; .weak w; .set w, f; jmp w",
    ".set x, ext+4; .long x; call x; .set y, z; .long y; .set z, 5",
    ".set counter, rcx; p = rdi; .equ s, fs; mov counter, s:[p+counter*2]",
    ".weakref a, x; .weakref b, y; .weakref c, z; call a; call b; call y",
    ".globl f, g, h; f: g: h: .symver f, n@V1; .symver g, n@@V2; .symver h, o@@@V2; .symver x, x@V3; call x",
    // Sections
    '.irp s, .text.a, .data.a, .rodata.a, .tdata, .init, .init_array, .fini_array.1, .note.a, .ldata, other, a-b; .section \\s; .byte 0; .endr; .section .tbss; .zero 1; .section .bss.a; .zero 1; .section .note.GNU-stack, "", @progbits',
    '.section a, "aw", @nobits; .zero 1; .section "b c", "ax"; nop; .section c, "a", %note; .byte 1; .section d, "aRe"; .byte 1; .section .text.z, "a"; nop; .section .rodata.w, "aw"; .byte 1',
    '.section .rodata.str1.1, "aMS", @progbits, 1; .string "a"; .LC0: .string "bc"; .text; lea rax, .LC0[rip]; .long .LC0, .LC0+1',
    '.section .tbss, "awT", @nobits; .globl t; .type t, @object; t: l: .zero 4; .text; mov eax, fs:l@tpoff; .long l@dtpoff',
    ".byte 1; .pushsection .data; .byte 2; .section .rodata; .byte 3; .previous; .byte 4; .popsection; .byte 5; .data; .previous; .byte 6; .text 0",
    ".long .data+4, later; .section later; .byte 1",
    // Macros
    ".macro m a, b=2, c:req; .byte \\a+0, \\b, \\c; .endm; m 1,,3; M 1 2 3; m c=5, a=6; m ,,7; m 1 + 1, 2 -3; m (1 + 2), 4 5",
    '.macro m op, rest:vararg; \\op \\rest; .endm; m mov, eax, dword ptr [rax + 4]; m nop; .macro q a; inc \\a; .endm; q "dword ptr [rax]"',
    '.macro m n; .globl l\\n\\()x; l\\n\\()x: .L\\@: jmp .L\\@; .ascii "\\n"; .endm; m a; m b; .purgem m; .macro m; .byte \\@; .endm; m',
    ".macro sum n; .if \\n == 0; .exitm; .endif; .byte \\n; sum \\n-1; .endm; sum 3",
    ".macro outer n\n.macro inner\\n\n.byte \\n\n.endm\n.endm\nouter 1\nouter 2\nx: inner2\ninner1",
    "i = 0; .rept 3; .rept 2; .byte i; i = i + 1; .endr; 1: jmp 1b; .endr; .rept 0; bad; .endr",
    '.irp r, rax, rbx rcx; push \\r; .endr; .irpc c, 123; .byte \\c; .endr; .irp x; .byte 9\\x; .endr; .irp s, "1, 2"; .byte \\s; .endr',
    // Conditions
    ".if 0; .byte 1; .if 1; bad; .else; bad; .endif; .elseif 1; .byte 2; .elseif 1; .byte 3; .else; .byte 4; .endif",
    ".irp t, eq, ne, gt, ge, lt, le; .irp v, -1, 0, 1; .if\\t \\v; .byte 1; .else; .byte 0; .endif; .endr; .endr",
    "a: .irp s, a, b; .ifdef \\s; .byte 1; .endif; .ifndef \\s; .byte 2; .endif; .endr; b: .if b - a == 2; .byte 3; .endif",
    '.ifb; .byte 1; .endif; .ifnb x; .byte 2; .endif; .ifc a b, a b; .byte 3; .endif; .ifnc a,A; .byte 4; .endif; .ifeqs "a", "a"; .byte 5; .endif',
    "len = b - a; a: .byte 1, 2; b: .if len == 2; add eax, len; .endif",
    ".byte 1\n.end\nbad",
  ])("%s", (source) => likeGas(source));

  it("makes the same groups", () => {
    const source =
      intel(`.section .text.f, "axG", @progbits, f, comdat; .weak f; f: ret; .section .rodata, "a?"; .byte 1
      .section .text.f, "axG", @progbits, g, comdat; nop; .section .data.x, "awG", @progbits, plain; .byte 1
      .section .text.f, "axG", @progbits, f, comdat; nop; .section x, "a", @progbits, unique, 1; .byte 1
      .section x, "a", @progbits, unique, 2; .byte 1, 2\n`);
    const groups = (object: Uint8Array) => readelf(object, "-g").replace(/\[ *\d+\]|^.*\.rela.*\n/gm, "");
    const sizes = (object: Uint8Array) =>
      readElf(object)
        .sections.filter(({ type }) => type === 1)
        .map(({ name, size }) => `${name} ${size}`)
        .sort();
    expect(groups(ours(source))).toBe(groups(gas(source)));
    expect(sizes(ours(source))).toEqual(sizes(gas(source)));
  });
});

it("reads other files", () => {
  const files = { "a.inc": ".macro m\n.byte 7\n.endm", "a.bin": Uint8Array.of(1, 2, 3, 4) };
  encodes('.include "a.inc"; m; .incbin "a.bin"; .incbin "a.bin", 1, 2', "07 01020304 0203", { files });
});

it("takes symbols from the command line", () =>
  encodes(".byte N", "03", { prelude: [{ kind: "define", name: "N", value: "3" }] }));

it("reads a file as people save it", () => {
  support.encodes("\ufeff.intel_syntax noprefix\r\n\u00a0mov\u00a0eax,\u00a01\r\nà:\fret", "b801000000 c3");
});

describe("the choice of dialect", () => {
  it.each([
    [".intel_syntax noprefix", true],
    ['# 1 "a.S"\n/* one\ntwo */\n\t.file "a.c"\n.text\n.INTEL_SYNTAX noprefix', true],
    [".text; .intel_syntax noprefix", true],
    ["; .intel_syntax\nret", false],
    [".loop: ret\n.intel_syntax", false],
    ["", false],
  ])("%j", (text, isGnu) => expect(opensWithIntelSyntax(bytesOf(text))).toBe(isGnu));

  it("needs no directive for what cannot be AT&T's", () =>
    support.encodes("mov eax, 1", "b801000000", { syntax: "gnu" }));

  it.each([
    "movl $1, %eax / movl $2, %ebx",
    "push %rbp",
    "push $x",
    "jmp *x",
    "mov 8(%rsp), %rax",
    ".att_syntax / ret",
  ])("refuses %s once", (source) =>
    expect(support.rejects(source, "gnu-att-syntax", { name: "a.s" }).diagnostics[0].help).toContain(
      "write it in Intel syntax",
    ),
  );

  it("lets `.att_syntax` pass where no instruction follows", () => encodes("ret / .att_syntax / .byte 1", "c3 01"));
});

it.each([
  [".byte 10h", "gnu-bad-number"],
  [".byte 09", "gnu-bad-number"],
  [".long 1.5", "gnu-bad-number"],
  [".quad 0x10000000000000000", "gnu-bad-number"],
  [".float 1e50", "gnu-bad-number"],
  [".byte 256", "data-overflow"],
  ['.byte "a"', "gnu-bad-argument"],
  [".byte 1,,2", "gnu-syntax"],
  [".quad 1 << 64", "gnu-bad-argument"],
  [".fill 1, 8, 0x100000000", "gnu-bad-argument"],
  [".align 3", "gnu-bad-argument"],
  [".zero 9 / .org 4", "negative-count"],
  ["a: nop / a:", "redefined-symbol"],
  ["a: nop / a = 1", "redefined-symbol"],
  [".equiv a, 1 / .equiv a, 1", "redefined-symbol"],
  ["a = b / b = a / .long a", "circular-definition"],
  [".eqv a, a+1 / .long a", "circular-definition"],
  ["jmp 1f", "gnu-undefined-label"],
  ["jmp 1b", "gnu-undefined-label"],
  [".uleb128 ext", "address-not-number"],
  [".long x@PLT@GOT", "gnu-syntax"],
  [".long x@ntpoff", "gnu-bad-suffix"],
  [".if later / bad / .else / bad / .endif / later = 1", "gnu-not-constant"],
  [".if 1 + / nop / .else / nop / .endif", "gnu-syntax"],
  [".rept (2 / nop / .endr", "gnu-syntax"],
  [".rept 2 / .endr nop", "gnu-syntax"],
  [".long 5[1]*3", "gnu-syntax"],
  ["push offset", "gnu-syntax"],
  [".rept 2 / nop", "gnu-unclosed"],
  [".macro m / .if 1 / .endm / m", "gnu-unclosed"],
  ["nop /* no end", "gnu-unclosed"],
  [".if 1 / .else / .else / .endif", "gnu-unmatched"],
  [".text 1", "gnu-unsupported"],
  [".altmacro", "gnu-unsupported"],
  [".macro m / m / .endm / m", "gnu-limit"],
  [".macro m a / m \\a\\a / .endm / m x", "gnu-limit"],
  [".rept 10000 / .rept 10000 / .rept 10000 / nop / .endr / .endr / .endr", "gnu-limit"],
  [".rept 1000000000 / .endr", "gnu-limit"],
  [`.long ${"(".repeat(5000)}1`, "expression-too-deep"],
  [`.long ${"1+".repeat(50_000)}1`, "expression-too-deep"],
  [".zero 0x7fffffffff", "output-limit"],
] as const)("refuses %.40s", (source, code) => void rejects(source, code, { limits: { output: 1 << 20 } }));

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { locate } from "../../src/source/locate.js";
import * as support from "../support/assemble.js";
import { describeRelocation, essence, readElf } from "../support/elf.js";
import { hex, lines } from "../support/text.js";
import { bin, gas, has, scratch, succeed } from "../support/tools.js";
import { encodes, type Format, intel, likeGas, ours, rejects, warns } from "./support.js";

const relocationTypes = (object: Uint8Array) =>
  readElf(object)
    .section(".text")
    .relocations.map(({ type }) => type);

describe.skipIf(!has("as"))("the object is that of GNU as", () => {
  it.each<[string, Format?]>([
    [
      "mov eax, [rip+t@gottpoff] / add eax, [rip+t@gottpoff] / lea eax, [rip+t@tlsdesc] / mov r8d, [rip+t@gottpoff]",
      "elfx32",
    ],
    ["lea eax, [f] / lea ax, [f] / lea eax, [rbx+f] / lea rax, [f] / lea eax, [f+rbx*4] / lea rax, [ebx+f]"],
    ["rex64 call [rip+f@GOTPCREL] / data16 rex64 call [rip+f@GOTPCREL] / {rex} mov eax, [rip+f@GOTPCREL]"],
    [".type g,@gnu_indirect_function / g: ret / .globl h / .type h,@function / .set h,g / call h"],
    [".globl h / .type g,@gnu_indirect_function / g: ret / h = g / .type h,@function"],
    [".data / .globl h, i / .type s,@object / s: .quad 0,0 / .size s,16 / .set h,s+8 / .equiv i,s"],
    [".data / .globl h, i, j / .set i,h / .set h,s / .set j,s+8 / .type s,@object / s: .quad 0,0 / .size s,16"],
    [".type i,@gnu_indirect_function / i: ret / x: .long i-., i-x / .quad i+4-. / .size i,.-i"],
    [".long i-. / i: ret / .type i,@gnu_indirect_function"],
    [
      '.section .a,"aM",@progbits,8 / .long 1 / .section .b,"aMS",@progbits,4 / .byte 1 / .section .c,"axM",@progbits,12 / nop',
    ],
    [".lcomm c,8 / .set h,c+4 / .globl h / .set i,d / .lcomm d,2 / .local e / .comm e,16,8 / .set j,e+1"],
    [".data / .type u,@gnu_unique_object / u: .quad u, u+4 / .text / lea rax,[rip+u] / mov rax,[rip+u@GOTPCREL]"],
    [".data / .type u,@gnu_unique_object / .globl u / u: .quad u / .weak v / .type v,@gnu_unique_object / v: .quad v"],
    [".type f,@gnu_indirect_function / f: ret / .weakref w,f / call w / .quad w"],
    [".globl f / f: ret / .weakref w,f / call w / jmp w / lea rax,[rip+w] / .quad w+1 / call w@PLT"],
    ["call w / jmp w / .weakref w,f / .weak f / f: ret"],
    [".weakref w,f / .weakref v,w / .globl f / f: call v / .weakref x,g / call x / .weakref y,l / l: call y"],
    [".weakref w,c / .comm c,8,8 / .quad w / .weakref v,h / .globl h / .set h,k+1 / k: .quad v"],
    [".type c,@tls_object / .comm c,8,8 / .tls_common d,4,4"],
    ['.section .a,"a" / .byte 1 / .section .a,"aR" / .byte 2 / .section .a,"a" / .byte 3'],
    [".largecomm a,100000,32 / .local b / .largecomm b,100,32"],
    ['.section .a,"a",@0x70000001 / .byte 1 / .section .b,"0x3",@1 / .byte 1 / .section .c,"a2","8" / .zero 1'],
    [".ds.b 4 / .ds 1,2 / .ds.l 1,5 / .ds.d 1,-1 / .ds.x 1,3 / .dc 7"],
    [".dcb.l 2,1 / .dcb.b 2,3 / .dcb 1,4 / .dcb.s 1+1,1.5 / .dcb.d 1,2.5 / .dcb.x 1,1.0 / .dcb.l 2,f"],
    [".globl h / h: ret / .symver h,h@@V4,remove / call h"],
    [".globl h / h: ret / .symver h,h@V3 / .symver h,h@@V4,remove"],
    [".globl h, i / h: ret / .symver h,h@V4,local / i: ret / .symver i,i@V4,hidden"],
    [".cfi_startproc / .cfi_offset st(1),-16 / .cfi_register %st(2), st / .cfi_endproc"],
    ["inb al, 0x60 / inw ax, dx / outb dx, al / outd dx, eax / inb 0x60 / outw dx"],
    ["idiv rax, rdi / div al, bl / div eax, [rbx] / idivq rax, [rbx]"],
    ["movslq rax, eax / movsl rax, [rax] / movsbw ax, al / movsb eax, [rax] / movzwq rax, ax / movzb eax, al / movsb"],
    ["cvtsi2sdq xmm0, [rax] / cvttsd2siq rax, xmm0 / crc32b eax, [rax] / fildq [rax] / fldt [rax]"],
    ["bswapq rax / shldd eax, ebx, 1 / cmovzq rax, rbx / setzb al / popcntq rax, rbx / movabsq rax, 1"],
    [
      ".code16gcc / push 1 / push ax / pop ds / call f / call [bx] / call far ptr [bx] / push [bx] / ret / ret 4 / retw",
      "elf32",
    ],
    [".code16gcc / enter 4, 0 / leave / pushf / popa / retf / lcall 1, 2 / jmp f / .code16 / ret", "elf32"],
    ["mov eax, DWORD PTR r20[rip] / mov eax, [rip+r21+4] / mov eax, tr3[rip] / mov edi, OFFSET FLAT:r17"],
    ["call r16 / mov rax, r17 / call r18 / call r18@PLT / call r19d / jz r22 / r16: ret / .globl r17"],
    [
      ".data / .quad r17, r18d+1, tr3 / .set r23, 5 / .text / mov eax, r23 / mov eax, [4*rax+r17] / mov eax, [rbx+4*rcx+r20]",
    ],
    ["mov eax, DWORD PTR r8 / call r9 / mov eax, r10[ebx] / mov eax, xmm9 / .comm xmm9, 4", "elf32"],
  ])("%s", (source, format) => likeGas(source, format));

  it.each([
    'f: ret / .section p,"awo",@progbits,f / .quad f / .section p,"awo",@progbits,g / .quad 1 / .section t,"ax" / g: ret',
    'nop / .section p,"aMoG",@progbits,8,.text,group,comdat / .quad 1 / .section q,"ao",@progbits,0 / .byte 1',
  ])("links sections: %s", (source) => {
    const links = (object: Uint8Array) => {
      const { sections } = readElf(object);
      return sections
        .filter(({ flags }) => flags & 0x80)
        .map(({ name, size, link }) => [name, size, sections[link].name]);
    };
    expect(links(ours(intel(source)))).toEqual(links(gas(intel(source))));
    expect(links(ours(intel(source)))).toHaveLength(2);
  });
});

// The types are those of llvm-mc-22.
it.each([
  ["mov r16, [rip+f@GOTPCREL]", 43],
  ["{rex2} call [rip+f@GOTPCREL]", 43],
  ["mov r16, [rip+t@GOTTPOFF]", 44],
  ["lea r16, [rip+t@TLSDESC]", 45],
  ["add r16, r17, [rip+t@GOTTPOFF]", 50],
  ["{nf} add rax, [rip+f@GOTPCREL]", 9],
  ["imul r16, [rip+f@GOTPCREL]", 9],
])("%s has relocation %d", (source, type) => {
  const { bytes } = support.assemble(intel(source), { name: "test.s", format: "elf64" });
  expect(relocationTypes(bytes as Uint8Array)).toEqual([type]);
});

describe("in NASM's syntax", () => {
  const object = (line: string, format: Format) =>
    support.assemble(lines(`extern t / ${line}`), { format }).bytes as Uint8Array;

  it("a thread-local offset after REX2 has the type of llvm-mc-22", () => {
    expect(relocationTypes(object("mov r16, [rel t wrt ..gottpoff]", "elf64"))).toEqual([44]);
  });

  it("a thread-local offset in x32 has the prefix of GNU as", () => {
    const text = readElf(object("mov eax, [rel t wrt ..gottpoff]", "elfx32")).section(".text");
    expect([hex(text.bytes), text.relocations.map(describeRelocation)]).toEqual(["40 8b 05 00 00 00 00", ["3 22 t-4"]]);
  });
});

// The bytes are those of llvm-mc-19.
it.each([
  ["vpgatherdd ymm2, ymmword ptr [rsi+4*ymm0], ymm1", "c4 e2 75 90 14 86"],
  ["vpgatherqd xmm2, qword ptr [rsi+4*xmm0], xmm1", "c4 e2 71 91 14 86"],
  ["vpgatherdq ymm2, ymmword ptr [rsi+4*xmm0], ymm1", "c4 e2 f5 90 14 86"],
  ["vpscatterdd zmmword ptr [rsi+4*zmm0]{k1}, zmm1", "62 f2 7d 49 a0 0c 86"],
])("%s", (source, bytes) => encodes(source, bytes));

// GNU as gives the first a 16-bit immediate, and makes the others far. The bytes are those of llvm-mc-19.
it("gives compiled code its meaning after `.code16gcc`", () => {
  const source = ".code16gcc / push offset f / call dword ptr [eax] / jmp dword ptr [eax]";
  const { bytes } = readElf(ours(intel(source), "elf32")).section(".text");
  expect(hex(bytes)).toBe("66 68 00 00 00 00 67 66 ff 10 67 66 ff 20");
});

it("follows line markers, and returns to the file's own lines at one with no name", () => {
  const source = '# 40 "a.c" 1 / mov eax / # 0 "" 2 / mov ebx';
  const { diagnostics, sources } = support.assemble(intel(source), { name: "test.s" });
  const places = diagnostics.map(({ at }) => locate(sources, at)).map((place) => `${place?.name}:${place?.line}`);
  expect(places).toEqual(["a.c:40", "test.s:5"]);
});

it("keeps `.eh_frame` for a procedure that came before `.cfi_sections`", () => {
  const { sections } = readElf(ours(intel(".cfi_startproc / nop / .cfi_endproc / .cfi_sections .debug_frame")));
  expect(sections.map(({ name }) => name)).toEqual(expect.arrayContaining([".eh_frame", ".debug_frame"]));
});

it.each([
  ["and rax, 0xffffffff", "immediate-overflow"],
  ["push 0xdeadbeef", "immediate-overflow"],
  ["shl eax, 256", "immediate-overflow"],
  ["ret 65536", "immediate-overflow"],
  ["mov rax, [rbx+0x80000000]", "displacement-overflow"],
  ["mov eax, [rip+0x80000000]", "displacement-overflow"],
  ["and rax, offset x / x = 0xffffffff", "data-overflow"],
  ["lock mov eax, ebx", "invalid-lock"],
  ["cvtsi2sd xmm0, [rax]", "gnu-bad-operand"],
  ["vcvtusi2ss xmm0, xmm0, [rax]", "gnu-bad-operand"],
  ["movsx ax, [rax]", "gnu-bad-operand"],
  ["movzwq eax, ax", "gnu-bad-operand"],
  ["inb ax, dx", "gnu-bad-operand"],
  ["div rbx, rdi", "gnu-bad-operand"],
  ['.section p,"ao",@progbits,nowhere', "gnu-bad-argument"],
  [".type i,@gnu_indirect_function / i: ret / x: .data / .long i-x", "no-relocation"],
] as const)("refuses %s, as GNU as does", (source, code) => void rejects(source, code, { strict: false }));

it.each([
  ["mov al, 256", "immediate-overflow"],
  ["out 256, al", "immediate-overflow"],
  ["mov eax, [ebx+0x100000000]", "displacement-overflow"],
] as const)("only warns of %s, as GNU as does", (source, code) => void warns(source, code, { strict: false }));

it.skipIf(!has("as"))("leaves jumps to global symbols to the linker under -mshared", () => {
  const text = intel(".globl f, h / .hidden h / f: jmp f / jz f / h: jmp h / l: jmp l");
  const cwd = scratch({ "a.s": text });
  succeed(bin("jas-as"), ["-mshared", "a.s"], { cwd });
  expect(essence(readFileSync(join(cwd, "a.out")))).toEqual(essence(gas(text, ["-mshared"])));
});

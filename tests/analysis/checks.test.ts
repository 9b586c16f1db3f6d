import { describe, expect, test } from "vitest";
import { MOST_CHECKED_BYTES, MOST_CHECKED_ITEMS } from "../../src/driver/function-analysis.js";
import { assemble as check } from "../../src/library/index.js";
import { NASM_DEFAULTS } from "../../src/settings/settings.js";
import { assemble } from "../support/assemble.js";
import { warningsOf } from "./support.js";

const win64 = { format: "win64" };

/** `body` is that of the exported `f`. `code` is the one warning that it must get, or "" for none. */
function gives(code, body, options = {}) {
  test(`${code || "nothing"}: ${body}`, () => {
    const source = `default rel / extern g, puts, exit / global f / f: / ${body}`;
    expect(warningsOf(source, options)).toEqual(code === "" ? [] : [code]);
  });
}
const passes = (body, options = {}) => gives("", body, options);

describe("calls", () => {
  gives("misaligned-call", "call g / ret");
  gives("misaligned-call", "sub rsp, 16 / call [g wrt ..got] / add rsp, 16 / ret");
  gives("misaligned-call", "push rbp / mov rbp, rsp / and rsp, -32 / push rax / call g / leave / ret");
  gives("misaligned-call", "push rax / call h / pop rax / ret / h: call g / ret");
  gives("misaligned-call", "call h / ret / h: jmp g");
  passes("push rax / call g / pop rcx / ret");
  passes("call h / ret / h: call g / ret");
  passes("call h / ret / h: ret");
  passes("call rdi / ret");
  passes("jmp g");
  passes("push rbp / mov rbp, rsp / sub rsp, rdi / push rax / call g / leave / ret");
  passes("extern other.main / call other.main / ret");

  gives("missing-shadow-space", "sub rsp, 8 / call g / add rsp, 8 / ret", win64);
  gives("missing-shadow-space", "push rbx / sub rsp, 16 / call g / add rsp, 16 / pop rbx / ret", win64);
  gives("missing-shadow-space", "extern __imp_h / push rax / call [__imp_h] / pop rax / ret", win64);
  passes("sub rsp, 40 / call g / add rsp, 40 / ret", win64);
  passes("extern __chkstk / mov eax, 8200 / call __chkstk / sub rsp, rax / call g / add rsp, 8200 / ret", win64);
});

describe("callee-saved registers", () => {
  gives("register-not-restored", "mov ebx, edi / ret");
  gives("register-not-restored", "cpuid / ret");
  passes("ret / global k:function internal / k: xor ebx, ebx / ret");
  gives("register-not-restored", "ret / global k:function hidden / k: xor ebx, ebx / ret");
  gives(
    "register-not-restored",
    "ret / global k:function internal / k: push rbp / .a: dec ebx / jnz .a / pop rbp / ret",
  );
  gives("register-not-restored", "mov bl, 1 / jmp g");
  gives("register-not-restored", "call h / ret / h: xor r12d, r12d / ret");
  gives("register-not-restored", "push rbx / mov ebx, 1 / mov dword [rsp+4], 0 / pop rbx / ret");
  gives("register-not-restored", "push rbx / mov ebx, 1 / pop rcx / ret");
  gives("register-not-restored", "test edi, edi / jz .a / mov r15d, 1 / .a: ret");
  gives(
    "register-not-restored",
    "lea rax, [t] / jmp [rax+rdi*8] / .a: ret / .b: mov ebp, 1 / ret / section .data / t: dq f.a, f.b",
  );
  gives("register-not-restored", "rep stosb / ret", win64);
  gives("register-not-restored", "vzeroall / ret", win64);
  gives("register-not-restored", "movq [rsp+8], xmm6 / pxor xmm6, xmm6 / movq xmm6, [rsp+8] / ret", win64);
  gives("wrong-pop-order", "push rbx / push r12 / push r13 / pop r12 / pop r13 / pop rbx / ret");
  passes("rep stosb / pxor xmm6, xmm6 / ret");
  passes("mov r8, rbx / cpuid / mov rbx, r8 / ret");
  passes("xchg rbx, rdi / cpuid / xchg rbx, rdi / ret");
  passes("movq xmm0, rbx / cpuid / movq rbx, xmm0 / ret");
  passes("pinsrq xmm0, rbx, 1 / cpuid / pextrq rbx, xmm0, 1 / ret");
  passes("mov [rsp-8], rbx / cpuid / mov rbx, [rsp-8] / ret");
  passes("mov [rdi], rbx / cpuid / mov rbx, [rdi] / ret");
  passes("add rbx, 8 / inc rbx / sub rbx, 9 / ret");
  passes("enter 16, 0 / leave / ret");
  passes("cpu +apx / push rax / push2 rbx, r12 / cpuid / xor r12d, r12d / pop2 r12, rbx / pop rax / ret");
  passes("push rbx / call h / pop rbx / ret / h: cpuid / ret");
  passes("test edi, edi / jz .a / mov [rsp-8], rbx / cpuid / .a: test edi, edi / jz .b / mov rbx, [rsp-8] / .b: ret");
  passes("call h / movaps xmm6, [rsp+8] / ret / h: movaps [rsp+16], xmm6 / pxor xmm6, xmm6 / ret", win64);

  // An exported function that its callers here treat as having its own convention.
  passes("push rbx / call h / pop rbx / ret / global h / h: cpuid / ret");
  gives(
    "register-not-restored",
    "push rbx / mov ebx, edi / call h / mov eax, ebx / pop rbx / ret / global h / h: cpuid / ret",
  );
});

describe("the stack", () => {
  gives("unbalanced-stack", "push rbp / ret");
  gives("unbalanced-stack", "pop rax / ret");
  gives("unbalanced-stack", "sub rsp, 24 / add rsp, 16 / ret");
  gives("unbalanced-stack", "push rax / jmp g");
  gives("unbalanced-stack", "push rbx / test edi, edi / jz .a / pop rbx / ret / .a: ret");
  gives("unbalanced-stack", "call h / ret / h: push rbx / nop / ret");
  gives("unbalanced-stack", "sub rsp, n / add rsp, 8 / ret / n equ 24");
  gives("uneven-stack", "test edi, edi / jz .a / push rax / .a: ret");
  gives("uneven-stack", ".a: push rax / dec edi / jnz .a / nop / ret");
  gives("uneven-stack", "test edi, edi / jz .b / .a: push rax / dec edi / jnz .a / .b: ret");
  gives("unbalanced-stack", "call h / ret / h: push r12 / pop r12 / pop rbx / ret");
  passes("call h / ud2 / h: pop rax / ret");
  passes("push rdi / ret");
  passes("pop rax / jmp rax");
  passes("call .a / .a: pop rax / ret");
  passes("times 3 push rax / add rsp, 24 / ret");
  passes("mov rax, rsp / and rsp, -64 / sub rsp, 64 / mov [rsp+8], rax / xor eax, eax / mov rsp, [rsp+8] / ret");
  passes("push rbp / mov rbp, rsp / .a: push rax / dec edi / jnz .a / leave / ret");
  passes("mov ecx, 4 / .a: push rax / loop .a / add rsp, 32 / ret");
  passes("mov ecx, edi / .a: push rax / loop .a / mov ecx, edi / .b: pop rax / loop .b / ret");
  passes("test edi, edi / jz .a / push rax / .a: test edi, edi / jz .b / pop rax / .b: ret");
  passes("test edi, edi / jz .a / push rax / .a: test edi, edi / jz .b / pop rax / ret / .b: ret");
  passes("push rax / call h / ret / h: ret 8");
  passes("mov rsp, [rdi] / mov rbx, [rdi+8] / ret");
  // The call may never return, so the code after it need not be its continuation.
  passes("test edi, edi / jz .a / push rax / call g / .a: ret");
  gives("uneven-stack", "test edi, edi / jz .a / push rax / call puts / .a: ret");
  passes("push rbx / jmp h.tail / global h / h: push rbx / cpuid / .tail: pop rbx / ret");
  passes("push rbx / global inner / inner: pop rbx / ret");
});

describe("what a call overwrites", () => {
  gives("read-after-call", "push rax / call g / mov rax, r10 / pop rcx / ret");
  gives("read-after-call", "push rax / mov ecx, 3 / .a: call g / loop .a / pop rcx / ret");
  gives("read-after-call", "push rax / call g / addsd xmm0, xmm2 / pop rcx / ret");
  gives("read-after-call", "call h / mov eax, [rsi] / ret / h: call g / ret");
  gives("read-after-call", "mov eax, 1 / syscall / dec rcx / ret");
  gives("read-after-call", "sub rsp, 40 / call g / mov eax, edx / add rsp, 40 / ret", win64);
  gives("read-after-call", "push rax / .a: cmp eax, esi / je .b / call g / jmp .a / .b: pop rax / ret");
  gives("read-after-call", "push rax / .a: mov al, [rdi] / call g / test eax, eax / jnz .a / pop rax / ret");
  passes("push rax / .a: test eax, eax / jz .b / cmp eax, esi / .b: call g / xor eax, eax / jmp .a");
  passes("push rax / .a: mov ecx, esi / call g / jmp .a");
  passes("sub rsp, 40 / call g / mov eax, esi / add rsp, 40 / ret", win64);
  passes("push rax / call g / add rax, rdx / xor ecx, ecx / push rsi / cvtsi2sd xmm3, ecx / add rsp, 16 / ret");
  passes("call h / mov eax, [rsi] / ret / h: push rsi / push rsi / call g / pop rsi / pop rsi / ret");
  passes("mov ecx, 1 / call h / mov eax, ecx / ret / h: ret");

  gives("red-zone-across-call", "push rax / mov [rsp-24], edi / call g / mov eax, [rsp-24] / pop rcx / ret");
  gives("red-zone-across-call", "mov [rsp-8], rdi / call h / mov rax, [rsp-8] / ret / h: ret");
  gives("red-zone-across-call", "push rax / lea rdi, [rsp-32] / call g / pop rcx / ret");
  passes("mov [rsp-16], rdi / call h / mov rax, [rsp-16] / ret / h: ret");
  passes("mov [rsp-8], rdi / sub rsp, 8 / call g / pop rax / ret");

  gives("direction-flag-set", "std / ret");
  gives("direction-flag-set", "push rax / std / call g / pop rax / ret");
  gives("direction-flag-set", "call h / ret / h: std / ret");
  passes("std / rep movsb / cld / ret");
  passes("pushfq / std / popfq / ret");
});

describe("ends", () => {
  gives("runs-off-end", "xor eax, eax");
  gives("runs-off-end", "test edi, edi / jz .a / ret / .a:");
  gives("runs-off-end", "push rax / call puts");
  gives("runs-off-end", "nop / align 8 / x: dq 0");
  passes("push rax / call g");
  passes("push rax / call exit / x: dq 0");
  passes("xor eax, eax / global h / h: ret");
  passes("db 0xf3, 0xc3");
  passes("ud2");
  gives("register-not-restored", "db 0xf3, 0x0f, 0x1e, 0xfa / cpuid / rep / ret");

  test.each([
    ["xor eax, eax / ret", ["return-from-start"]],
    ["mov eax, 39 / syscall", ["runs-off-end"]],
    ["mov ebx, 1 / mov eax, 60 / syscall", []],
    ["push 60 / pop rax / syscall", []],
    ["mov eax, 0x2000001 / syscall", []],
    ["mov eax, 0x2000004 / syscall", ["runs-off-end"]],
    ["mov eax, 59 / syscall", []],
    ["text: db 'hello' / lea rsi, [rel text] / ud2", ["runs-off-end"]],
    ["db 0x0f, 0x0b", []],
    ["jmp .a / .system: syscall / ret / .a: mov eax, 60 / call .system", []],
    ["push .a / jmp .b / .a: mov eax, 60 / syscall / .b: nop / ret", []],
    ["extern exit / call exit", []],
    ["extern exit / push rax / call exit", ["misaligned-call"]],
    ["mov eax, 1 / int 0x80", ["int80-in-64-bit"]],
    ["mov edi, 3 / int 0x80 / ud2", []],
  ])("_start: %s", (body, codes) => expect(warningsOf(`global _start / _start: / ${body}`)).toEqual(codes));
});

describe("code that is not entered or left as a function is", () => {
  passes("push rax / push rcx / call g / pop rcx / pop rax / add rsp, 8 / iretq");
  passes("sub rsp, 32 / call g / add rsp, 40 / iretq", win64);
  passes("call g / .a: hlt / jmp .a");
  gives("misaligned-call", "sub rsp, 32 / call exit", win64);
  gives("misaligned-call", "ret / global main / main: call exit");
  gives("misaligned-call", "push rax / call h / global h / h: call exit");
  passes("push 0 / push 14 / jmp g");
  passes("pop rax / push rdi / push rax / jmp g");
  passes("lea rax, [.a] / push rax / jmp g / .a: ret");
  // The child of `clone` has a stack of its own.
  passes("mov eax, 56 / syscall / test eax, eax / jnz .a / call g / push r14 / nop / ret / .a: ret");
  passes("nop / prologue: db 0x48, 0x8d, 0x60, 0xe0 / ret");
  gives("runs-off-end", "lea rsi, [text] / text: db 'hello' / ret");
  gives("local-entry-point", "ret / _start: / global h / h: ret");
});

describe("the cause in a message", () => {
  /** The first note of the first warning, with the text of its line. */
  function causeIn(body) {
    const lines = ["global f", "f:", ...body.split(" / ")];
    const [{ notes }] = check(lines.join("\n"), { format: "elf64" }).diagnostics;
    return `${lines[notes[0].line - 1]}: ${notes[0].message}`;
  }

  test.each([
    ["jz .b / .a: / mov ebx, 1 / jnz .a / .b: ret", "mov ebx, 1: `rbx` is changed here"],
    [".a: nop / jz .b / nop / .b: nop / cpuid / jnz .a / ret", "cpuid: `rbx` is changed here"],
    ["jz .b / .a: nop / std / jnz .a / .b: ret", "std: it is set here"],
    ["push rbp / mov rbp, rsp / mov [rbp-4], rdi / leave / ret", "mov [rbp-4], rdi: this overwrites the saved `rbp`"],
    ["mov ebx, 1 / mov [rsp-8], rdi / ret", "mov ebx, 1: `rbx` is changed here"],
  ])("%s", (body, cause) => expect(causeIn(body)).toBe(cause));
});

describe("memory", () => {
  passes("extern mprotect / push rax / call mprotect / mov [f], al / pop rax / ret");
  passes("mov eax, 10 / syscall / mov [f], al / ret");
  gives("store-to-read-only", "mov [f], al / ret");
  gives("store-to-read-only", "add dword [x+4], 1 / ret / section .rodata / x: dd 1, 2");
  passes("cmp dword [x], 1 / lea rax, [x] / ret / section .rodata / x: dd 1");
  gives("access-too-wide", "mov [a], rax / ret / section .data / a: db 5 / b: db 7");
  gives("access-too-wide", "movsd xmm0, [a] / ret / section .data / a: dd 1.0");
  gives("access-too-wide", "mov rax, [a] / ret / section .bss / a: resd 1 / alignb 8 / b: resq 1");
  passes("movzx eax, byte [a] / ret / section .data / a: db 5");
  passes("mov rax, [a] / ret / section .data / a: dd 1 / dd 2");
  passes("mov rax, [a] / ret / section .data / a: dd 1 / .high: dd 2");
  passes("movaps xmm0, [a] / ret / section .rodata / a: dd 1 / b: dd 2, 3, 4");
});

describe("pragmas", () => {
  passes("%pragma jas convention none f / cpuid / ret");
  passes("%pragma jas convention none g / call g / mov eax, ecx / ret");
  passes("%pragma jas noreturn g, puts / push rax / call puts / ret");
  gives("register-not-restored", "%pragma jas convention win64 f / xor esi, esi / ret");
  gives("register-not-restored", "%pragma jas convention sysv64 h / ret / h: cpuid / ret");
  passes("%pragma jas convention sysv64 f / xor esi, esi / ret", win64);
});

describe("GNU's syntax", () => {
  const warningsIn = (body) => warningsOf(`.intel_syntax noprefix / .globl f / .type f, @function / f: / ${body}`);

  test.each([
    ["call g / ret", ["misaligned-call"]],
    ["call [QWORD PTR g@GOTPCREL[rip]] / ret", ["misaligned-call"]],
    ["#pragma jas convention none g / call g@PLT / ret", []],
    ["push rbx / jz 1f / pop rbx / 1: ret", ["uneven-stack"]],
    ["mov eax, DWORD PTR x[rip] / ret / .data / x: .byte 1", ["access-too-wide"]],
    ["nop / .size f, .-f", []],
    [
      "push rbx / jz f.cold / .L1: pop rbx / ret / .section .text.unlikely / .type f.cold, @function / f.cold: cpuid / jmp .L1",
      [],
    ],
  ])("%s", (body, codes) => expect(warningsIn(body)).toEqual(codes));
});

describe("when the checks run", () => {
  const faulty = "global f / f: cpuid / ret";
  const found = ["register-not-restored"];
  const asNasm = { ...NASM_DEFAULTS, format: "elf64" };

  test("by default in jas, and on request in jas-nasm", () => {
    expect(warningsOf(faulty, { warnings: ["-check"] })).toEqual([]);
    expect(warningsOf(faulty, asNasm)).toEqual([]);
    expect(warningsOf(faulty, { ...asNasm, warnings: ["+check"] })).toEqual(found);
    expect(warningsOf("global f / f: cpuid / [warning -check] / ret")).toEqual([]);
  });

  test("only for 64-bit objects", () => {
    expect(warningsOf(faulty, { format: "elf32" })).toEqual([]);
    expect(warningsOf(faulty, { format: "bin", bits: 64 })).toEqual([]);
  });

  test("only their own name makes them errors", () => {
    expect(warningsOf(faulty, { warnings: ["+error"] })).toEqual(found);
    expect(assemble(faulty, { warnings: ["+error=check"] }).ok).toBe(false);
  });

  test.each([`%rep ${MOST_CHECKED_ITEMS} / nop / %endrep`, `;${"x".repeat(MOST_CHECKED_BYTES)}`])(
    "a large source only on request: %#",
    (bulk) => {
      expect(warningsOf(`${faulty} / ${bulk}`)).toEqual([]);
      expect(warningsOf(`${faulty} / ${bulk}`, { warnings: ["+check"] })).toEqual(found);
    },
  );

  test("a chain of calls may be deeper than JavaScript's stack", () => {
    const chain = Array.from({ length: 3000 }, (_, i) => `h${i}: call h${i + 1} / ret`).join(" / ");
    expect(warningsOf(`global f / f: call h0 / cpuid / ret / ${chain} / h3000: ret`)).toEqual(found);
  });
});

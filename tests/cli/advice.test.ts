import { describe, expect, it } from "vitest";
import { defaultInvocation } from "../../src/cli/invocation.js";
import { plainDiagnostics } from "../../src/report/plain-data.js";
import { assemble, type Options } from "../support/assemble.js";

/** Each message as `severity code line`. */
function said(source: string, options: Options = {}): string[] {
  const { diagnostics, sources } = assemble(source, options);
  return plainDiagnostics(diagnostics, sources).map(({ severity, code, line }) => `${severity} ${code} ${line}`);
}

const GNU = ".intel_syntax noprefix";

describe("advice", () => {
  it.each([
    ["jas", "", "warning"],
    ["jas", "error", "warning"],
    ["jas", "all error", "warning"],
    ["jas", "error=all error=other error=number-overflow", "warning"],
    ["jas", "error=value-cut", "error"],
    ["jas", "error=slip", "error"],
    ["jas", "error=slip error", "error"],
    ["jas", "error=slip no-error", "warning"],
    ["jas", "no-slip", undefined],
    ["jas", "-number-overflow", undefined],
    ["jas", "-all +all", "warning"],
    ["jas-nasm", "", undefined],
    ["jas-nasm", "error", undefined],
    ["jas-nasm", "+number-overflow error=number-overflow", undefined],
    ["jas-nasm", "all error", "warning"],
    ["jas-nasm", "error slip", "warning"],
    ["jas-nasm", "error=value-cut", "error"],
  ] as const)("under %s with %j", (command, flags, severity) => {
    const options = { ...defaultInvocation(command).settings, warnings: flags.split(" ").filter(Boolean) };
    expect(said("db -200", options)).toEqual(severity === undefined ? [] : [`${severity} value-cut 1`]);
  });

  it("is not promoted by a bare directive", () => {
    expect(said("[warning +error] / db -200 / [warning +error=slip] / db -200")).toEqual([
      "warning value-cut 2",
      "error value-cut 4",
    ]);
  });

  it("is off under jas-as until it is asked for", () => {
    const { settings } = defaultInvocation("jas-as");
    expect(said(`${GNU} / inc rax, rbx`, { ...settings, warnings: ["+error"] })).toEqual([]);
    expect(said(`${GNU} / inc rax, rbx`, { ...settings, warnings: ["+slip"] })).toEqual(["warning unrequested-apx 2"]);
  });
});

it.each([
  ["push rbx, rsi", "unrequested-apx", [1]],
  ["pop rbx, rsi", "unrequested-apx", [1]],
  ["add eax, ebx, ecx / nop / add eax, ebx, ecx", "unrequested-apx", [1, 3]],
  ["inc rax, rbx / neg eax, ebx / shl eax, ebx, 2 / sete eax", "unrequested-apx", [1, 2, 3, 4]],
  ["mov r16, 1 / mov eax, [r20] / vmovd xmm0, r31d", "unrequested-apx", [1, 2, 3]],
  ["add eax, ebx, later / later equ 1", "unrequested-apx", [1]],
  ["cpu +apx / inc r16 / cpu default / inc r16", "unrequested-apx", [4]],
  [`${GNU} / add eax, ebx, ecx / add eax, ebx, ecx / mov r17, 1`, "unrequested-apx", [2, 3, 4]],
  ["mul eax, ebx / mul eax, ebx / mul rax, 10 / mul ax, [rbx], 3", "mul-is-imul", [1, 2, 3, 4]],
  ["mov al, -200 / mov al, -200 / cmp byte [rax], -129 / add ax, -40000", "value-cut", [1, 2, 3, 4]],
  ["db -200 / dw 1, -40000 / dd -0x80000001 / db 100 - 300", "value-cut", [1, 2, 3, 4]],
  ["low equ -200 / db low / mov eax, -3000000000", "value-cut", [2, 3]],
  ["times 0x100000001 nop / times 1 << 32 nop", "value-cut", [1, 2]],
  ["b: db 1 / mov al, b / mov ax, b / cmp byte [rsi], b", "narrow-address", [2, 3, 4]],
  ["add cl, b + 1 / db b / section .data / b: db 1", "narrow-address", [1, 2]],
  ["extern b / mov al, b", "narrow-address", [2]],
  ["nop / _start: ud2", "local-entry-point", [2]],
  ["main: ret", "local-entry-point", [1]],
  [`${GNU} / _start: ud2`, "local-entry-point", [2]],
])("warns of the slip in %s", (source, code, lines) => {
  expect(said(source)).toEqual(lines.map((line) => `warning ${code} ${line}`));
});

it.each<[string, Options?]>([
  ["cpu +apx / push rbx, rsi / mov r16, 1"],
  ["cpu x86-64-v4 +apx / add eax, ebx, ecx"],
  [`${GNU} / .arch .apx_f / add eax, ebx, ecx`],
  [`${GNU} / {nf} add eax, ebx, ecx`],
  ["add eax, ebx, ecx", { cpu: "apx" }],
  ["{nf} add eax, ebx, ecx / {evex} inc rax, rbx / {rex2} mov r16, 1"],
  ["imul eax, ebx, 3 / mul ebx / shld eax, ebx, 1 / vaddps xmm16, xmm1, xmm2"],
  ["mov al, -128 / db -128, 255, ~0x80 / and al, ~0x80 / mov eax, ~(1 << 31) / mov rax, -200"],
  ["mask equ ~0x80 / db mask / %assign other ~0x80 / and al, other"],
  ["magic equ 0xe85250d6 / sum equ -(magic + 24) / dd sum, -(magic + 24), 0 - (magic + 24)"],
  ["a: nop / times ((a - $) >> 31) + 1 nop"],
  ["mov al, size / mov al, b - a / a: db b - a / b: / size equ 3"],
  ["bits 16 / b: mov ax, b / dw b", { format: "elf32" }],
  ["global _start / _start: call main / ud2 / main: ret"],
  ["_start: ud2", { format: "bin" }],
])("is quiet about %s", (source, options) => expect(said(source, options)).toEqual([]));

it("lets .arch take an extension away, but not name a processor", () => {
  expect(said(`${GNU} / vzeroupper / .arch .noavx / vzeroupper`)).toEqual(["error missing-feature 4"]);
  expect(said(`${GNU} / .arch i386 / .arch`)).toEqual(["error gnu-unsupported 2", "error gnu-unsupported 3"]);
});

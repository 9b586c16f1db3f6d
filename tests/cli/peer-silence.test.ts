import { describe, expect, it } from "vitest";
import { NASM_DEFAULTS } from "../../src/settings/settings.js";
import { assemble, messages, type Options } from "../support/assemble.js";

// Which lines pass is what NASM 3.02 and GNU as 2.40 do with warnings as errors.

const NASM: Options = { ...NASM_DEFAULTS, format: "bin", warnings: ["+error"] };
const AS: Options = { standsInFor: "gnu-as", strict: false, syntax: "gnu", warnings: ["+error"] };
const severities = (source: string, options: Options) =>
  assemble(source, options).diagnostics.map(({ severity }) => severity);

describe("with warnings as errors", () => {
  it.each([
    ["bits 64 / mov eax, [rbp+0xfffffff8]", "warning"],
    ["bits 64 / mov eax, [rbx+0x100000000]", "warning"],
    ["bits 64 / mov eax, [byte rbx+0xffffffff]", "warning"],
    ["mov ax, [bx+0x10000]", "warning"],
    ["org 0x100 / je short 0", "warning"],
    ["dw 65520.0", "warning"],
    ["db __?float8?__(300.0)", "warning"],
    ["dd 3.5e38", "warning"],
    ["bits 64 / mov eax, [rbx+0xffffff00]", "error"],
    ["bits 64 / mov eax, [byte rbx+0x80]", "error"],
    ["dw 65536.0", "error"],
    ["dd 6.9e38", "error"],
    ["section .bss / nop", "error"],
  ])("jas-nasm gives for %s one %s", (source, severity) => expect(severities(source, NASM)).toEqual([severity]));

  it.each([
    [".bss / nop", "warning"],
    [".bss / jmp f", "warning"],
    [".bss / .nop", "warning"],
    ["shl eax, 0xffffffff", "warning"],
    ["mov al, 0xff80", "warning"],
    [".bss / .byte 1", "error"],
    ["mov al, 256", "error"],
  ])("jas-as gives for %s one %s", (source, severity) => expect(severities(source, AS)).toEqual([severity]));
});

it.each([
  "rorx eax, ebx, -129",
  "int -256",
  "pextrb byte ptr [rax], xmm0, -200",
  "extrq xmm0, -129, 1",
  "shl rax, 0xffffffff",
])("refuses %s, as GNU as does", (source) =>
  expect(messages(assemble(source, { ...AS, warnings: [] }))).toEqual([
    expect.stringContaining("error immediate-overflow"),
  ]),
);

describe("jas-nasm", () => {
  it("speaks of the low word of an address only when asked", () => {
    expect(severities("org 0x100000 / f: dw f", NASM)).toEqual([]);
    expect(severities("org 0x100000 / f: dw f", { ...NASM, warnings: ["+data-overflow"] })).toEqual(["warning"]);
  });

  it("shows a few of a warning that NASM lacks, and counts the rest", () => {
    const said = messages(assemble(`${"dw 65520.0 / ".repeat(150)}db 256`, { ...NASM, warnings: [] }));
    expect(said.slice(4)).toEqual([
      expect.stringContaining("warning float-overflow"),
      expect.stringContaining("warning data-overflow"),
      "note too-many-messages: `float-overflow` was found 145 more times",
    ]);
  });
});

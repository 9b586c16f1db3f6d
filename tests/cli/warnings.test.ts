import { describe, expect, it } from "vitest";
import { defaultInvocation } from "../../src/cli/invocation.js";
import { plainDiagnostics } from "../../src/report/plain-data.js";
import { assemble, type Options, rejects } from "../support/assemble.js";
import { nasm } from "../support/tools.js";

/** Each message as its severity's first letter and its line. */
function said(source: string, options: Options = {}): string {
  const { diagnostics, sources } = assemble(source, { strict: false, ...options });
  return plainDiagnostics(diagnostics, sources)
    .map(({ severity, line }) => `${severity[0]}${line}`)
    .join(" ");
}

it.each([
  ["", "w1 w2"],
  ["-number-overflow", "w2"],
  ["no-number", "w2"],
  ["-all +user", "w2"],
  ["error", "e1 e2"],
  ["+error=user", "w1 e2"],
  ["error no-error=user", "e1 w2"],
  ["-no-such-class", "w1 w2"],
])("flags %j", (flags, expected) => {
  expect(said("db 256 / %warning hello", { warnings: flags.split(" ").filter(Boolean) })).toBe(expected);
});

it("makes doubtful code an error when strict, unless a flag says otherwise", () => {
  expect(said("db 256", { strict: true })).toBe("e1");
  expect(said("db 256", { strict: true, warnings: ["no-error=number-overflow"] })).toBe("w1");
});

it("does not turn off errors", () => expect(said("db nowhere", { warnings: ["-all"] })).toBe("e1"));

it.each([
  ["db 256 / [warning -number-overflow] / db 256 / [warning *number-overflow] / db 256", "w1 w5"],
  ["db big / [warning push] / [warning -all] / db big / [warning pop] / db big / big equ 256", "w1 w6"],
  ["%macro m 0 / [warning -all] / db big / [warning *all] / %endmacro / m / db big / m / big equ 256", "w7"],
  ["[warning +error] / db 256", "e2"],
])("obeys the state at each line: %s", (source, expected) => expect(said(source)).toBe(expected));

it("gives messages in the order of their lines", () => {
  expect(said('db big / %include "a" / db 256 / big equ 256', { files: { a: "\n\n\n\n\ndb big\n" } })).toBe("w1 w6 w3");
});

it.each([
  ["times 1000 db 256", "w1"],
  ["%rep 1000 / db 256 / %endrep", "w2"],
  ["%assign i 256 / %rep 1000 / db i / %assign i i+1 / %endrep", "w3 w3 w3"],
])("does not flood: %s", (source, expected) => expect(said(source)).toBe(expected));

it("stops a loop that repeats an error", () => expect(said("%rep 1000000 / foo bar / %endrep")).toBe("e2 n0"));

it("gives one message for a misspelt register", () => void rejects("mov eaxx, 1", "undefined-symbol"));

it("goes on past the limit on warnings, and still fails on an error", () => {
  expect(said("db 256 / db 256 / db 256 / db nowhere", { limits: { messages: 1 } })).toBe("w1 e4 n0");
});

describe("a bare -Werror in place of another assembler", () => {
  const asNasm = { ...defaultInvocation("jas-nasm").settings, format: "elf64" } as const;
  const asGnuAs = defaultInvocation("jas-as").settings;

  it.each([
    ["global f / ret", "elf64", "undefined-global", 1],
    ["section .rodata / cli", "elf64", "code-in-data", 2],
    ["org 0x100000 / db f / f: ret", "bin", "data-overflow", 2],
    ["extern base / dw base + 0x10000", "elf32", "addend-overflow", 2],
    ['db "a\\n"', "elf64", "literal-backslash", 1],
    ["o16 addps xmm0, xmm1", "elf64", "stray-prefix", 1],
    ["%pragma limit reps 10", "elf64", "unknown-limit", 1],
    ["vcvtpd2ps xmm0, [rax]", "elf64", "size-assumed", 1],
  ] as const)("passes what NASM passes: %s", (source, format, name, line) => {
    expect(() => nasm(source, ["-f", format, "-Werror"])).not.toThrow();
    expect(said(source, { ...asNasm, format, warnings: ["error"] })).toBe(`w${line}`);
    expect(said(source, { ...asNasm, format, warnings: ["error=other", "error=number-overflow"] })).toBe(`w${line}`);
    expect(said(source, { ...asNasm, format, warnings: [`error=${name}`] })).toBe(`e${line}`);
    expect(said(source, { format, warnings: ["error"] })).toBe(`e${line}`);
  });

  it.each(["db 256", "lonely", "lock inc eax", "resb 1"])("stops where NASM stops: %s", (source) => {
    expect(() => nasm(source, ["-f", "elf64", "-Werror"])).toThrow();
    expect(said(source, { ...asNasm, warnings: ["error"] })).toBe("e1");
  });

  it.each([
    [".data; ret", "w2"],
    ["mov cs, ax", "w2"],
    [".byte 300", "e2"],
    ["vpgatherdd ymm3, [rax+ymm3*4], ymm2", "e2"],
  ])("follows GNU as: %s", (line, expected) => {
    expect(said(`.intel_syntax noprefix / ${line}`, { ...asGnuAs, warnings: ["+error"] })).toBe(expected);
  });
});

it.each([
  ["section .data / db 1 / align 4, nop", ""],
  ["section .data / times 3 nop / align 8, int3", ""],
  ["section .data / nop / nop / ret", "w4"],
])("does not take padding for code: %s", (source, expected) => expect(said(source)).toBe(expected));

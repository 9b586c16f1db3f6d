import { expect, it } from "vitest";
import { assemble } from "../../src/library/index.js";
import { readElf } from "../support/elf.js";
import { hex } from "../support/text.js";
import { fails } from "./support.js";

it("gives an object and its symbols", () => {
  const { ok, bytes, diagnostics, symbols } = assemble("global f\nextern g\nN equ 3\nnop\nf: jmp g\n");
  expect([ok, diagnostics, hex(readElf(bytes).section(".text").bytes)]).toEqual([true, [], "90 e9 00 00 00 00"]);
  expect(symbols).toEqual([
    { name: "f", kind: "label", section: ".text", value: 1, global: true },
    { name: "g", kind: "extern", section: undefined, value: 0, global: true },
    { name: "N", kind: "constant", section: undefined, value: 3, global: false },
  ]);
});

it("takes a format, a mode and defines", () => {
  expect(hex(assemble("mov ax, N", { format: "bin", defines: { N: 5 } }).bytes)).toBe("b8 05 00");
  expect(hex(assemble("mov R, 5", { format: "bin", bits: 64, defines: { R: "ax" } }).bytes)).toBe("66 b8 05 00");
  fails(() => assemble("nop", { format: "obj" }), "invalid-argument");
});

it("asks a function for included files", () => {
  const files = { "a.inc": "db 1\nincbin 'b.bin'", "b.bin": new Uint8Array([0xff]) };
  expect(hex(assemble('%include "a.inc"', { format: "bin", include: (path) => files[path] }).bytes)).toBe("01 ff");
  const include = () => {
    throw new Error("offline");
  };
  expect(assemble('nop\n%include "a.inc"', { include }).diagnostics).toMatchObject([{ line: 2, code: "cannot-read" }]);
});

it("reads no file by itself", () => {
  expect(assemble('incbin "package.json"').ok).toBe(false);
});

it("gives diagnostics for a bad source", () => {
  const result = assemble("nop\n    mov eax, bl\n");
  expect(result).toMatchObject({ ok: false, bytes: new Uint8Array(0), symbols: [] });
  expect(result.diagnostics).toMatchObject([{ line: 2, column: 14, severity: "error", code: "size-mismatch" }]);
  expect(result.diagnostics[0].message).toContain("size");
  for (const source of ["\0\x01\x02", "(".repeat(1e5), "%macro m 0", "db '\ud800"])
    expect(assemble(source).ok).toBe(false);
  expect(assemble("times 100 nop", { limits: { output: 10 } }).diagnostics).toMatchObject([{ code: "output-limit" }]);
});

it("makes doubtful code a warning if it is not strict", () => {
  expect(assemble("db 256").ok).toBe(false);
  expect(assemble("db 256", { strict: false })).toMatchObject({ ok: true, diagnostics: [{ severity: "warning" }] });
});

import { expect, it } from "vitest";
import { plainDiagnostics } from "../../src/diagnostics/plain.js";
import { assemble, type Options, rejects } from "../support/assemble.js";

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

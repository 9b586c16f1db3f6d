import { expect, it } from "vitest";
import { assemble, messages } from "../support/assemble.js";
import { readElf } from "../support/elf.js";
import { intel, ours } from "./support.js";

const digits = ".irp d, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9 / ";
const tower = Array.from({ length: 12 }, (_, i) => `.macro m${i + 1} / ${`m${i} / `.repeat(10)}.endm / `).join("");

it.each([
  ["repeats", ".rept 1000000 / .rept 1000000 / nop / .endr / .endr"],
  ["repeats with conditions", "n = 1000000 / .rept n / .rept n / .if 0 / .endif / .endr / .endr"],
  ["repeats of large blocks", ".rept 1000000 / .rept 1000000 / .zero 10000 / .endr / .endr"],
  ["lists", `${digits.repeat(12)}${".endr / ".repeat(12)}nop`],
  ["a macro that calls itself twice", ".macro m n / .if \\n / m \\n-1 / m \\n-1 / .endif / .endm / m 40"],
  ["a macro that never ends", ".macro m / .rept 100000 / .endr / m / .endm / m"],
  ["macros that each call the next ten times", `.macro m0 / .endm / ${tower}m12`],
])("foresees that %s will pass the limit on lines", (_, source) => {
  expect(messages(assemble(intel(source), { name: "test.s" })).join()).toContain("at this rate");
});

it("lets a deep recursion with one large branch run", () => {
  const source = ".macro m n / .if \\n / m \\n-1 / m 0 / .else / .rept 10000 / nop / .endr / .endif / .endm / m 100";
  expect(readElf(ours(intel(source))).section(".text").size).toBe(1_010_000);
});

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
  ["repeats with a counter", "i = 0 / .rept 1000000 / .rept 1000000 / .if i & 1 / .endif / i = i+1 / .endr / .endr"],
  ["counts from arguments", ".macro m n / .rept \\n / .endr / .endm / .rept 1000000 / m 1000000 / .endr"],
  ["a macro that never ends", ".macro m / .rept 100000 / .endr / m / .endm / m"],
  ["macros that each call the next ten times", `.macro m0 / .endm / ${tower}m12`],
])("foresees that %s will pass the limit on lines", (_, source) => {
  expect(messages(assemble(intel(source), { name: "test.s" })).join()).toContain("would make more than");
});

it("lets a deep recursion with one large branch run", () => {
  const source = ".macro m n / .if \\n / m \\n-1 / m 0 / .else / .rept 10000 / nop / .endr / .endif / .endm / m 100";
  expect(readElf(ours(intel(source))).section(".text").size).toBe(1_010_000);
});

const heavy = (count: string) => `.rept ${count} / .byte 1 / .endr`;

it.each([
  ["a count that halves", `n = 100000 / .rept 10000 / ${heavy("n")} / n = n/2 / .endr`, 199_994],
  ["a heavy first round", `i = 0 / .rept 2000 / .if i == 0 / ${heavy("100000")} / .endif / i = i+1 / .endr`, 100_000],
  ["a repeat that is left", `.macro m / .rept 1000000 / ${heavy("100000")} / .exitm / .endr / .endm / m`, 100_000],
  ["a source that ends", `.rept 1000000 / ${heavy("100000")} / .end / .endr`, 100_000],
  [
    "a count that a macro resets",
    `.macro z s / \\s = 0 / .endm / n = 100000 / .rept 10000 / ${heavy("n")} / z n / .endr`,
    100_000,
  ],
  ["a count from a formula", `k = 100000 / n == k / .rept 10000 / ${heavy("n")} / k = 0 / .endr`, 100_000],
  ["a list with one large value", `.irp n, 100000${", 0".repeat(2000)} / ${heavy("\\n")} / .endr`, 100_000],
  [
    "a count from the number of calls",
    `.macro m / ${heavy("100000 & (\\@ == 0)")} / .endm / .rept 2000 / m / .endr`,
    100_000,
  ],
])("assembles %s, though its first round looks like a runaway's", (_, source, size) => {
  expect(readElf(ours(intel(source))).section(".text").size).toBe(size);
});

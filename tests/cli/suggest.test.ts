import { expect, it } from "vitest";
import { nearest } from "../../src/diagnostics/suggest.js";

it.each([
  ["syscal", "sysret syscall", "syscall"],
  ["mvo", "mul mov", "mov"],
  ["movv", "movd mov", "mov"],
  ["Main", "mail main", "main"],
  ["X", "y x", "x"],
  ["a", "b", undefined],
  ["main", "main", undefined],
  ["printf", "start loop", undefined],
])("%s among %s is %s", (word, candidates, expected) => {
  expect(nearest(word, candidates.split(" "))).toBe(expected);
});

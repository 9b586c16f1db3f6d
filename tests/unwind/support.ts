import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { assemble, messages, type Options } from "../support/assemble.js";
import { ROOT } from "../support/tools.js";

export const program = (name: string): string => join(ROOT, "tests/unwind/programs", name);

export const WRITTEN = readFileSync(program("written.asm"), "utf8");

/** The object of a source for which `--unwind` must give no message. */
export function withTables(source: string, options: Options = {}): Uint8Array {
  const outcome = assemble(source, { unwind: true, warnings: ["-check"], ...options });
  expect(messages(outcome)).toEqual([]);
  return outcome.bytes as Uint8Array;
}

/** Asserts that step.c found every register right, after at least so many steps. */
export function expectAllStepsRight(report: string, least: number): void {
  expect(report.trim()).toMatch(/^\d+ steps, 0 wrong$/);
  expect(Number.parseInt(report, 10)).toBeGreaterThan(least);
}

/** What throw.cpp prints if it catches every exception and keeps its variables. */
export const ALL_CAUGHT = /^10 caught, 846 332 88 14\s*$/;

import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import type { Code } from "../../src/diagnostics/catalogue/index.js";
import * as support from "../support/assemble.js";
import { essence } from "../support/elf.js";
import { lines } from "../support/text.js";
import { bin, gas, scratch, succeed } from "../support/tools.js";

export type Format = "elf64" | "elf32" | "elfx32";

export const AS_FLAGS = { elf64: "--64", elf32: "--32", elfx32: "--x32" };

export const intel = (source: string) => `.intel_syntax noprefix\n${lines(source)}`;

/** Our object for a whole file, which must give no message. */
export function ours(text: string, format: Format = "elf64"): Uint8Array {
  const outcome = support.assemble(text, {
    name: "test.s",
    format,
    stackNote: false,
    symbolSizes: false,
    warnings: ["-check"],
  });
  expect(support.messages(outcome), text.slice(0, 2000)).toEqual([]);
  return outcome.bytes as Uint8Array;
}

/** Asserts that GNU as makes the same object, unwind tables included. */
export function likeGas(source: string, format: Format = "elf64"): void {
  const text = intel(source);
  expect(essence(ours(text, format))).toEqual(essence(gas(text, [AS_FLAGS[format]])));
}

export function readelf(object: Uint8Array, ...flags: string[]): string {
  return succeed("readelf", ["--wide", ...flags, "a.o"], { cwd: scratch({ "a.o": object }) });
}

/** A folder with these files, in which `tools/as` is jas-as. */
export function withAs(files: Record<string, string>): string {
  const cwd = scratch(files);
  mkdirSync(join(cwd, "tools"));
  symlinkSync(bin("jas-as"), join(cwd, "tools/as"));
  return cwd;
}

export const encodes = (source: string, bytes: string, options: support.Options = {}) =>
  support.encodes(intel(source), bytes, options);

export const rejects = (source: string, code: Code, options: support.Options = {}) =>
  support.rejects(intel(source), code, options);

export const warns = (source: string, code: Code, options: support.Options = {}) =>
  support.warns(intel(source), code, options);

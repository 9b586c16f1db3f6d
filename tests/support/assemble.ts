import { expect } from "vitest";
import type { Code } from "../../src/diagnostics/catalogue/index.js";
import { assembleFile, type Outcome } from "../../src/driver/assemble.js";
import { defaultSettings, type Settings } from "../../src/settings/settings.js";
import type { Observer } from "../../src/unit/observer.js";
import { bytesOf, hex, lines } from "./text.js";

export interface Options extends Partial<Omit<Settings, "limits">> {
  /** The input's name; one that ends in `.s` may be in either syntax. */
  name?: string;
  /** What `%include` and `incbin` can read. */
  files?: Record<string, string | Uint8Array>;
  limits?: Partial<Settings["limits"]>;
  observe?: () => Observer;
}

/** Assembles in this process, with the defaults of `jas`. Lines are separated as `lines` says. */
export function assemble(source: string | Uint8Array, options: Options = {}): Outcome {
  const { name = "test.asm", files = {}, limits, observe, ...rest } = options;
  const defaults = defaultSettings();
  const settings = { ...defaults, ...rest, limits: { ...defaults.limits, ...limits } };
  const saved = (text: string | Uint8Array) => bytesOf(typeof text === "string" ? lines(text) : text);
  return assembleFile(
    { name, bytes: saved(source) },
    settings,
    (path) => (Object.hasOwn(files, path) ? saved(files[path]) : undefined),
    observe,
  );
}

/** Each message as `severity code: text`. */
export function messages(outcome: Outcome): string[] {
  return outcome.diagnostics.map(({ severity, code, message }) => `${severity} ${code}: ${message}`);
}

/** The output of a source that must assemble, with or without warnings. */
export function output(source: string | Uint8Array, options: Options = {}): Uint8Array {
  const outcome = assemble(source, options);
  if (outcome.bytes === undefined || !outcome.ok) throw new Error(messages(outcome).join("\n"));
  return outcome.bytes;
}

/** A flat binary of 64-bit code, unless the options name a format or a mode. */
function flat(options: Options): Options {
  return options.format === undefined ? { format: "bin", bits: 64, ...options } : options;
}

/** Asserts that a source gives these bytes as a flat binary, and no message. */
export function encodes(source: string, bytes: string, options: Options = {}): void {
  const outcome = assemble(source, flat(options));
  expect(messages(outcome), source).toEqual([]);
  expect(hex(outcome.bytes ?? []), source).toBe(hex(bytes));
}

function reports(severity: string, source: string | Uint8Array, code: Code, options: Options): Outcome {
  const outcome = assemble(source, options);
  const found = outcome.diagnostics.filter((each) => severity !== "error" || each.severity === "error");
  expect(
    found.map((each) => `${each.severity} ${each.code}`),
    [source, ...messages(outcome)].join("\n"),
  ).toEqual([`${severity} ${code}`]);
  expect(outcome.ok).toBe(severity !== "error");
  return outcome;
}

/** Asserts that a source gives this error and no other. The format is ELF64 unless the options say otherwise. */
export function rejects(source: string | Uint8Array, code: Code, options: Options = {}): Outcome {
  return reports("error", source, code, options);
}

/** Asserts that a source assembles, with this warning and no other message. */
export function warns(source: string, code: Code, options: Options = {}): Outcome {
  return reports("warning", source, code, options);
}

import { expected } from "../builder/errors.js";
import { Problem } from "../diagnostics/problem.js";
import { assembleFile } from "../driver/assemble.js";
import { Binding, Home, type ObjectSymbol } from "../object/model.js";
import { FORMATS } from "../output/formats.js";
import { decodeUtf8, encodeUtf8 } from "../primitives/bytes.js";
import { plainDiagnostics } from "../report/plain-data.js";
import type { FormatName } from "../settings/format-name.js";
import { defaultSettings, type FileReader, type Settings } from "../settings/settings.js";

export interface AssembleOptions {
  /** The output format, which is `"elf64"` by default. */
  readonly format?: FormatName;
  /** The mode in which the source starts. By default it is the format's own, which is 16 for `"bin"`. */
  readonly bits?: 16 | 32 | 64;
  /**
   * The dialect. By default it is GNU's for a source that opens with `.intel_syntax`, and otherwise NASM's. If `name`
   * ends in `.s`, the contents decide.
   */
  readonly syntax?: "nasm" | "gnu";
  /** Single-line macros to define before the first line, as `-D` does. */
  readonly defines?: Readonly<Record<string, string | number | bigint>>;
  /** Supplies the files of `%include` and `incbin`. It returns undefined or null if there is no such file. */
  readonly include?: (path: string) => string | Uint8Array | undefined | null;
  /** The source's name, for messages and the object. */
  readonly name?: string;
  /** Refuses the instructions that a processor lacks, as `--cpu` does. */
  readonly cpu?: string;
  /** Turns warnings on or off, like the arguments of `-w`: `"+error"`, `"-stray-prefix"`. */
  readonly warnings?: readonly string[];
  /** Whether doubtful code is an error, which is the default, or only a warning, as it is in NASM. */
  readonly strict?: boolean;
  /** Adds debug information, as `-g` does. */
  readonly debug?: boolean;
  /** Keeps the time out of the object, as `--reproducible` does. */
  readonly reproducible?: boolean;
  /** False reads every line with the grammar, as `--no-fast-paths` does. */
  readonly fastPaths?: boolean;
  /** Overrides limits, as the `--limit-…` flags do. Lower them for a source that you do not trust. */
  readonly limits?: { readonly [Name in LimitName]?: number };
}

type LimitName =
  | "include-levels"
  | "macro-levels"
  | "macro-tokens"
  | "rep"
  | "lines"
  | "names"
  | "macros"
  | "contexts"
  | "includes"
  | "eval"
  | "output"
  | "items"
  | "passes"
  | "messages";

export interface Note {
  /** The file's name. For a message about no line it is empty, and the line and the columns are 0. */
  readonly file: string;
  /** The line's number, counted from 1. */
  readonly line: number;
  /** The first column, counted in characters from 1. */
  readonly column: number;
  /** The column just past the text that the message is about. */
  readonly endColumn: number;
  readonly message: string;
}

export interface Diagnostic extends Note {
  readonly severity: "error" | "warning" | "note";
  /** The message's stable name, which `jas --explain` takes. */
  readonly code: string;
  readonly notes: readonly Note[];
  readonly help: string | undefined;
}

export interface SymbolInfo {
  readonly name: string;
  readonly kind: "label" | "constant" | "common" | "extern";
  /** A label's section. */
  readonly section: string | undefined;
  /** A label's offset in its section, a constant's value, or else 0. It is a `bigint` only beyond 2^53. */
  readonly value: number | bigint;
  readonly global: boolean;
}

export interface AssembleResult {
  /** Whether there was no error. If there was, `bytes` and `symbols` are empty. */
  readonly ok: boolean;
  readonly bytes: Uint8Array;
  readonly diagnostics: Diagnostic[];
  readonly symbols: SymbolInfo[];
}

/** Assembles a source in memory. A bad source gives diagnostics; only a bad option throws. */
export function assemble(source: string | Uint8Array, options: AssembleOptions = {}): AssembleResult {
  const input = { name: options.name ?? "input.asm", bytes: bytesOf(source) };
  const { ok, bytes, diagnostics, sources, object } = assembleFile(input, settingsOf(options), readerOf(options));
  return {
    ok,
    // The bytes are copied, so that `bytes.buffer` holds nothing else.
    bytes: bytes?.slice() ?? new Uint8Array(0),
    diagnostics: plainDiagnostics(diagnostics, sources),
    symbols: object?.symbols.map(describeSymbol) ?? [],
  };
}

function bytesOf(text: unknown): Uint8Array {
  if (typeof text === "string") return new TextEncoder().encode(text);
  if (ArrayBuffer.isView(text)) return new Uint8Array(text.buffer, text.byteOffset, text.byteLength);
  throw expected("a string or bytes", text);
}

function oneOf<T>(value: T | undefined, choices: readonly T[]): T | undefined {
  if (value === undefined || choices.includes(value)) return value;
  throw expected(`one of ${choices.join(", ")}`, value);
}

function settingsOf(options: AssembleOptions): Settings {
  const settings = defaultSettings();
  settings.format = oneOf(options.format, Object.keys(FORMATS) as FormatName[]) ?? settings.format;
  settings.bits = oneOf(options.bits, [16, 32, 64] as const);
  settings.syntax = oneOf(options.syntax, ["nasm", "gnu"] as const) ?? settings.syntax;
  settings.cpu = options.cpu;
  settings.warnings = [...(options.warnings ?? [])];
  settings.strict = options.strict ?? settings.strict;
  settings.fastPaths = options.fastPaths ?? settings.fastPaths;
  settings.reproducible = options.reproducible ?? settings.reproducible;
  settings.debug = options.debug ?? settings.debug;
  for (const [name, value] of Object.entries(options.defines ?? {})) {
    settings.prelude.push({ kind: "define", name, value: String(value) });
  }
  for (const [name, limit] of Object.entries(options.limits ?? {})) {
    oneOf(name, Object.keys(settings.limits));
    if (!(limit >= 0)) throw expected(`a number for the limit ${name}`, limit);
    settings.limits[name as LimitName] = limit;
  }
  return settings;
}

/**
 * Wraps the user's `include` function, so that whatever it throws becomes a message at the line that wanted the file.
 */
function readerOf({ include }: AssembleOptions): FileReader {
  return (path: string): Uint8Array | undefined => {
    try {
      const contents = include?.(path);
      return contents === undefined || contents === null ? undefined : bytesOf(contents);
    } catch (error) {
      throw new Problem(
        "cannot-read",
        encodeUtf8(`cannot read \`${path}\`: ${error instanceof Error ? error.message : error}`),
      );
    }
  };
}

const KINDS = {
  [Home.Section]: "label",
  [Home.Absolute]: "constant",
  [Home.Common]: "common",
  [Home.Undefined]: "extern",
} as const;

function describeSymbol({ name, home, section, value, binding }: ObjectSymbol): SymbolInfo {
  return {
    name: decodeUtf8(name),
    kind: KINDS[home],
    section: home === Home.Section && section !== undefined ? decodeUtf8(section.name) : undefined,
    value: home === Home.Section || home === Home.Absolute ? value : 0,
    global: binding !== Binding.Local,
  };
}

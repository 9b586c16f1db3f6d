import { expected } from "../builder/errors.js";
import { withHost } from "../builder/host-cpu.js";
import { describeIgnored, isOptionsObject, unknownOptions } from "../builder/options.js";
import { Problem } from "../diagnostics/problem.js";
import { nearest } from "../diagnostics/suggest.js";
import { parseWarningFlag, warningsNamed } from "../diagnostics/warnings.js";
import { didYouMean } from "../diagnostics/wording.js";
import { FORMATS } from "../output/formats.js";
import { encodeUtf8 } from "../primitives/bytes.js";
import type { FormatName } from "../settings/format-name.js";
import { defaultSettings, type FileReader, type Settings } from "../settings/settings.js";
import type { Diagnostic } from "./results.js";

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
  /** Refuses the instructions that a processor lacks: `"386"`, `"x86-64-v2 +aes"`, or in Node.js `"host"`. */
  readonly cpu?: string;
  /** Turns warnings on or off, like the arguments of `-w`: `"+error"`, `"-stray-prefix"`. */
  readonly warnings?: readonly string[];
  /** Whether doubtful code is an error, which is the default, or only a warning, as it is in NASM. */
  readonly strict?: boolean;
  /** Adds debug information, as `-g` does. */
  readonly debug?: boolean;
  /** Keeps the time out of the object, as `--reproducible` does. */
  readonly reproducible?: boolean;
  /**
   * Whether the functions of a 64-bit object are checked for what would crash. By default they are, unless the source
   * is very large. The findings are warnings.
   */
  readonly checks?: boolean;
  /** Writes an unwind table for each function that has none of its own. */
  readonly unwind?: boolean;
  /** Fills the result's `listing` and `listingText`. */
  readonly listing?: boolean;
  /** Fills the result's `features`. */
  readonly features?: boolean;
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

// biome-ignore format: a list of names
const OPTION_NAMES = Object.keys({
  format: 0, bits: 0, syntax: 0, defines: 0, include: 0, name: 0, cpu: 0, warnings: 0, strict: 0, debug: 0, listing: 0,
  features: 0, reproducible: 0, checks: 0, unwind: 0, fastPaths: 0, limits: 0,
} satisfies Record<keyof AssembleOptions, 0>);

/** @internal */
export function bytesOf(text: unknown): Uint8Array {
  if (typeof text === "string") return new TextEncoder().encode(text);
  if (ArrayBuffer.isView(text)) return new Uint8Array(text.buffer, text.byteOffset, text.byteLength);
  throw expected("a string or bytes", text);
}

function oneOf<T>(what: string, value: T | undefined, choices: readonly T[]): T | undefined {
  if (value === undefined || choices.includes(value)) return value;
  throw expected(`one of ${choices.join(", ")} for ${what}`, value);
}

/** A lone string is one argument of `-w`, and not a list of its letters. */
function warningsIn({ warnings }: AssembleOptions): string[] {
  const list: unknown = typeof warnings === "string" ? [warnings] : (warnings ?? []);
  const specs = Symbol.iterator in Object(list) ? [...(list as Iterable<unknown>)] : [list];
  return specs.map((spec) => {
    if (typeof spec === "string") return spec;
    throw expected('strings such as "+error" in `warnings`', spec);
  });
}

/** An array or a `Map` is refused, since its members are no properties, and would be lost or misread. */
function entriesIn<Value>(option: string, record: Readonly<Record<string, Value>> | undefined): [string, Value][] {
  const hasMembers = Symbol.iterator in Object(record) && [...(record as unknown as Iterable<unknown>)].length > 0;
  if (hasMembers) throw expected(`a plain object for \`${option}\``, record);
  return Object.entries(record ?? {});
}

/** @internal Refuses the values that would otherwise fail far from their cause. */
export function checkOptions(options: AssembleOptions): void {
  if (options === null) throw expected("an object of options", options);
  for (const option of ["name", "cpu"] as const) {
    if (typeof (options[option] ?? "") !== "string") throw expected(`a string for \`${option}\``, options[option]);
  }
}

/** @internal Converts the options to settings. `host` describes this processor, if `cpu` starts with "host". */
export function settingsOf(options: AssembleOptions, host: string | undefined): Settings {
  const settings = defaultSettings();
  settings.format = oneOf("`format`", options.format, Object.keys(FORMATS) as FormatName[]) ?? settings.format;
  settings.bits = oneOf("`bits`", options.bits, [16, 32, 64] as const);
  settings.syntax = oneOf("`syntax`", options.syntax, ["nasm", "gnu"] as const) ?? settings.syntax;
  settings.cpu = host === undefined ? options.cpu : withHost(options.cpu as string, host);
  settings.warnings = warningsIn(options);
  if (options.checks !== undefined) settings.warnings.unshift(options.checks ? "+check" : "-check");
  settings.unwind = Boolean(options.unwind);
  settings.strict = options.strict ?? settings.strict;
  settings.fastPaths = options.fastPaths ?? settings.fastPaths;
  settings.reproducible = options.reproducible ?? settings.reproducible;
  settings.debug = options.debug ?? settings.debug;
  settings.listing = Boolean(options.listing);
  settings.features = Boolean(options.features);
  for (const [name, value] of entriesIn("defines", options.defines)) {
    settings.prelude.push({ kind: "define", name, value: String(value) });
  }
  for (const [name, limit] of entriesIn("limits", options.limits)) {
    oneOf("a name in `limits`", name, Object.keys(settings.limits));
    if (!(limit >= 0)) throw expected(`a number for the limit ${name}`, limit);
    settings.limits[name as LimitName] = limit;
  }
  return settings;
}

/**
 * @internal Wraps the user's `include` function, so that whatever it throws becomes a message at the line that wanted
 * the file.
 */
export function readerOf({ include }: AssembleOptions): FileReader {
  return (path: string): Uint8Array | undefined => {
    try {
      const contents = include?.(path);
      if ((contents as unknown) instanceof Promise) throw new Error("the option `include` cannot be asynchronous");
      return contents === undefined || contents === null ? undefined : bytesOf(contents);
    } catch (error) {
      throw new Problem(
        "cannot-read",
        encodeUtf8(`cannot read \`${path}\`: ${error instanceof Error ? error.message : error}`),
      );
    }
  };
}

/** @internal Names that mean nothing are always warnings, even under `+error`, because they do the output no harm. */
export function misspeltNames(options: AssembleOptions): Diagnostic[] {
  const warning = (code: string, message: string, meant: string | undefined): Diagnostic => {
    const nowhere = { file: "", line: 0, column: 0, endColumn: 0, labels: [] };
    return { ...nowhere, message, severity: "warning", code, notes: [], help: didYouMean(meant) };
  };
  if (!isOptionsObject(options)) return [warning("unknown-option", describeIgnored("assemble", options), undefined)];
  const warningNames = warningsIn(options).map((spec) => parseWarningFlag(spec).name);
  return [
    ...unknownOptions(options, OPTION_NAMES).map(({ name, meant }) =>
      warning("unknown-option", `\`assemble\` has no option \`${name}\``, meant),
    ),
    ...warningNames
      .filter((name) => warningsNamed(name).length === 0)
      .map((name) =>
        warning(
          "unknown-warning",
          `no warning is named \`${name}\``,
          nearest(name, ["error", ...warningsNamed("all")]),
        ),
      ),
  ];
}

import type { Code } from "../diagnostics/catalogue/index.js";
import { Problem } from "../diagnostics/problem.js";
import { encodeUtf8 } from "../primitives/bytes.js";
import type { ErrorFormat } from "../report/render.js";
import { defaultSettings, NASM_DEFAULTS, type Settings } from "../settings/settings.js";

export const COMMANDS = ["jas", "jas-nasm", "jas-as"] as const;
export type CommandName = (typeof COMMANDS)[number];

/** As a path, standard input or output. */
export const STANDARD_STREAM = "-";

export interface DependencyOptions {
  /** Whether a rule is written at all. */
  wanted: boolean;
  file: string | undefined;
  targets: { name: string; quoted: boolean }[];
  phony: boolean;
  watcom: boolean;
}

/** What a command line asks for. Plain data, so that it can cross to a worker thread. */
export interface Invocation {
  readonly command: CommandName;
  readonly settings: Settings;
  inputs: string[];
  output: string | undefined;
  outputFolder: string | undefined;
  jobs: number | undefined;
  listingFile: string | undefined;
  readonly dependencies: DependencyOptions;
  /** `--keep-all`: a failed run leaves an earlier output in place. */
  keepAll: boolean;
  /** The kind of debug information that `-F` names, which must be the one that the output format has. */
  debugFormat?: string | undefined;
  errorFormat: ErrorFormat;
  /** Where messages go, if not to standard error. */
  errorFile: string | undefined;
  /** Undefined leaves it to the terminal. */
  colour: boolean | undefined;
  /** `jas-as -v`: print the version, and go on. */
  announce: boolean;
  /** `--resident-status`: after the run, say whether the helper did the work. */
  saysWhoServed: boolean;
  question: Question | undefined;
}

export type HelperRequest = "status" | "stop";

/** What an option asks for in place of an assembly. */
export type Question =
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "explain"; readonly name: string | undefined }
  | { readonly kind: "helper"; readonly request: HelperRequest };

/** Facts about the installed package, which the start-up code passes to the bundle. */
export interface Installation {
  /** Tells this build of jas from every other. */
  readonly build: string;
  /** The file that a worker thread runs. */
  readonly workerScript: string;
}

/** As GNU as behaves. */
const AS_DEFAULTS: Readonly<Partial<Settings>> = {
  syntax: "gnu",
  strict: false,
  standsInFor: "gnu-as",
  stackNote: false,
  symbolSizes: false,
};

export function defaultInvocation(command: CommandName): Invocation {
  const defaults = { jas: {}, "jas-nasm": NASM_DEFAULTS, "jas-as": AS_DEFAULTS }[command];
  return {
    command,
    settings: { ...defaultSettings(), ...defaults },
    inputs: [],
    output: undefined,
    outputFolder: undefined,
    jobs: undefined,
    listingFile: undefined,
    dependencies: { wanted: false, file: undefined, targets: [], phony: false, watcom: false },
    keepAll: false,
    errorFormat: "human",
    errorFile: undefined,
    colour: undefined,
    announce: false,
    saysWhoServed: false,
    question: undefined,
  };
}

/** A `Problem` from text that may hold paths and arguments, which are not yet bytes. */
export function refusal(code: Code, message: string, help?: string): Problem {
  return new Problem(code, encodeUtf8(message), help === undefined ? {} : { help: encodeUtf8(help) });
}

declare const JAS_VERSION: string | undefined;

export function versionLine(command: CommandName): string {
  const ours = `jas ${typeof JAS_VERSION === "undefined" ? "(not built)" : JAS_VERSION}`;
  // Build systems tell assemblers apart by these words, and read the first number as the version.
  if (command === "jas-nasm") return `NASM version 3.02 compatible (${ours})\n`;
  return command === "jas-as" ? `GNU assembler 2.40 compatible (${ours})\n` : `${ours}\n`;
}

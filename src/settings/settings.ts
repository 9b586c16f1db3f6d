import type { FormatName } from "./format-name.js";

export type Bits = 16 | 32 | 64;

/** NASM's `-O0`, `-O1` and `-Ox`. */
export type Optimization = "0" | "1" | "x";

/** An assembler whose place jas can take in a build. */
export type Peer = "nasm" | "gnu-as";

/** Something done before the first line, in the order of the command line. */
export type Prelude =
  | { readonly kind: "define"; readonly name: string; readonly value: string }
  | { readonly kind: "undefine"; readonly name: string }
  | { readonly kind: "include"; readonly path: string }
  | { readonly kind: "line"; readonly text: string };

/** Bounds that turn a runaway source into a quick error. Each has a flag, `--limit-NAME`. */
export interface Limits {
  "include-levels": number;
  /** Nesting of macro calls, of either kind. */
  "macro-levels": number;
  /** Tokens that single-line macros may produce for one line. */
  "macro-tokens": number;
  /** The count of one `%rep`. */
  rep: number;
  /** Lines that macros and repeats may produce in all. */
  lines: number;
  /** Distinct names, once macros make them. */
  names: number;
  /** Definitions of multi-line macros. */
  macros: number;
  /** Contexts that are open at once. */
  contexts: number;
  /** Files read, where each inclusion counts. */
  includes: number;
  /** Nesting within one expression. */
  eval: number;
  /** Bytes of output. Space that is only reserved does not count. */
  output: number;
  /** Symbols, and lines that are kept until their addresses are known. */
  items: number;
  /** Times that a source whose text depends on its own layout is read. */
  passes: number;
  messages: number;
}

/** Everything that decides what a source assembles to. Plain data, so that it can cross to a worker thread. */
export interface Settings {
  format: FormatName;
  /** The format as the command line spelt it, for `__?OUTPUT_FORMAT?__`: sources test for `elf`. */
  formatName?: string;
  /** `auto` picks GNU for a source that opens with `.intel_syntax`, and lets the contents of a `.s` file decide. */
  syntax: "nasm" | "gnu" | "auto";
  /** The first mode, where it is not the format's own. */
  bits: Bits | undefined;
  optimization: Optimization;
  /** As the argument of the `cpu` directive. */
  cpu: string | undefined;
  includePaths: string[];
  prelude: Prelude[];
  /** Arguments of `-w`, in order: `+name`, `-name`, `+error`, `+error=name`… */
  warnings: string[];
  /** Whether doubtful code (a lone word, a value cut short, operands that always fault) is an error or a warning. */
  strict: boolean;
  /** The assembler that the build expects. jas then gives no advice unasked, and `-Werror` stops only where that one would. */
  standsInFor: Peer | undefined;
  /** Adds `.note.GNU-stack` to an ELF object that has none. */
  stackNote: boolean;
  /** `jas-as --execstack`: that note asks for an executable stack. */
  executableStack?: boolean;
  /** `jas-as -L`: the symbol table lists the names that start with `.L` too. */
  keepsTemporaryLabels?: boolean;
  /** `jas-as -mrelax-relocations=no`: no load from the GOT is marked as one that the linker may rewrite. */
  plainGotLoads?: boolean;
  /** Sends a `call` or `jmp` to an extern through the PLT, in 64-bit ELF. */
  plt: boolean;
  /** Reports each address that a position-independent executable cannot hold. */
  pie: boolean;
  cet: boolean;
  debug: boolean;
  debugPrefixMap: [from: string, to: string][];
  /** The working folder, as debug information names it. */
  directory: string;
  reproducible: boolean;
  /** Milliseconds since 1970, for the date and time macros; the clock's time if undefined. */
  time: number | undefined;
  /** The variables that `%!NAME`, `%env()` and `%ifenv` see. */
  environment: Readonly<Record<string, string | undefined>>;
  /** `-t`: some of Turbo Assembler's syntax. */
  tasm: boolean;
  /** `--no-line`: `%line` has no effect. */
  ignoreLineMarks: boolean;
  /** False for `--no-fast-paths`: the Chevrotain lexers and grammars read every line, and no line's result is reused. */
  fastPaths: boolean;
  listing: boolean;
  /** Collects the processor features that the source uses. */
  features: boolean;
  /** `preprocess` is `-E`; `dependencies` is `-M`, which needs only the list of files. */
  goal: "object" | "preprocess" | "dependencies";
  /** `-MG`: a missing file is a dependency that the build will generate, not an error. */
  missingFilesAreGenerated: boolean;
  globalPrefix: string;
  globalSuffix: string;
  localPrefix: string;
  localSuffix: string;
  limits: Limits;
}

/** Gives a file's bytes, or undefined if there is none. It throws a `Problem` for one that cannot be read. */
export type FileReader = (path: string) => Uint8Array | undefined;

export function defaultLimits(): Limits {
  return {
    "include-levels": 200,
    "macro-levels": 10_000,
    "macro-tokens": 1_000_000,
    rep: 10_000_000,
    lines: 100_000_000,
    names: 5_000_000,
    macros: 1_000_000,
    contexts: 1_000_000,
    includes: 1_000_000,
    eval: 500,
    output: 2 ** 30,
    items: 8_000_000,
    passes: 100,
    messages: 100,
  };
}

/** The defaults of `jas`. */
export function defaultSettings(): Settings {
  return {
    format: "elf64",
    syntax: "auto",
    bits: undefined,
    optimization: "x",
    cpu: undefined,
    includePaths: [],
    prelude: [],
    warnings: [],
    strict: true,
    standsInFor: undefined,
    stackNote: true,
    plt: true,
    pie: false,
    cet: false,
    debug: false,
    debugPrefixMap: [],
    directory: ".",
    reproducible: false,
    time: undefined,
    environment: {},
    tasm: false,
    ignoreLineMarks: false,
    fastPaths: true,
    listing: false,
    features: false,
    goal: "object",
    missingFilesAreGenerated: false,
    globalPrefix: "",
    globalSuffix: "",
    localPrefix: "",
    localSuffix: "",
    limits: defaultLimits(),
  };
}

/** Where the defaults of `jas-nasm` differ. */
export const NASM_DEFAULTS: Readonly<Partial<Settings>> = {
  format: "bin",
  strict: false,
  standsInFor: "nasm",
  stackNote: false,
  plt: false,
};

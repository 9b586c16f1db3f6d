import type { FormatName } from "./format-name.js";

export type Bits = 16 | 32 | 64;

/** NASM's `-O0`, `-O1` and `-Ox`. */
export type Optimization = "0" | "1" | "x";

/** An assembler whose place jas can take in a build. */
export type Peer = "nasm" | "gnu-as";

/** An action of `-D`, `-U`, `-P` or `--before`. These run before the source's first line, in the order given. */
export type Prelude =
  | { readonly kind: "define"; readonly name: string; readonly value: string }
  | { readonly kind: "undefine"; readonly name: string }
  | { readonly kind: "include"; readonly path: string }
  | { readonly kind: "line"; readonly text: string };

/** Bounds that turn a runaway source into a quick error. Each has a flag, `--limit-NAME`. */
export interface Limits {
  "include-levels": number;
  /** How deeply single-line or multi-line macro calls may nest. */
  "macro-levels": number;
  /** How many tokens single-line macros may produce for one line. */
  "macro-tokens": number;
  /** The highest count of one `%rep`. */
  rep: number;
  /** How many lines macros and repeats may produce in all. */
  lines: number;
  /** How many distinct names there may be. This is checked only when macros generate names. */
  names: number;
  /** How many multi-line macros may be defined. */
  macros: number;
  /** How many contexts may be open at once. */
  contexts: number;
  /** How many files may be read. A file counts each time that it is included. */
  includes: number;
  /** How deeply one expression may nest. */
  eval: number;
  /** How many bytes the output may have. Space that is only reserved does not count. */
  output: number;
  /** How many symbols, fix-ups and fragments may be kept for layout. */
  items: number;
  /** How many times a source whose text depends on its own layout may be read. */
  passes: number;
  messages: number;
}

/** Everything that decides what a source assembles to. It is plain data, so that it can be sent to a worker thread. */
export interface Settings {
  format: FormatName;
  /**
   * The format as the command line spelt it. `__?OUTPUT_FORMAT?__` gives this, because sources test for aliases like
   * `elf`.
   */
  formatName?: string;
  /** `auto` picks GNU for a source that opens with `.intel_syntax`, and lets the contents of a `.s` file decide. */
  syntax: "nasm" | "gnu" | "auto";
  /** The mode in which the source starts, or undefined for the format's default. */
  bits: Bits | undefined;
  optimization: Optimization;
  /** The processor to assemble for, written like the argument of the `cpu` directive. */
  cpu: string | undefined;
  includePaths: string[];
  prelude: Prelude[];
  /** The arguments of `-w`, in order, such as `+name`, `-name`, `+error` and `+error=name`. */
  warnings: string[];
  /**
   * Whether doubtful code (a lone word, a truncated value, operands that always fault) is an error instead of a
   * warning.
   */
  strict: boolean;
  /**
   * The assembler that the build expects. jas then gives no extra warnings by default, and `-Werror` fails only where
   * that assembler would.
   */
  standsInFor: Peer | undefined;
  /** Adds `.note.GNU-stack` to an ELF object that has none. */
  stackNote: boolean;
  /** Whether an exported symbol gets the type and the size that its source leaves out, where the format has them. */
  symbolSizes: boolean;
  /** Whether the symbol table leaves out NASM's `.local` and `%%` names. */
  discardLocals: boolean;
  /** Whether each function that has no unwind table of its own gets one. */
  unwind: boolean;
  /** Whether `.note.GNU-stack` asks for an executable stack, as under `jas-as --execstack`. */
  executableStack?: boolean;
  /** Whether the symbol table also lists the names that start with `.L`, as under `jas-as -L`. */
  keepsTemporaryLabels?: boolean;
  /**
   * Whether GOT loads are never marked as ones that the linker may rewrite, as under `jas-as -mrelax-relocations=no`.
   */
  plainGotLoads?: boolean;
  /** Whether a jump to a global symbol of default visibility is left to the linker, as under `jas-as -mshared`. */
  preemptibleJumps?: boolean;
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
  /** The time for the date and time macros, in milliseconds since 1970. If it is undefined, the clock is read. */
  time: number | undefined;
  /** The variables that `%!NAME`, `%env()` and `%ifenv` see. */
  environment: Readonly<Record<string, string | undefined>>;
  /** Whether some of Turbo Assembler's syntax is accepted, as under `-t`. */
  tasm: boolean;
  /** Whether `%line` has no effect, as under `--no-line`. */
  ignoreLineMarks: boolean;
  /** False for `--no-fast-paths`: the Chevrotain lexers and grammars read every line, and no line's result is reused. */
  fastPaths: boolean;
  /** False in the resident helper, whose small stack may overflow on a sound source. That error is then thrown. */
  hasFullStack: boolean;
  listing: boolean;
  /** Collects the processor features that the source uses. */
  features: boolean;
  /** What to produce. `preprocess` is for `-E`, and `dependencies` is for `-M`, which needs only the list of files. */
  goal: "object" | "preprocess" | "dependencies";
  /** Whether a missing file is a dependency that the build will generate, as under `-MG`, instead of an error. */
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

/** Returns the default settings of the `jas` command. */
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
    symbolSizes: true,
    discardLocals: false,
    unwind: false,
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
    hasFullStack: true,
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

/** The settings whose defaults differ in `jas-nasm`. */
export const NASM_DEFAULTS: Readonly<Partial<Settings>> = {
  format: "bin",
  strict: false,
  standsInFor: "nasm",
  stackNote: false,
  symbolSizes: false,
  plt: false,
};

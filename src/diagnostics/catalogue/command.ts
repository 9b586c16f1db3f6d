import type { Catalogue } from "./entry.js";

export const command = {
  "unknown-option": {
    level: "error",
    explanation:
      "The command has no such option. To name a file that starts with a dash, put `--` before it. The library's " +
      "`assemble` gives this as a warning.",
  },
  "bad-option": {
    level: "error",
    explanation: "An option lacks its value, has a value that it does not take, or contradicts another option.",
  },
  "compiler-flag": {
    level: "error",
    explanation:
      "A flag for a C compiler reached the assembler, usually because a build passes one list of flags to both. " +
      "NASM reads some as other options (`-pthread` as `-p thread`, to include a file named `thread`). Give " +
      "the assembler flags of its own; in CMake, wrap the others in `$<$<COMPILE_LANGUAGE:C,CXX>:...>`.",
  },
  "unsupported-format": {
    level: "error",
    explanation:
      "`-f` takes the formats that `jas --help` lists; jas has none for DOS linkers or 32-bit macOS. Each format " +
      "has one kind of debug information, which `-g` chooses. A source in GNU's syntax can become only ELF, a flat " +
      "binary, `ith` or `srec`.",
  },
  "no-input": {
    level: "error",
    explanation: "The command line names no source file. To read standard input, give `-` as the file.",
  },
  "several-inputs": {
    level: "error",
    explanation:
      "Each source makes an object of its own, so several sources need `--out-dir`. This also appears when " +
      "`-o` is missing before the output's name, or when a path with spaces is not quoted.",
  },
  "output-clash": {
    level: "error",
    explanation:
      "An output would replace a source or an included file, or two sources would be written to one file. " +
      "Nothing is overwritten.",
  },
  "cannot-read": {
    level: "error",
    explanation: "A file is missing, is a folder, or may not be read. The message gives the system's reason.",
  },
  "cannot-write": {
    level: "error",
    explanation:
      "An output could not be written; the message gives the system's reason. A file is written under a " +
      "temporary name and then renamed, or in place if its folder is read-only. No partial file is left. A make " +
      "rule cannot be written for a name with a line break, or one that ends in parentheses.",
  },
  "unknown-topic": {
    level: "error",
    explanation:
      "`--explain` takes an instruction's mnemonic, the name in brackets at the end of a message, or one of " +
      "NASM's warning classes.",
  },
  "out-of-memory": {
    level: "error",
    explanation:
      "The source needed more memory or stack than Node.js gives. The default limits stop a runaway source " +
      "before this, so look first for a `--limit-` option that was raised.",
  },
  "internal-error": {
    level: "error",
    explanation:
      "This is a bug in jas. No output was written. Run it again with `JAS_TRACE=1` in the environment, and report " +
      "the trace with the source.",
  },
} as const satisfies Catalogue;

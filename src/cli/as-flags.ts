import { ERROR_FORMATS } from "../report/render.js";
import type { FormatName } from "../settings/format-name.js";
import { addPrefixMap, type Flag, ignored, oneOf, type Syntax, splitAtEquals } from "./flags.js";
import { helpText } from "./help.js";
import { HELPER_FLAGS } from "./helper-control.js";
import { type Invocation, refusal, versionLine } from "./invocation.js";
import { LIMIT_FLAGS } from "./limit-flags.js";
import { SHARED_VARIABLES } from "./variables.js";

/** Options that change nothing in what jas writes, or only its size or speed, or that ask for what it does anyway. */
const HARMLESS = new RegExp(
  `^-(?:${[
    "[DJKXfknqsw]|Q[yn]|O[0-9s]?|nocpp|-?no-pad-sections",
    "m(?:tune|arch|x86-used-note|operand-check|sse-check)=.*|mmnemonic=intel|m(?:amd|intel)64",
    "m(?:omit-lock-prefix|fence-as-lock-add|lfence-after-load)=no|mlfence-before-(?:ret|indirect-branch)=none",
    "-(?:no)?compress-debug-sections(?:=.*)?|-gdwarf-sections|-gdwarf-cie-version=.*|-elf-stt-common=no",
    "-(?:warn|divide|traditional-format|statistics|reduce-memory-overheads|strip-local-absolute)",
    "-(?:size-check|hash-size|multibyte-handling|generate-missing-build-notes|listing-[a-z2-]+)=.*",
  ].join("|")})$`,
);

function respell(argument: string): string[] {
  if (HARMLESS.test(argument)) return [];
  if (/^(?:--?gdwarf-?[2-5]?|--gen-debug)$/.test(argument)) return ["-g"];
  if (argument === "-V" || argument === "-version") return ["-v"];
  const listing = /^-a[cdghlmns]*(?:=(.+))?$/.exec(argument);
  if (listing !== null) return [`--listing=${listing[1] ?? "-"}`];
  // GNU's programs take a long option after one dash too.
  return [/^-(?:m[a-z]|MD$|defsym|(?:no)?execstack$)/.test(argument) ? `-${argument}` : argument];
}

function format(name: FormatName): Flag[2] {
  return ({ settings }) => Object.assign(settings, { format: name } satisfies Partial<typeof settings>);
}

function stackNote(executableStack: boolean): Flag[2] {
  return ({ settings }) =>
    Object.assign(settings, { stackNote: true, executableStack } satisfies Partial<typeof settings>);
}

function setRelaxation({ settings }: Invocation, answer: string): void {
  settings.plainGotLoads = oneOf("-mrelax-relocations", answer, ["yes", "no"]) === "no";
}

function defineSymbol({ settings }: Invocation, text: string): void {
  const [name, value] = splitAtEquals(text);
  if (!name || !value) throw refusal("bad-option", `\`--defsym\` takes NAME=VALUE, not \`${text}\``);
  settings.prelude.push({ kind: "define", name, value });
}

function setSyntax({ settings }: Invocation, name: string): void {
  if (oneOf("-msyntax", name, ["intel", "att"]) === "att") {
    throw refusal("bad-option", "jas does not read AT&T syntax", "give the compiler `-masm=intel`");
  }
  settings.prelude.push({ kind: "line", text: ".intel_syntax noprefix" });
}

// biome-ignore format: one option to a line
const groups: Syntax["groups"] = {
  Output: [
    ["-o <file>", "write to this file instead of a.out", (to, file) => { to.output = file; }],
    ["--64", "write a 64-bit object (the default)", format("elf64")],
    ["--32", "write a 32-bit object", format("elf32")],
    ["--x32", "write an x32 object", format("elfx32")],
    ["-g", "write DWARF for the source's lines, unless it has .loc (also --gdwarf-N)", ({ settings }) => { settings.debug = true; }],
    ["--debug-prefix-map <old=new>", "in the object's paths, replace a leading OLD with NEW", addPrefixMap],
    ["--noexecstack", "add .note.GNU-stack", stackNote(false)],
    ["--execstack", "add .note.GNU-stack, and ask in it for an executable stack", stackNote(true)],
    ["-L, --keep-locals", "keep the .L labels in the symbol table", ({ settings }) => { settings.keepsTemporaryLabels = true; }],
    ["-mrelax-relocations <yes|no>", "with =no, mark no load from the GOT for the linker to rewrite", setRelaxation],
    ["-mshared", "leave a jump to a global symbol to the linker, so that another library can replace it", ({ settings }) => { settings.preemptibleJumps = true; }],
    ["--MD <file>", "write a make rule that lists every file read", ({ dependencies }, file) => Object.assign(dependencies, { wanted: true, file } satisfies Partial<typeof dependencies>)],
    ["--listing <file>", "write a listing (also -al=FILE)", (to, file) => { to.listingFile = file; to.settings.listing = true; }],
  ],
  Source: [
    ["-I <folder>", "look here for included files", ({ settings }, path) => settings.includePaths.push(path)],
    ["--defsym <name=value>", "define a symbol", defineSymbol],
    ["-msyntax <name>", "-msyntax=intel stands for .intel_syntax noprefix", setSyntax],
    ["--no-fast-paths", "read every line with the grammar, which is slower and gives the same bytes", ({ settings }) => { settings.fastPaths = false; }],
    ["-mnaked-reg", "", ignored],
  ],
  Messages: [
    ["-W, --no-warn", "give no warnings", ({ settings }) => settings.warnings.push("-all")],
    ["--fatal-warnings", "make warnings errors", ({ settings }) => settings.warnings.push("+error")],
    ["--warning <+name|-name>", "turn a warning on or off, as -w does in jas", ({ settings }, spec) => settings.warnings.push(spec)],
    ["--error-format <name>", "human, json, or one line each: gnu or vc", (to, name) => { to.errorFormat = oneOf("--error-format", name, ERROR_FORMATS); }],
    ["-v", "print the version, and go on", (to) => { to.announce = true; }],
    ["--version", "print the version", (to) => { to.question = { kind: "text", text: versionLine(to.command) }; }],
    ["-h, --help[=all]", "print the common options, or all of them", (to, topic) => { to.question = { kind: "text", text: helpText(to.command, AS_SYNTAX, topic) }; }],
  ],
  "Resident helper": HELPER_FLAGS,
  Limits: LIMIT_FLAGS,
};

/** The options of `jas-as`: those that compiler drivers pass to GNU as. */
export const AS_SYNTAX: Syntax = {
  usage: "[options] [FILE...]",
  introduce: () => ({
    title: "assemble GNU's Intel syntax with GNU as's options",
    summary: "Stands in for GNU as on Intel syntax, and writes one object. With no FILE, it reads standard input.",
    examples: [
      ["jas-as hello.s -o hello.o", "assemble what gcc -S -masm=intel has written"],
      ["gcc -masm=intel -B DIR hello.c", "have gcc use it, where DIR/as is a link to jas-as"],
    ],
  }),
  groups,
  common: ["-o", "--64", "--32", "-g", "-I", "--defsym", "--noexecstack", "--MD", "--fatal-warnings", "--version"],
  environment: SHARED_VARIABLES,
  respell,
};

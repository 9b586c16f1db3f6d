import { nearest } from "../diagnostics/suggest.js";
import { didYouMean } from "../diagnostics/wording.js";
import { FORMATS, findFormat } from "../output/formats.js";
import { ERROR_FORMATS } from "../report/render.js";
import type { Bits } from "../settings/settings.js";
import {
  addPrefixMap,
  count,
  type Flag,
  type Introduction,
  ignored,
  oneOf,
  type Syntax,
  splitAtEquals,
} from "./flags.js";
import { helpText } from "./help.js";
import { HELPER_FLAGS } from "./helper-control.js";
import { type CommandName, type Invocation, refusal, STANDARD_STREAM, versionLine } from "./invocation.js";
import { LIMIT_FLAGS } from "./limit-flags.js";
import { respellNasmFlag } from "./nasm-spelling.js";
import { SHARED_VARIABLES } from "./variables.js";

const FOREIGN_FORMAT = /^(?:(?:obj|omf)2?|os2|aoutb?|as86|ieee|rdf|dbg)$/;

function listFormats(): string {
  const names = Object.values(FORMATS).map(
    ({ name, aliases }) => name + aliases.map((each) => ` (or ${each})`).join(""),
  );
  return `${names.slice(0, -1).join(", ")} or ${names.at(-1)}`;
}

function setFormat({ settings }: Invocation, value: string): void {
  const name = value.toLowerCase();
  const format = findFormat(name);
  if (format !== undefined) {
    settings.format = format.name;
    settings.formatName = name;
    return;
  }
  const known = `the formats are ${Object.keys(FORMATS).join(", ")}`;
  if (name === "macho" || name === "macho32") {
    const help = "macOS has run no 32-bit programs since version 10.15; for 64-bit code, use `-f macho64`";
    throw refusal("unsupported-format", `jas cannot write \`${value}\`, which is 32-bit Mach-O`, help);
  }
  if (FOREIGN_FORMAT.test(name)) throw refusal("unsupported-format", `jas cannot write the \`${value}\` format`, known);
  const guess = nearest(name, Object.keys(FORMATS));
  throw refusal("unsupported-format", `unknown output format \`${value}\``, didYouMean(guess) ?? known);
}

function setOptimization({ settings }: Invocation, value: string): void {
  const level = value.replaceAll("v", "");
  if (!/^(?:\d*|[xys])$/.test(level))
    throw refusal("bad-option", `unknown level \`-O${value}\``, "use -O0, -O1 or -Ox");
  if (value !== "v") settings.optimization = level === "0" || level === "1" ? level : "x";
}

function setDebugFormat(invocation: Invocation, value: string): void {
  const name = value.toLowerCase().replace(/^dwarf\d$/, "dwarf");
  if (name !== "dwarf" && name !== "cv8" && name !== "null") {
    const help = "use `-g`, which writes the kind that the output format has";
    throw refusal("unsupported-format", `jas cannot write \`${value}\` debug information`, help);
  }
  invocation.settings.debug = name !== "null";
  invocation.debugFormat = name === "null" ? undefined : name;
}

function define({ settings }: Invocation, text: string): void {
  const [name, value = ""] = splitAtEquals(text);
  settings.prelude.push({ kind: "define", name, value });
}

function listDependencies(to: Invocation, missingFilesAreGenerated: boolean): void {
  to.dependencies.wanted = true;
  to.settings.goal = "dependencies";
  to.settings.missingFilesAreGenerated ||= missingFilesAreGenerated;
}

function setDependencyFile({ dependencies }: Invocation, file: string): void {
  dependencies.wanted = true;
  dependencies.file = file || dependencies.file;
}

type Fields<T, Type> = { [Name in keyof T]-?: T[Name] extends Type ? Name : never }[keyof T];
type Settings = Invocation["settings"];

function turn(name: Fields<Settings, boolean>, on = true): Flag[2] {
  return ({ settings }) => Object.assign(settings, { [name]: on });
}

function setting(name: "cpu" | `${"global" | "local"}${"Prefix" | "Suffix"}`): Flag[2] {
  return ({ settings }, value) => Object.assign(settings, { [name]: value });
}

function set<Name extends keyof Invocation>(name: Name, read: (value: string) => Invocation[Name]): Flag[2] {
  return (to, value) => Object.assign(to, { [name]: read(value) });
}

function answer(text: (to: Invocation, value: string) => string): Flag[2] {
  return (to, value) =>
    Object.assign(to, { question: { kind: "text", text: text(to, value) } } satisfies Partial<typeof to>);
}

const STYLES = { gnu: "gnu", gcc: "gnu", vc: "vc", msvc: "vc", ms: "vc" } as const;
const COLOUR_CHOICES = { auto: undefined, always: true, never: false };

function pick<Choices extends object>(flag: string, choices: Choices): (value: string) => Choices[keyof Choices] {
  return (value) => choices[oneOf(flag, value, Object.keys(choices) as (keyof Choices & string)[])];
}

// biome-ignore format: one option to a line
const groups: Syntax["groups"] = {
  Output: [
    ["-o <file>", "write to this file; - is standard output", set("output", String)],
    ["-f <format>", listFormats(), setFormat],
    ["--out-dir <folder>", "assemble each input to a file of its own in this folder", set("outputFolder", String)],
    ["-j, --jobs <n>", "use at most this many threads with --out-dir", set("jobs", (n) => count("-j", n))],
    ["-l <file>", "write a listing", (to, file) => { to.listingFile = file; to.settings.listing = true; }],
    ["-L <flags>", "", ignored],
    ["-E", "only preprocess, to standard output unless -o is given", ({ settings }) => { settings.goal = "preprocess"; }],
    ["-g", "write debug information: DWARF, or CodeView for Windows", turn("debug")],
    ["-F <format>", "the debug format, dwarf or cv8; implies -g", setDebugFormat],
    ["--debug-prefix-map <old=new>", "in the object's paths, replace a leading OLD with NEW", addPrefixMap],
    ["--reproducible", "keep the time and the folder out of the object", turn("reproducible")],
    ["--keep-all", "after an error, leave an earlier output in place", set("keepAll", () => true)],
  ],
  Source: [
    ["-I <folder>", "look here for included files (also -i)", ({ settings }, path) => settings.includePaths.push(path)],
    ["-D <name[=value]>", "define a macro (also -d)", define],
    ["-U <name>", "undefine a macro (also -u)", ({ settings }, name) => settings.prelude.push({ kind: "undefine", name })],
    ["-P, --include <file>", "include this file first (also -p)", ({ settings }, path) => settings.prelude.push({ kind: "include", path })],
    ["--before <line>", "assemble this line first", ({ settings }, text) => settings.prelude.push({ kind: "line", text })],
    ["--pragma <text>", "begin with this %pragma", ({ settings }, text) => settings.prelude.push({ kind: "line", text: `%pragma ${text}` })],
    ["--syntax <name>", "nasm, gnu, or auto: gnu after .intel_syntax; in a .s file, as its contents show", ({ settings }, name) => { settings.syntax = oneOf("--syntax", name, ["nasm", "gnu", "auto"]); }],
    ["--no-line", "ignore %line directives", turn("ignoreLineMarks")],
    ["--no-fast-paths", "read every line with the grammar, which is slower and gives the same bytes", turn("fastPaths", false)],
    ["-t", "accept what NASM's TASM mode accepts", turn("tasm")],
    ["-a", "", ignored],
    ["-@ <file>", "read more arguments from a file, one to a line", ignored],
  ],
  Code: [
    ["--bits <n>", "start in 16-, 32- or 64-bit mode", ({ settings }, n) => { settings.bits = Number(oneOf("--bits", n, ["16", "32", "64"])) as Bits; }],
    ["-O <level>", "-O0 and -O1 keep long encodings; -Ox, the default, takes the shortest", setOptimization],
    ["--cpu <set>", "allow only these instructions, as in x86-64-v3+aes-bmi2", setting("cpu")],
    ["--print-features", "list the extensions that the source uses", turn("features")],
    ["--pie", "report addresses that a position-independent program cannot hold", turn("pie")],
    ["--cet", "mark the object as fit for shadow stacks and branch tracking", turn("cet")],
    ["--stack-note", "add .note.GNU-stack (the default of jas)", turn("stackNote")],
    ["--no-stack-note", "do not (the default of jas-nasm)", turn("stackNote", false)],
    ["--plt", "call externs through the PLT (the default of jas)", turn("plt")],
    ["--no-plt", "do not (the default of jas-nasm)", turn("plt", false)],
    ["--symbol-sizes", "give exported symbols a type and a size (the default of jas)", turn("symbolSizes")],
    ["--no-symbol-sizes", "do not (the default of jas-nasm)", turn("symbolSizes", false)],
    ["--unwind", "write the unwind table of each function that has none", turn("unwind")],
    ["--discard-locals", "leave .local and %% labels out of the symbol table", turn("discardLocals")],
    ["--prefix <text>", "put this before global names (also --gprefix)", setting("globalPrefix")],
    ["--postfix <text>", "put this after global names (also --gpostfix, --suffix)", setting("globalSuffix")],
    ["--lprefix <text>", "put this before other names", setting("localPrefix")],
    ["--lpostfix <text>", "put this after other names (also --lsuffix)", setting("localSuffix")],
  ],
  Dependencies: [
    ["-M", "only print a make rule that lists every file read", (to) => listDependencies(to, false)],
    ["-MG", "as -M, and take missing files to be generated", (to) => listDependencies(to, true)],
    ["-MD [file]", "assemble, and write the rule to this file or to OUTPUT.d", setDependencyFile],
    ["-MF <file>", "write the rule to this file", setDependencyFile],
    ["-MT <target>", "the rule's target", ({ dependencies }, name) => dependencies.targets.push({ name, quoted: false })],
    ["-MQ <target>", "the same, with make's special characters escaped", ({ dependencies }, name) => dependencies.targets.push({ name, quoted: true })],
    ["-MP", "add an empty rule for each file", ({ dependencies }) => { dependencies.phony = true; }],
    ["-MW", "quote for Watcom's make", ({ dependencies }) => { dependencies.watcom = true; }],
  ],
  Messages: [
    ["-w <+name|-name>", "turn a warning on or off; +error and +error=name make errors", ({ settings }, spec) => settings.warnings.push(spec)],
    ["-W <name|no-name>", "turn warnings on or off, as in -Wall, -Werror and -Wno-label-orphan", ({ settings }, spec) => settings.warnings.push(spec)],
    ["--strict", "doubtful code is an error (the default of jas)", turn("strict")],
    ["--no-strict", "it is a warning (the default of jas-nasm)", turn("strict", false)],
    ["--error-format <name>", "human, json, or one line each: gnu or vc", set("errorFormat", (name) => oneOf("--error-format", name, ERROR_FORMATS))],
    ["-X <name>", "-Xgnu and -Xvc are the same as those formats", set("errorFormat", pick("-X", STYLES))],
    ["--color <when>", "auto, always or never", set("colour", pick("--color", COLOUR_CHOICES))],
    ["-s", "send messages to standard output", set("errorFile", () => STANDARD_STREAM)],
    ["-Z <file>", "send messages to a file", set("errorFile", String)],
    ["--explain [name]", "explain a message or an instruction, or list the messages", set("question", (name) => ({ kind: "explain", name: name || undefined }))],
    ["-v, --version", "print the version", answer(({ command }) => versionLine(command))],
    ["-h, --help[=all]", "print the common options, or all of them", answer(({ command }, topic) => helpText(command, NASM_SYNTAX, topic))],
  ],
  "Resident helper": HELPER_FLAGS,
  Limits: LIMIT_FLAGS,
};

function introduce(command: CommandName): Introduction {
  if (command === "jas-nasm") {
    return {
      title: "assemble x86 and x86-64 code with NASM's options and defaults",
      summary: "Stands in for NASM, with its options and defaults. The FILE - is standard input.",
      examples: [
        ["jas-nasm -f elf64 hello.asm", "write hello.o, an object for Linux"],
        ["jas-nasm boot.asm -o boot.img", "write a flat binary"],
        ["make NASM=jas-nasm", "build a project whose Makefile names its assembler so"],
      ],
    };
  }
  return {
    title: "assemble x86 and x86-64 code",
    summary: "Assembles x86 and x86-64 code in NASM's syntax or GNU's Intel syntax. The FILE - is standard input.",
    examples: [
      ["jas hello.asm -o hello.o", "write an object for Linux, which ld or gcc links"],
      ["jas -f bin boot.asm -o boot.img", "write a flat binary"],
      ["jas --explain movzx", "list an instruction's forms"],
    ],
  };
}

/** The options of `jas` and `jas-nasm`. */
export const NASM_SYNTAX: Syntax = {
  usage: "[options] FILE...",
  introduce,
  groups,
  common: ["-o", "-f", "-I", "-D", "-g", "-l", "-E", "-MD", "-W", "--explain"],
  environment: [
    ["NASMENV", "options that are read before those of the command line"],
    ["SOURCE_DATE_EPOCH", "the time for the date and time macros and for time stamps, in seconds since 1970"],
    ...SHARED_VARIABLES,
  ],
  respell: respellNasmFlag,
};

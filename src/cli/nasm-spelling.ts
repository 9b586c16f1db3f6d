import { type FileTest, splitAtEquals } from "./flags.js";
import { refusal } from "./invocation.js";
import { looksLikeSource } from "./paths.js";

const SHORT_ALIASES: Readonly<Record<string, string>> = { i: "I", d: "D", u: "U", p: "P", e: "E" };

const LONG_ALIASES: ReadonlyMap<string, string> = new Map([
  ["--v", "--version"],
  ["--gprefix", "--prefix"],
  ["--gpostfix", "--postfix"],
  ["--suffix", "--postfix"],
  ["--gsuffix", "--postfix"],
  ["--lsuffix", "--lpostfix"],
  ["--colour", "--color"],
]);

/** NASM reads several of these as something else: `-pthread` as `-p thread`, `-isystem` as `-i system`. */
const C_FLAG =
  /^-(?:pthreads?|pipe|pedantic(?:-errors)?|pie|no-pie|pg|c|S|shared|static|nostd\w+|std=.*|ansi|isystem.*|include|iquote|isysroot|idirafter|undef|m\w.*|W[alp],.*|f(?:PI[CE]|pi[ce]|lto.*|common|exceptions|wrapv|openmp|\w+[-=].*))$/;

/** For the compiler's flags that have a counterpart. */
const COUNTERPARTS: readonly (readonly [RegExp, string])[] = [
  [/^-m32$/, "-f elf32"],
  [/^-m64$/, "-f elf64"],
  [/^-(?:f?pi[ce])$/i, "--pie"],
  [/^-fcf-protection/, "--cet"],
  [/^-f(?:debug|file)-prefix-map/, "--debug-prefix-map"],
  [/^-march=/, "--cpu"],
  [/^-include$/, "-P"],
  [/^-(?:isystem|iquote|idirafter)/, "-I"],
];

function refuseCompilerFlag(argument: string, exists: FileTest): void {
  if (!C_FLAG.test(argument) || (/^-[pi]/.test(argument) && exists(argument.slice(2)))) return;
  const counterpart = COUNTERPARTS.find(([pattern]) => pattern.test(argument))?.[1];
  throw refusal(
    "compiler-flag",
    `\`${argument}\` looks like a C compiler's flag`,
    counterpart === undefined
      ? "keep the compiler's flags out of the assembler's"
      : `the nearest here is \`${counterpart}\``,
  );
}

/** `-MD` takes the next argument as its file, unless that is an option or a source. */
function respellDependencyFlag(argument: string, rest: string[]): string[] {
  const [name, joined] = [
    argument === "-MMD" ? "-MD" : argument.slice(0, 3),
    argument === "-MMD" ? "" : argument.slice(3),
  ];
  if (joined !== "") return [`-${name}=${joined}`];
  if (name !== "-MD") return [`-${name}`];
  const hasFile = rest.length > 0 && !rest[0].startsWith("-") && !looksLikeSource(rest[0]);
  return [`--MD=${hasFile ? rest.shift() : ""}`];
}

/** Turns NASM's irregular spellings into regular ones. */
export function respellNasmFlag(argument: string, rest: string[], exists: FileTest): string[] {
  if (argument[1] === "-") {
    const [name] = splitAtEquals(argument);
    return [(LONG_ALIASES.get(name) ?? name) + argument.slice(name.length)];
  }
  refuseCompilerFlag(argument, exists);
  const [letter, joined] = [argument[1], argument.slice(2)];
  if (letter === "M" && joined !== "") return respellDependencyFlag(argument, rest);
  if (letter === "O" && joined === "") return ["-Ox"];
  if (letter === "g" && joined !== "")
    return [/^(?:gdb)?[1-3]?$/.test(joined) ? "-g" : `-F${joined === "0" ? "null" : joined}`];
  // NASM's `-h` takes a topic, and scripts search the output of `-hf` for the formats.
  if (letter === "h" || argument === "-?") return [joined === "" || joined === "elp" ? "-h" : "--help=all"];
  if (argument === "-version") return ["-v"];
  return [`-${SHORT_ALIASES[letter] ?? letter}${joined}`];
}

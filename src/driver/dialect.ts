import { Problem } from "../diagnostics/problem.js";
import type { Diagnostic } from "../diagnostics/reporter.js";
import { isAdjustable } from "../diagnostics/warnings.js";
import { opensWithIntelSyntax } from "../gnu/detect.js";
import { decodeSource } from "../input/decode.js";
import type { ObjectFile } from "../object/model.js";
import { type ByteString, toByteString } from "../primitives/bytes.js";
import type { Settings } from "../settings/settings.js";

type Dialect = "nasm" | "gnu";

/** The result of assembling a source in one dialect. */
interface Attempt {
  readonly ok: boolean;
  readonly diagnostics: readonly Diagnostic[];
  readonly object: ObjectFile | undefined;
}

/** Assembles the source with these settings, and reports `warning` along with the source's own messages. */
type Assemble<T> = (settings: Settings, warning?: Problem) => T;

/** How many bytes at the start of a source are searched for lines that show its dialect. */
const SAMPLE_SIZE = 65536;

/** Patterns for common lines that only one dialect has. The lists need not be complete: both dialects may be tried. */
const TELLTALE_LINES: Readonly<Record<Dialect, readonly RegExp[]>> = {
  nasm: [
    /^[ \t]*(?:%[a-z]|\[[a-z])/gim,
    /^[ \t]*(?:section|segment|global|extern|bits|org|default|cpu|struc|align)[ \t]+[\w.$]/gim,
    /^[ \t]*(?:[\w.$]+(?::[ \t]*|[ \t]+))?(?:d[bwdq]|res[bwdq]|equ|times|incbin)[ \t]+[^\s:=]/gim,
  ],
  gnu: [
    /^[ \t]*(?:#(?![ \t]*(?:line[ \t]+)?\d+[ \t]+")|\/\/|\/\*|\.(?:text|data|bss|code\d\d)[ \t]*$|\.(?:intel_syntax|att_syntax)\b)/gim,
    /^[ \t]*(?:[\w.$]+:[ \t]*)?\.(?:section|globa?l|type|size|file|set|equ|macro|rept|include|p2align|byte|long|quad|asci[iz]|string)[ \t]+(?!d[bwdq]\b|res[bwdq]\b|equ\b)[^\s:;]/gim,
    /^[^;\n]*(?:(?:byte|word)[ \t]+ptr\b|\[rip\b)/gim,
  ],
};

/** Matches a line that is two statements in GNU's syntax, but a statement and a comment in NASM's. */
const TEXT_AROUND_SEMICOLON = /^[ \t]*[^\s;][^;\n]*;[ \t]*\S/m;

/** Matches a C preprocessor's line marker. Both dialects read it, but it is far more common in GNU's. */
const LINE_MARKER = /^#[ \t]*(?:line[ \t]+)?\d+[ \t]+"/m;

/** Matches an instruction that is no branch, and captures its operands. */
const OPERANDS = /^[ \t]*(?:[\w.$]+:[ \t]*)?(?!j|call|loop|xbegin|bnd|notrack)[a-z]\w*[ \t]+([^;\n]*)/gim;

const NAMES: Readonly<Record<Dialect, string>> = { nasm: "NASM's", gnu: "GNU's" };
const otherThan = (dialect: Dialect): Dialect => (dialect === "nasm" ? "gnu" : "nasm");

/**
 * Assembles a source that may be in either dialect, as a `.s` file may: compilers give that name to GNU's syntax, and
 * many people give it to NASM's. The dialect with more telltale lines is tried first, and the other only if that fails.
 */
export function assembleInEitherDialect<T extends Attempt>(
  saved: Uint8Array,
  settings: Settings,
  assemble: Assemble<T>,
): T {
  const read = (syntax: Dialect): T => assemble({ ...settings, syntax });
  const source = decodedIfText(saved);
  if (opensWithIntelSyntax(source)) return read("gnu");
  const text = toByteString(source, 0, Math.min(source.length, SAMPLE_SIZE));
  const lead = countTelltaleLines(text, "gnu") - countTelltaleLines(text, "nasm");
  // NASM takes words such as `.text` for labels, so `jas-nasm` cannot rule out NASM's syntax by such lines.
  const isOpen = lead === 0 || (lead > 0 && settings.standsInFor === "nasm");
  if (isOpen && settings.goal === "object") return assembleInBoth(text, lead > 0, settings, assemble);
  const likely = lead > 0 ? "gnu" : "nasm";
  const first = read(likely);
  if (countErrors(first) === 0 || settings.goal !== "object") return first;
  const second = read(otherThan(likely));
  return second.ok && countErrors(second) === 0 ? second : first;
}

/** Decodes a source. A file that is not text gives no bytes here, and is reported when it is assembled. */
function decodedIfText(saved: Uint8Array): Uint8Array {
  try {
    return decodeSource(saved);
  } catch (error) {
    if (error instanceof Problem) return new Uint8Array(0);
    throw error;
  }
}

function countTelltaleLines(text: ByteString, dialect: Dialect): number {
  return TELLTALE_LINES[dialect].reduce((count, mark) => count + (text.match(mark)?.length ?? 0), 0);
}

/**
 * Counts the errors that speak against a dialect. A warning promoted by `-Werror` does not count, or that flag could
 * change a source's dialect. A lone word does, since NASM's syntax takes many of GNU's directives for labels.
 */
function countErrors({ diagnostics }: Attempt): number {
  return diagnostics.filter(
    ({ severity, code }) => code === "lone-word" || (severity === "error" && !isAdjustable(code)),
  ).length;
}

/** Chooses a dialect by assembling in both. Bare instructions may be valid in both, and mean something else in each. */
function assembleInBoth<T extends Attempt>(
  text: ByteString,
  looksLikeGnu: boolean,
  settings: Settings,
  assemble: Assemble<T>,
): T {
  const read = (syntax: Dialect): T => assemble({ ...settings, syntax });
  const trial = (syntax: Dialect): T =>
    assemble({ ...settings, syntax, strict: false, warnings: ["-check"], listing: false });
  const [nasm, gnu] = [trial("nasm"), trial("gnu")];
  const standsInForNasm = settings.standsInFor === "nasm";
  if (nasm.object === undefined || gnu.object === undefined) {
    if (standsInForNasm && nasm.object !== undefined) return read("nasm");
    const excess = looksLikeGnu ? 1 : countErrors(nasm) - countErrors(gnu);
    return read(excess < 0 || (excess === 0 && standsInForNasm) ? "nasm" : "gnu");
  }
  const hasGnuWords = looksLikeGnu || takesInstructionForLabel(nasm.object, gnu.object);
  if (hasGnuWords && !standsInForNasm) return read("gnu");
  const syntax = !hasGnuWords && (standsInForNasm || suggestsNasm(text, nasm.object)) ? "nasm" : "gnu";
  if (describeContents(nasm.object) === describeContents(gnu.object)) return read(standsInForNasm ? syntax : "gnu");
  return assemble({ ...settings, syntax }, ambiguity(syntax));
}

/**
 * Whether a source that is valid in both dialects reads as NASM's. The sign is a label as an operand with no brackets,
 * which is an address there. In GNU's syntax it reads memory, and people write `offset`, `ptr` or brackets instead.
 */
function suggestsNasm(text: ByteString, { symbols }: ObjectFile): boolean {
  if (TEXT_AROUND_SEMICOLON.test(text) || LINE_MARKER.test(text)) return false;
  const labels = new Set(symbols.map(({ name }) => name));
  const words = [...text.matchAll(OPERANDS)].flatMap(([, operands]) => operands.split(/\[.*?\]|[^\w.$]/));
  return words.some((word) => word !== "" && (word[0] === "." || labels.has(word)));
}

/** NASM's syntax takes any unknown word for a label, and so takes `retq` or `data16` for one. */
function takesInstructionForLabel(nasm: ObjectFile, gnu: ObjectFile): boolean {
  const names = new Set(gnu.symbols.map(({ name }) => name));
  return nasm.symbols.some(({ name }) => !name.includes(".") && !names.has(name));
}

/** Returns a text that is equal for two objects if they have the same bytes and relocations. */
function describeContents({ sections }: ObjectFile): string {
  const filled = sections.filter(({ size }) => size > 0);
  const parts = filled.flatMap(({ name, bytes, relocations }) => [
    name,
    toByteString(bytes, 0, bytes.length),
    ...relocations.map(({ offset, target, addend }) => `${offset} ${target?.value} ${addend}`),
  ]);
  return parts.join("\n");
}

function ambiguity(chosen: Dialect): Problem {
  const other = otherThan(chosen);
  const message = `this source is read in ${NAMES[chosen]} syntax, but is also valid in ${NAMES[other]}, with other bytes`;
  return new Problem("ambiguous-dialect", message, {
    help: "for NASM's syntax, name the file `.asm` or pass `--syntax nasm`; for GNU's, start it with `.intel_syntax noprefix`",
  });
}

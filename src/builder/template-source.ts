import { type Line, Statement } from "../../grammar/nasm/ast.js";
import { Names } from "../../grammar/nasm/names.js";
import { Parser } from "../../grammar/nasm/parser.js";
import { Mismatch } from "../../grammar/nasm/rules.js";
import { scanText } from "../../grammar/nasm/scanner.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import { LEXICON } from "../lexicon/nasm.js";
import { explainLine, nearestStatement } from "../nasm/mistakes/syntax.js";
import { encodeUtf8 } from "../primitives/bytes.js";
import { defaultSettings } from "../settings/settings.js";
import { AssemblerError, expected } from "./errors.js";
import { publicError } from "./public-error.js";

export interface TemplateLine {
  readonly line: Line;
  /** The line as messages show it. */
  readonly text: string;
  /** The indexes of the template's values that this line uses. */
  readonly holes: readonly number[];
}

/** A parsed template. Each interpolated value is a hole with a made-up name, so no value is ever read as text. */
export interface Template {
  readonly lines: readonly TemplateLine[];
  readonly holes: readonly Token[];
}

const holeName = (index: number): string => `__?hole${index}?__`;

/** Shows the holes as they were written. */
// biome-ignore lint/suspicious/noTemplateCurlyInString: a message shows the template's own syntax
const withHoles = (text: string): string => text.replace(/ ?__\?hole\d+\?__ ?/g, "${…}");

export const isPrivateLabel = ({ text }: Token): boolean => text[0] === ".";

/** JavaScript passes the same array each time that a tagged template runs, so the array serves as a cache key. */
const parsed = new WeakMap<TemplateStringsArray, Template>();

export function templateOf(strings: TemplateStringsArray): Template {
  let template = parsed.get(strings);
  if (template === undefined) {
    if (!Array.isArray(strings?.raw)) throw expected("a tagged template, as in a.asm`nop`", strings);
    template = parse(strings.raw);
    parsed.set(strings, template);
  }
  return template;
}

function parse(pieces: readonly string[]): Template {
  const names = new Names();
  const holes = pieces.slice(1).map((_, i) => names.intern(holeName(i)));
  // The spaces keep a value from joining its neighbours into one word.
  const source = pieces.map((piece, i) => (i === 0 ? piece : ` ${holeName(i - 1)} ${piece}`)).join("");
  const lines: TemplateLine[] = [];
  for (const written of source.replaceAll("\\`", "`").split("\n")) {
    const text = withHoles(written).trim();
    try {
      const tokens = scanText(names, encodeUtf8(written));
      const line = parseLine(tokens, text);
      const isBlank = line.label === undefined && line.statement === Statement.None;
      if (!isBlank) lines.push({ line, text, holes: holes.flatMap((hole, i) => (tokens.includes(hole) ? [i] : [])) });
    } catch (error) {
      throw templateError(error, text);
    }
  }
  return { lines, holes };
}

function parseLine(tokens: readonly Token[], text: string): Line {
  const refuse = (reason: string): AssemblerError => new AssemblerError("invalid-template", `${text}: ${reason}`);
  if (tokens.some((token) => token.kind === Kind.String && withHoles(token.text) !== token.text)) {
    throw refuse("a value is never text, so it cannot be part of a string");
  }
  if (tokens.some(({ kind }) => kind >= Kind.Directive))
    throw refuse("a template has no preprocessor; interpolate values");
  const settings = defaultSettings();
  const surroundings = { settings, macroNames: (): string[] => [] };
  const line = new Parser(LEXICON, settings.limits.eval).line(tokens);
  if (line instanceof Mismatch) throw explainLine(tokens, line, surroundings);
  if (line.statement > Statement.Data)
    throw refuse("a template has only labels, instructions and data; call a method for this");
  if (line.label !== undefined && !line.colon) {
    const guess = nearestStatement(line.label.text, surroundings);
    throw refuse(
      `\`${withHoles(line.label.text)}\` is no instruction; ${guess ? `is \`${guess}\` meant?` : "a label needs a colon"}`,
    );
  }
  return line;
}

export function templateError(
  error: unknown,
  text: string,
  code: "invalid-template" | "invalid-instruction" = "invalid-template",
): unknown {
  const converted = publicError(error, code, text);
  return converted === error || !(converted instanceof AssemblerError)
    ? error
    : new AssemblerError(converted.code, withHoles(converted.message));
}

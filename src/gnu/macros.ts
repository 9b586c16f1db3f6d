import { Problem } from "../diagnostics/problem.js";
import { nearest } from "../diagnostics/suggest.js";
import { didYouMean, plural } from "../diagnostics/wording.js";
import type { ByteString } from "../primitives/bytes.js";

export interface Parameter {
  readonly name: ByteString;
  readonly fallback: ByteString;
  readonly required: boolean;
  /** Whether the parameter takes all the remaining arguments. */
  readonly variadic: boolean;
}

const STRING = String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`;
const NAME = String.raw`[A-Za-z_.$\x80-\xff][\w.$\x80-\xff]*`;
const BLANKS_OR_QUOTED = new RegExp(String.raw`${STRING}|'\\?.'?|[ \t]+`, "g");
const WORDLIKE = /[\w.$\x80-\xff*%\-([{}"'\\]/;

/** Drops the blanks that do not separate arguments. As in GNU as, `a + b` is one argument, and `a -b` two. */
export function dropInnerBlanks(text: ByteString): ByteString {
  return text.replace(BLANKS_OR_QUOTED, (found: string, at: number) => {
    if (found[0] === '"' || found[0] === "'") return found;
    return WORDLIKE.test(text[at - 1] ?? "") && WORDLIKE.test(text[at + found.length] ?? "") ? " " : "";
  });
}

/** Takes a macro's arguments, or its parameters, from the front of a text. */
class ArgumentText {
  private at = 0;
  private readonly text: ByteString;

  constructor(text: ByteString) {
    this.text = dropInnerBlanks(text);
  }

  get done(): boolean {
    return this.at >= this.text.length;
  }

  /** Consumes the text that the pattern matches at the current place, and returns the pattern's groups. */
  take(pattern: string): string[] | undefined {
    const sticky = new RegExp(pattern, "y");
    sticky.lastIndex = this.at;
    const found = sticky.exec(this.text);
    if (found !== null) this.at = sticky.lastIndex;
    return found ?? undefined;
  }

  rest(): ByteString {
    const rest = this.text.slice(this.at);
    this.at = this.text.length;
    return rest;
  }

  /**
   * Consumes one value: a string, which loses its quotes, or else the text up to a comma or a blank outside brackets.
   */
  value(): ByteString {
    const { text, at: start } = this;
    if (text[start] === '"') return this.take(STRING)?.[0].slice(1, -1) ?? this.rest();
    let depth = 0;
    while (!this.done && text[this.at] !== "," && (depth > 0 || text[this.at] !== " ")) {
      const character = text[this.at];
      depth += "([".includes(character) ? 1 : depth > 0 && ")]".includes(character) ? -1 : 0;
      const isQuoted = (character === '"' || character === "'") && this.take(String.raw`${STRING}|'\\?.'?`);
      if (!isQuoted) this.at++;
    }
    return text.slice(start, this.at);
  }

  passSeparator(): void {
    if (this.text[this.at] === "," || this.text[this.at] === " ") this.at++;
  }
}

/** The name at the front of a `.macro` or `.irp` line, and the text after it. */
export function splitName(directive: string, text: ByteString): [name: ByteString, rest: ByteString] {
  const found = new RegExp(String.raw`^(${NAME})[ \t]*,?[ \t]*(.*)$`, "s").exec(text);
  if (found === null) throw new Problem("gnu-bad-argument", `\`${directive}\` needs a name`);
  return [found[1], found[2]];
}

export function readParameters(text: ByteString): Parameter[] {
  const parameters: Parameter[] = [];
  for (const list = new ArgumentText(text); !list.done; list.passSeparator()) {
    const [, name, qualifier, equals] = list.take(`(${NAME})(?::(req|vararg))?(=)?`) ?? [];
    const isRepeated = parameters.some((other) => other.name === name);
    if (name === undefined || isRepeated || parameters.at(-1)?.variadic) {
      throw new Problem("gnu-bad-argument", `\`${name ?? list.rest()}\` cannot be a parameter here`, {
        help: "parameters have different names, and are written `a`, `a=1`, `a:req` or, last of all, `a:vararg`",
      });
    }
    const fallback = equals === undefined ? "" : list.value();
    parameters.push({ name, fallback, required: qualifier === "req", variadic: qualifier === "vararg" });
  }
  return parameters;
}

/** Splits the list of an `.irp` into its values. */
export function readValues(text: ByteString): ByteString[] {
  const values: ByteString[] = [];
  for (const list = new ArgumentText(text); !list.done; list.passSeparator()) values.push(list.value());
  return values;
}

/** Matches a call's arguments to the macro's parameters, and returns each parameter's value. */
export function bind(macro: ByteString, parameters: readonly Parameter[], text: ByteString): Map<string, ByteString> {
  const given = new Map<string, ByteString>();
  let position = 0;
  for (const list = new ArgumentText(text); !list.done; list.passSeparator()) {
    const keyword = text.includes("=") ? list.take(`(${NAME})=(?!=)`)?.[1] : undefined;
    const parameter = keyword === undefined ? parameters[position++] : parameters.find(({ name }) => name === keyword);
    if (parameter === undefined) throw noSuchParameter(macro, parameters, keyword);
    given.set(parameter.name, parameter.variadic && keyword === undefined ? list.rest() : list.value());
  }
  for (const { name, fallback, required } of parameters) {
    if (given.get(name)) continue;
    if (required) throw new Problem("gnu-macro-arguments", `\`${macro}\` needs a value for \`${name}\``);
    given.set(name, fallback);
  }
  return given;
}

function noSuchParameter(macro: ByteString, parameters: readonly Parameter[], keyword: string | undefined): Problem {
  const names = parameters.map(({ name }) => name);
  if (keyword === undefined) {
    return new Problem("gnu-macro-arguments", `\`${macro}\` takes at most ${plural(names.length, "argument")}`, {
      help: 'blanks separate arguments too: put one that has any in quotes, as in `"dword ptr [rax]"`',
    });
  }
  const near = nearest(keyword, names);
  return new Problem("gnu-macro-arguments", `\`${macro}\` has no parameter \`${keyword}\``, {
    focus: [{ text: keyword }],
    help: didYouMean(near),
  });
}

const REFERENCE = /\\(?:\(\)|@|[\w.$\x80-\xff]+)/g;

/** The longest text of one expansion. Without a limit, an argument that doubles in each call would exhaust memory. */
const LONGEST = 1 << 24;

/** Replaces `\name`, `\@` and `\()` in a body. `serial` is undefined outside macros. */
export function substitute(body: ByteString, values: ReadonlyMap<string, ByteString>, serial?: number): ByteString {
  let length = body.length;
  return body.replace(REFERENCE, (found: string) => {
    const value = found === "\\()" ? "" : found === "\\@" ? `${serial ?? found}` : values.get(found.slice(1));
    length += value?.length ?? 0;
    if (length > LONGEST) throw new Problem("gnu-limit", `this expansion is longer than ${LONGEST} bytes`);
    return value ?? found;
  });
}

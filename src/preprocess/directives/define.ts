import { lowerCase } from "../../../grammar/nasm/characters.js";
import { END, SPACE } from "../../../grammar/nasm/lexeme.js";
import { Flag, Kind, Token } from "../../../grammar/nasm/token.js";
import { Problem } from "../../diagnostics/problem.js";
import type { DirectiveHandler } from "../directive.js";
import { aliasTo, type DefineParameter, Definition, type Meaning, meaningOf } from "../meaning.js";
import type { Preprocessor } from "../preprocessor.js";
import { needString, resolvePath, substring } from "../strings.js";
import {
  type Phrase,
  phraseOf,
  quoted,
  restOf,
  skipSpaces,
  split,
  type Tokens,
  terminated,
  trim,
  withoutSpaces,
} from "../tokens.js";
import { expected, readName, readSwitch, spellAll, warnOfTrailing } from "./operands.js";

/** Reads one parameter of a `%define`: `name`, `=name/x`, `&name`, `&&name`, `name+`, `!name`, or no name at all. */
function readParameter(phrase: Phrase, keyword: Token): { name: Token | undefined; parameter: DefineParameter } {
  const parameter: { -readonly [Key in keyof DefineParameter]: DefineParameter[Key] } = {};
  const tokens = withoutSpaces(phrase);
  let name: Token | undefined;
  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    if (token.kind === Kind.Name && name === undefined) name = token;
    else if (token.text === "=") parameter.format ??= "";
    else if (token.kind === Kind.And) parameter.quote = "always";
    else if (token.kind === Kind.AndAnd) parameter.quote = "unlessString";
    else if (token.kind === Kind.Plus) parameter.greedy = true;
    else if (token.kind === Kind.Bang) parameter.verbatim = true;
    else if (token.kind === Kind.Slash && /^[byoqdthxus]+$/i.test(tokens[at + 1]?.text ?? ""))
      parameter.format = tokens[++at].text;
    else throw expected(keyword, "parameter names with commas between them", token);
  }
  parameter.name = name?.text;
  return { name, parameter };
}

function withParameters(pp: Preprocessor, name: Token, rest: Tokens, keyword: Token, expand: boolean): Definition {
  const close = rest.findIndex((token) => token.kind === Kind.RightParen);
  if (close < 0) throw expected(keyword, "a `)` after the parameters", END);
  const list = split(rest.slice(1, close), Kind.Comma).map((phrase) => readParameter(phrase, keyword));
  if (list.slice(0, -1).some(({ parameter }) => parameter.greedy)) {
    throw new Problem("directive-syntax", "only the last parameter can be greedy", { focus: [{ text: "+" }] });
  }
  const slots = new Map(
    list.map((entry, index) => [entry.name, new Token(Kind.Slot, entry.name?.text ?? "", index, Flag.Preprocessor)]),
  );
  const body = trim(rest.slice(close + 1)).map((token) => slots.get(token) ?? token);
  const parameters = list.map(({ parameter }) => parameter);
  return new Definition(name, expand ? pp.expander.expandLine(terminated(body)) : body, parameters);
}

function meaningOfRest(name: Token, tokens: Tokens, start: number): Meaning {
  const only = tokens[start];
  return only !== END && only.kind < Kind.Directive && tokens[start + 1] === END
    ? only
    : meaningOf(name, restOf(tokens, start));
}

/** Expands the body of an `%xdefine`. As in NASM, a body that expands to nothing becomes one blank. */
function meaningOfExpanded(pp: Preprocessor, name: Token, tokens: Tokens, start: number): Meaning {
  const expanded = pp.expand(tokens, start);
  return expanded[0] === END && tokens[start] !== END
    ? new Definition(name, [SPACE])
    : meaningOfRest(name, expanded, 0);
}

/**
 * Whether the operands are a name and one token that needs no expansion. Macro libraries make several such definitions
 * for each instruction, so they have a fast path.
 */
function isPlainPair(pp: Preprocessor, operands: Tokens, expand: boolean): boolean {
  if (operands[0].kind !== Kind.Name || operands[1] !== SPACE) return false;
  const value = operands[2];
  if (value.kind <= Kind.Space || value.kind >= Kind.Directive || operands[3] !== END) return false;
  return !expand || pp.definitions.find(value) === undefined;
}

/** Makes the handler of `%define`, or of `%xdefine` if `expand` is set. */
export function define(expand: boolean, ignoreCase: boolean): DirectiveHandler<void> {
  return (pp, operands, keyword) => {
    if (isPlainPair(pp, operands, expand)) {
      pp.definitions.define(operands[0], operands[2], ignoreCase);
      return;
    }
    const { name, end } = readName(pp, operands, keyword);
    let meaning: Meaning;
    if (operands[end].kind === Kind.LeftParen)
      meaning = withParameters(pp, name, phraseOf(operands, end), keyword, expand);
    else if (expand) meaning = meaningOfExpanded(pp, name, operands, skipSpaces(operands, end));
    else meaning = meaningOfRest(name, operands, skipSpaces(operands, end));
    pp.definitions.define(name, meaning, ignoreCase);
  };
}

/** Computes a macro's body from the expanded rest of the line, for a directive such as `%strlen`. */
type Derivation = (pp: Preprocessor, rest: Phrase, keyword: Token) => Phrase;

export function defineAs(derive: Derivation, ignoreCase: boolean): DirectiveHandler<void> {
  return (pp, operands, keyword) => {
    const { name, end } = readName(pp, operands, keyword);
    const body = derive(pp, phraseOf(pp.expand(operands, end)), keyword);
    pp.definitions.define(name, meaningOf(name, body), ignoreCase);
  };
}

export const DERIVATIONS: Readonly<Record<string, Derivation>> = {
  defstr: (pp, rest) => [quoted(spellAll(pp, rest))],
  deftok: (pp, rest, keyword) => pp.paster.scan(needString(rest[0], keyword)),
  pathsearch: (pp, rest, keyword) => [resolvePath(pp, rest[0], keyword)],
  strlen: (pp, rest, keyword) => [pp.definitions.numberBody(needString(rest[0], keyword).length) as Token],
  strcat: (pp, rest, keyword) => {
    const strings = rest.filter((token) => token !== SPACE && token.kind !== Kind.Comma);
    return [quoted(pp.paster.withinLimits(strings.map((token) => needString(token, keyword)).join("")))];
  },
  substr: (pp, rest, keyword) => {
    const text = needString(rest[0], keyword);
    const numbers = split(rest.slice(1), Kind.Comma);
    if (numbers.length > 1 && numbers[0].length === 0) numbers.shift();
    const [start, length = 1] = numbers.map((phrase) => pp.valueOf(terminated(phrase)));
    return [quoted(substring(text, start, length))];
  },
};

export function defineAlias(ignoreCase: boolean): DirectiveHandler<void> {
  return (pp, operands, keyword) => {
    const { name, end } = readName(pp, operands, keyword);
    const rest = terminated(phraseOf(operands, end));
    const target = readName(pp, rest, keyword);
    warnOfTrailing(pp, keyword, rest, target.end);
    pp.definitions.define(name, aliasTo(name, target.name), ignoreCase);
  };
}

export const undefine: DirectiveHandler<void> = (pp, operands, keyword) => {
  if (operands[0].kind === Kind.Name && operands[1] === END) {
    pp.definitions.undefine(operands[0]);
    return;
  }
  const { name, end } = readName(pp, operands, keyword);
  warnOfTrailing(pp, keyword, operands, end);
  pp.definitions.undefine(name);
};

export const undefineAlias: DirectiveHandler<void> = (pp, operands, keyword) => {
  const { name, end } = readName(pp, operands, keyword);
  warnOfTrailing(pp, keyword, operands, end);
  pp.definitions.remove(name);
};

export const switchAliases: DirectiveHandler<void> = (pp, operands) => {
  pp.definitions.aliasesEnabled = readSwitch(pp, phraseOf(pp.expand(operands)));
};

const CLEARED: ReadonlyMap<string, readonly string[]> = new Map([
  ...["define", "def", "smacro"].map((word): [string, string[]] => [word, ["define"]]),
  ...["defalias", "alias", "salias"].map((word): [string, string[]] => [word, ["alias"]]),
  ...["macro", "mmacro"].map((word): [string, string[]] => [word, ["macro"]]),
  ["alldefine", ["define", "alias"]],
  ["alldef", ["define", "alias"]],
  ["all", ["define", "alias", "macro"]],
  ["nothing", []],
]);

export const clear: DirectiveHandler<void> = (pp, operands, keyword) => {
  const words = withoutSpaces(phraseOf(pp.expand(operands))).filter((token) => token.kind !== Kind.Comma);
  const scope = /^(global|context|ctx)$/i.test(words[0]?.text ?? "")
    ? lowerCase((words.shift() as Token).text)
    : "global";
  const kinds = (words.length === 0 ? [pp.names.intern("all")] : words).flatMap((word) => {
    const found = CLEARED.get(lowerCase(word.text));
    if (found === undefined) throw expected(keyword, "`define`, `defalias`, `alldefine`, `macro` or `all`", word);
    return found;
  });
  const global = scope === "global";
  const holders = global
    ? pp.definitions.globalHolders()
    : pp.contexts.stack.flatMap((context) => [...context.holders.values()]);
  if (kinds.includes("define")) pp.definitions.clear(holders, false);
  if (kinds.includes("alias")) pp.definitions.clear(holders, true);
  if (kinds.includes("macro")) for (const holder of holders) holder.macro = undefined;
  if (global) pp.standard.withdraw(kinds.includes("define"), kinds.includes("alias"));
};

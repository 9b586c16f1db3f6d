import { lowerCase } from "../../../grammar/nasm/characters.js";
import { END, SPACE } from "../../../grammar/nasm/lexeme.js";
import { Kind, type Token } from "../../../grammar/nasm/token.js";
import { Problem } from "../../diagnostics/problem.js";
import { type ByteString, decodeUtf8 } from "../../primitives/bytes.js";
import type { Condition, DirectiveHandler } from "../directive.js";
import { environmentValue } from "../finish.js";
import { ANY_NUMBER } from "../macros.js";
import { Definition } from "../meaning.js";
import { PACKAGES } from "../packages/index.js";
import type { Preprocessor } from "../preprocessor.js";
import { needString } from "../strings.js";
import { looseString, phraseOf, skipSpaces, type Tokens, withoutSpaces } from "../tokens.js";
import { overlap, readSignature } from "./blocks.js";
import { expected, isMacroName, readName } from "./operands.js";
import { packageName } from "./source.js";
import { isDirectiveName } from "./table.js";

/** Compares tokens for `%ifidn`. Strings are equal whatever their quotes, but numbers only if they are spelt alike. */
function sameToken(a: Token, b: Token, ignoreCase: boolean): boolean {
  if (a === b) return true;
  if (a.kind !== b.kind) return false;
  const strings = a.kind === Kind.String && a.value !== undefined && b.value !== undefined;
  const left = strings ? (a.value as ByteString) : a.text;
  const right = strings ? (b.value as ByteString) : b.text;
  return ignoreCase ? lowerCase(left) === lowerCase(right) : left === right;
}

function identical(ignoreCase: boolean): DirectiveHandler<boolean> {
  return (pp, operands, keyword) => {
    const tokens = pp.expandOperands(operands);
    let comma = 0;
    while (tokens[comma].kind !== Kind.Comma) {
      if (tokens[comma++] === END) throw expected(keyword, "two texts with a comma between them", END);
    }
    let right = skipSpaces(tokens, comma + 1);
    for (let left = skipSpaces(tokens, 0); left < comma; left = skipSpaces(tokens, left + 1)) {
      if (!sameToken(tokens[left], tokens[right], ignoreCase)) return false;
      right = skipSpaces(tokens, right + 1);
    }
    return tokens[right] === END && !endsInBlank(pp, tokens, comma, right, keyword);
  };
}

/**
 * NASM's `%ifidn` is false for equal texts if either ends in a blank, and an empty first text counts as the blank after
 * the directive. Existing sources depend on that, so jas does the same and warns.
 */
function endsInBlank(pp: Preprocessor, tokens: Tokens, comma: number, end: number, keyword: Token): boolean {
  const blank = tokens[end - 1] === SPACE || (comma === 0 ? !pp.expander.isExpanding : tokens[comma - 1] === SPACE);
  if (blank) {
    const message = `as in NASM, \`${keyword.text}\` finds these equal texts to differ, because one is empty or ends in a blank`;
    const help = "put something after both texts, as in `<%1>,<%2>`, or use `%ifempty`";
    pp.reporter.report("identical-but-for-blank", pp.frames.writtenAt(), message, { help });
  }
  return blank;
}

/** Makes a condition that examines the expanded operands, given the index of their first token. */
function ofFirst(holds: (tokens: Tokens, first: number) => boolean): DirectiveHandler<boolean> {
  return (pp, operands) => {
    const tokens = pp.expandOperands(operands);
    return holds(tokens, skipSpaces(tokens, 0));
  };
}

function startsWithNumber(tokens: Tokens, first: number): boolean {
  let at = first;
  while (tokens[at].kind === Kind.Plus || tokens[at].kind === Kind.Minus) at = skipSpaces(tokens, at + 1);
  return tokens[at].kind === Kind.Number;
}

/** Makes a condition that holds if any of a list of unexpanded names passes. As in NASM, later names are not read. */
function ofAnyName(holds: (pp: Preprocessor, name: Token) => boolean): DirectiveHandler<boolean> {
  return (pp, operands, keyword) => {
    for (let at = skipSpaces(operands, 0); operands[at] !== END; at = skipSpaces(operands, at + 1)) {
      const name = operands[at];
      if (!isMacroName(name) && name.kind !== Kind.Directive) throw expected(keyword, "a name", name);
      if (holds(pp, name)) return true;
    }
    return false;
  };
}

function isDefined(pp: Preprocessor, name: Token): boolean {
  const meaning = pp.expander.find(name);
  if (!(meaning instanceof Definition && meaning.isAlias)) return meaning !== undefined;
  pp.expander.trace?.markUncacheable();
  return pp.definitions.isDefined(name);
}

function isAlias(pp: Preprocessor, name: Token): boolean {
  const meaning = pp.definitions.find(name);
  return meaning instanceof Definition && meaning.isAlias;
}

function isInnermostContext(pp: Preprocessor, name: Token): boolean {
  return lowerCase(pp.contexts.stack.at(-1)?.name ?? "") === lowerCase(name.text);
}

const conflictsWithMacro: DirectiveHandler<boolean> = (pp, operands, keyword) => {
  const { name, end } = readName(pp, operands, keyword);
  const rest = pp.expandOperands(operands, end);
  const signature =
    rest[skipSpaces(rest, 0)] === END ? { least: 0, most: ANY_NUMBER, greedy: false } : readSignature(rest, keyword);
  // NASM finds even a macro that ignores case only by the spelling of its definition, and counts directives as macros.
  if (pp.macros.named(name).some((macro) => macro.name === name && overlap(macro, signature))) return true;
  return name.text === lowerCase(name.text) && pp.host.isDirective(name.text, false);
};

const PSEUDO_INSTRUCTION = /^(d[bwdqtoyz]|res[bwdqtoyz]|equ|times|incbin)$/i;

const namesDirective: DirectiveHandler<boolean> = (pp, operands) => {
  const text = looseString(phraseOf(pp.expandOperands(operands))).trim();
  if (text.startsWith("%")) return isDirectiveName(lowerCase(text.slice(1)));
  return PSEUDO_INSTRUCTION.test(text) || pp.host.isDirective(text, true);
};

const namesFile: DirectiveHandler<boolean> = (pp, operands, keyword) => {
  const name = needString(phraseOf(pp.expandOperands(operands))[0], keyword);
  try {
    return pp.files.read(decodeUtf8(name)) !== undefined;
  } catch (error) {
    if (error instanceof Problem) return false;
    throw error;
  }
};

const namesVariable: DirectiveHandler<boolean> = (pp, operands, keyword) => {
  const names = withoutSpaces(phraseOf(pp.expandOperands(operands)));
  if (names.length === 0) throw expected(keyword, "the name of a variable", END);
  const nameOf = (token: Token): ByteString => (typeof token.value === "string" ? token.value : token.text);
  return names.some((token) => environmentValue(pp, nameOf(token)) !== undefined);
};

const pure = (holds: DirectiveHandler<boolean>): Condition => ({ holds, pure: true });
const impure = (holds: DirectiveHandler<boolean>): Condition => ({ holds, pure: false });

/** The conditions, keyed by the suffix that follows `%if`. */
export const CONDITIONS: ReadonlyMap<string, Condition> = new Map(
  Object.entries({
    "": pure((pp, operands) => pp.valueOf(pp.expandOperands(operands)) !== 0),
    ctx: impure(ofAnyName(isInnermostContext)),
    def: pure(ofAnyName(isDefined)),
    defalias: impure(ofAnyName(isAlias)),
    // `%ifdifi` is TASM's "if different, ignoring case".
    difi: pure((pp, operands, keyword) => !identical(true)(pp, operands, keyword)),
    directive: impure(namesDirective),
    empty: pure(ofFirst((tokens, first) => tokens[first] === END)),
    env: impure(namesVariable),
    file: impure(namesFile),
    id: pure(ofFirst((tokens, first) => tokens[first].kind === Kind.Name)),
    idn: pure(identical(false)),
    idni: pure(identical(true)),
    macro: impure(conflictsWithMacro),
    num: pure(ofFirst(startsWithNumber)),
    str: pure(ofFirst((tokens, first) => tokens[first].kind === Kind.String)),
    token: pure(ofFirst((tokens, first) => tokens[first] !== END && tokens[skipSpaces(tokens, first + 1)] === END)),
    usable: impure((pp, operands) => PACKAGES.has(packageName(pp, operands))),
    using: impure((pp, operands) => pp.packages.has(packageName(pp, operands))),
  }),
);

/** Looks up the suffix of `%if`, `%elif` or `%is`, which is a condition's name with an optional `n` before it. */
export function findCondition(suffix: string): { condition: Condition; negated: boolean } | undefined {
  const condition = CONDITIONS.get(suffix);
  if (condition !== undefined) return { condition, negated: false };
  const inverse = suffix.startsWith("n") ? CONDITIONS.get(suffix.slice(1)) : undefined;
  return inverse && { condition: inverse, negated: true };
}

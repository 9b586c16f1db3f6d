import { SPACE } from "../../grammar/nasm/lexeme.js";
import { radixOf } from "../../grammar/nasm/literals.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import { Problem } from "../diagnostics/problem.js";
import { type Int, unsigned } from "../primitives/integer.js";
import { describeCounts } from "./macros.js";
import { argumentRange, type Builtin, type DefineParameter, type Definition } from "./meaning.js";
import type { Preprocessor } from "./preprocessor.js";
import { focusOn, numeral, type Phrase, quoted, stringValue, terminated, textOf, trim } from "./tokens.js";

/**
 * Locates the arguments of a single-line macro's call on the expander's stack, whose top is the next token. It holds
 * the indexes of the opening parenthesis, of the commas and of the closing parenthesis.
 */
export type CallDelimiters = readonly number[];

/** Finds the arguments after a macro's name without popping them. Returns undefined if no parenthesis follows. */
export function readCall(name: Token, stack: readonly Token[]): CallDelimiters | undefined {
  let at = stack.length - 1;
  while (at >= 0 && stack[at] === SPACE) at--;
  if (at < 0 || stack[at].kind !== Kind.LeftParen) return undefined;
  const marks = [at];
  let parentheses = 1;
  let braces = 0;
  while (--at >= 0) {
    const { kind } = stack[at];
    if (kind === Kind.LeftBrace) braces++;
    else if (kind === Kind.RightBrace && braces > 0) braces--;
    else if (braces > 0) continue;
    else if (kind === Kind.LeftParen) parentheses++;
    else if (kind === Kind.Comma && parentheses === 1) marks.push(at);
    else if (kind === Kind.RightParen && --parentheses === 0) {
      marks.push(at);
      return marks;
    }
  }
  throw new Problem("unclosed-arguments", `the arguments of \`${name.text}\` have no closing \`)\``, focusOn(name));
}

function unbraced(argument: Phrase): Phrase {
  if (argument.length === 0 || argument[0].kind !== Kind.LeftBrace) return argument;
  let close = 1;
  for (let depth = 1; close < argument.length; close++) {
    if (argument[close].kind === Kind.LeftBrace) depth++;
    else if (argument[close].kind === Kind.RightBrace && --depth === 0) break;
  }
  return [...argument.slice(1, close), ...argument.slice(close + 1)];
}

function argumentAt(
  call: CallDelimiters,
  stack: readonly Token[],
  index: number,
  { greedy, verbatim }: DefineParameter,
): Phrase {
  if (index >= call.length - 1) return [];
  const raw = stack.slice(call[greedy ? call.length - 1 : index + 1] + 1, call[index]).reverse();
  return verbatim ? raw : unbraced(trim(raw));
}

/** Returns the newest definition that takes the call's number of arguments. */
export function chooseOverload(
  pp: Preprocessor,
  name: Token,
  meaning: Definition,
  call: CallDelimiters,
): Definition | undefined {
  const count = call.length - 1;
  const overloads = meaning.overloads ?? [meaning];
  for (const definition of overloads) {
    const [least, most] = argumentRange(definition);
    if (least <= count && count <= most) return definition;
  }
  const counts = describeCounts(overloads.map(argumentRange));
  pp.deferProblem("define-arguments", `\`${name.text}\` takes ${counts}, not ${count}`, focusOn(name));
  return undefined;
}

/**
 * Formats a number for a parameter written `=name/format`. The letters of `format` give a radix, and `u` for unsigned
 * or `s` for signed.
 */
export function formatNumber(pp: Preprocessor, value: Int, format: string): Phrase {
  const letter = format.replace(/[us]/gi, "").slice(-1);
  const signed = /s/i.test(format) || !/u/i.test(format);
  const magnitude = signed && value < 0 ? -BigInt(value) : unsigned(value);
  const digits = magnitude.toString(radixOf(letter) || 10);
  const text = letter === "" ? digits : `0${letter}${letter < "a" ? digits.toUpperCase() : digits}`;
  return signed && value < 0 ? [pp.names.intern("-"), numeral(text)] : [numeral(text)];
}

export function evaluateArgument(pp: Preprocessor, argument: Phrase): Int {
  return pp.valueOf(pp.expander.expandWithin(terminated(argument), 0));
}

function convert(pp: Preprocessor, argument: Phrase, { format, quote, verbatim }: DefineParameter): Phrase {
  const phrase = format === undefined ? argument : formatNumber(pp, evaluateArgument(pp, argument), format);
  if (quote === undefined) return phrase;
  const expanded = pp.expander.expandArgument(phrase);
  if (quote === "unlessString" && stringValue(expanded) !== undefined) return expanded;
  const [before, after] = [phrase[0], phrase.at(-1)].map((token) => (verbatim && token === SPACE ? " " : ""));
  return [quoted(pp.paster.withinLimits(expanded.length === 0 ? before : before + textOf(expanded) + after))];
}

/** Pops the arguments of a user's macro off the stack, and converts each as its parameter asks. */
export function prepareArguments(
  pp: Preprocessor,
  { parameters = [] }: Definition,
  call: CallDelimiters,
  stack: Token[],
): Phrase[] {
  const args = parameters.map((parameter, index) => convert(pp, argumentAt(call, stack, index, parameter), parameter));
  stack.length = call[call.length - 1];
  return args;
}

/** Pops the arguments of a built-in function off the stack, and checks their number. */
export function takeArguments(
  name: Token,
  { arity = [0, 0], greedy }: Builtin,
  call: CallDelimiters,
  stack: Token[],
): Phrase[] {
  const count = greedy ? Math.min(call.length - 1, arity[1]) : call.length - 1;
  if (count < arity[0] || count > arity[1]) {
    throw new Problem(
      "function-argument",
      `\`${name.text}\` takes ${describeCounts([arity])}, not ${count}`,
      focusOn(name),
    );
  }
  const args = Array.from({ length: count }, (_, index) =>
    argumentAt(call, stack, index, { greedy: greedy && index === arity[1] - 1 }),
  );
  stack.length = call[call.length - 1];
  return args;
}

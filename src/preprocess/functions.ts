import { lowerCase } from "../../grammar/nasm/characters.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import { Problem } from "../diagnostics/problem.js";
import { type ByteString, decodeUtf8, encodeUtf8 } from "../primitives/bytes.js";
import { type Int, unsigned } from "../primitives/integer.js";
import { HOST_PATHS } from "../primitives/paths.js";
import { evaluateArgument, formatNumber } from "./call-arguments.js";
import { findCondition } from "./directives/conditions.js";
import { isMacroName, spellAll } from "./directives/operands.js";
import { environmentValue } from "./finish.js";
import { isLimitName, namedLimitValue, UNLIMITED } from "./limits.js";
import { ANY_NUMBER } from "./macros.js";
import type { Builtin } from "./meaning.js";
import type { Preprocessor } from "./preprocessor.js";
import { resolvePath, substring } from "./strings.js";
import { focusOn, numeral, type Phrase, quoted, split, stringValue, terminated } from "./tokens.js";

type Run = Builtin["run"];

const misuse = (name: Token, complaint: string): Problem =>
  new Problem("function-argument", `\`${name.text}\` ${complaint}`, focusOn(name));

/** Expands an argument, and returns its contents if it is a string, or else its text. */
function argumentText(pp: Preprocessor, argument: Phrase): ByteString {
  const phrase = pp.expander.expandArgument(argument);
  return stringValue(phrase) ?? spellAll(pp, phrase);
}

function optionalNumber(pp: Preprocessor, argument: Phrase | undefined, fallback: number): Int {
  return argument === undefined || argument.length === 0 ? fallback : evaluateArgument(pp, argument);
}

function commaList(pp: Preprocessor, items: readonly Phrase[]): Token[] {
  const comma = pp.names.intern(",");
  return items.flatMap((item, index) => (index === 0 ? item : [comma, ...item]));
}

const stringResult = (pp: Preprocessor, bytes: ByteString): Phrase => [quoted(pp.paster.withinLimits(bytes))];

const codesOf = (bytes: ByteString): number[] => Array.from(bytes, (character) => character.charCodeAt(0));

function evaluateAll(format: string): Run {
  return (pp, args) =>
    commaList(
      pp,
      args.map((argument) => (argument.length === 0 ? [] : formatNumber(pp, evaluateArgument(pp, argument), format))),
    );
}

function findInList(fold: (bytes: ByteString) => ByteString): Run {
  return (pp, [wanted, ...list]) => {
    const needle = fold(argumentText(pp, wanted));
    return [numeral(list.findIndex((item) => fold(argumentText(pp, item)) === needle) + 1)];
  };
}

const select: Run = (pp, [selector, ...choices], name) => {
  const number = evaluateArgument(pp, selector);
  if (number >= 1 && number <= choices.length) return choices[Number(number) - 1];
  pp.report(
    "selector-out-of-range",
    `\`${name.text}\` has choices 1 to ${choices.length}, so ${number} selects nothing`,
    focusOn(name),
  );
  return [];
};

const DIGITS = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ@_";
const BASE_PREFIXES: Readonly<Record<number, string>> = { 2: "0b", 8: "0q", 10: "0d", 16: "0x" };

const numberAsString: Run = (pp, args, name) => {
  let rest = unsigned(evaluateArgument(pp, args[0]));
  const wanted = Math.max(-255, Math.min(255, Number(optionalNumber(pp, args[1], -1))));
  const base = Number(optionalNumber(pp, args[2], 10));
  const prefix = base < 0 ? BASE_PREFIXES[-base] : "";
  if (prefix === undefined || Math.abs(base) < 2 || base > DIGITS.length) {
    throw misuse(name, `takes a base from 2 to 64, or -2, -8, -10 or -16, not ${base}`);
  }
  const radix = BigInt(Math.abs(base));
  let digits = "";
  for (; digits.length < Math.abs(wanted) || (wanted <= 0 && rest > 0n); rest /= radix)
    digits = DIGITS[Number(rest % radix)] + digits;
  return stringResult(pp, digits === "" ? "" : prefix + digits);
};

const isComma = (token: Token): boolean => token.kind === Kind.Comma;

/** `%map(macro:(fixed):count, …)` calls a macro on each group of `count` arguments, after the fixed ones. */
const map: Run = (pp, [head, ...items], name) => {
  const [macro, fixedList = [], countPhrase] = split(head, Kind.Colon);
  if (macro.length !== 1 || !(isMacroName(macro[0]) || macro[0].kind === Kind.Directive))
    throw misuse(name, "needs the name of a macro first");
  const size = Number(optionalNumber(pp, countPhrase, 1));
  if (size < 1 || items.length % size !== 0)
    throw misuse(name, `cannot put ${items.length} arguments in groups of ${size}`);
  const [open, close, left, right] = ["(", ")", "{", "}"].map((bracket) => pp.names.intern(bracket));
  if (fixedList.length > 0 && (fixedList[0] !== open || fixedList.at(-1) !== close))
    throw misuse(name, "needs its fixed arguments in parentheses");
  const fixed = fixedList.length > 0 ? [fixedList.slice(1, -1)] : [];
  const calls: Phrase[] = [];
  for (let at = 0; at < items.length; at += size) {
    const group = items.slice(at, at + size).map((item) => (item.some(isComma) ? [left, ...item, right] : item));
    calls.push([macro[0], open, ...commaList(pp, [...fixed, ...group]), close]);
  }
  return commaList(pp, calls);
};

const limit: Run = (pp, args, name) => {
  const [wanted, which = ""] = args.map((argument) => lowerCase(argumentText(pp, argument)));
  if (wanted === "" || wanted === "unlimited") return [numeral(UNLIMITED)];
  if (!isLimitName(wanted)) return [numeral(0)];
  const value =
    which === "" || which === "current" ? pp.limits[wanted] : namedLimitValue(which, wanted, pp.settings.limits);
  if (value === undefined)
    throw misuse(name, `takes \`current\`, \`reset\`, \`default\` or \`maximum\`, not \`${which}\``);
  return [numeral(Math.min(value, UNLIMITED))];
};

/** Implements `%realpath()`. It works on the path's text alone, so symbolic links are not resolved. */
function absolutePath(pp: Preprocessor, name: ByteString): ByteString {
  const directory = encodeUtf8(pp.settings.directory);
  const path = HOST_PATHS.normalise(name, directory);
  return HOST_PATHS.isAbsolute(path) && pp.files.read(decodeUtf8(name)) !== undefined ? path : name;
}

const defineFunction = (least: number, most: number, run: Run, greedy = false): Builtin => ({
  arity: [least, most],
  greedy,
  run,
});

function createFunctions(): Map<string, Builtin> {
  return new Map(
    Object.entries({
      abs: defineFunction(1, 1, (pp, [value]) => formatNumber(pp, evaluateArgument(pp, value), "").slice(-1)),
      b2hs: defineFunction(1, 2, (pp, [bytes, separator = []]) => {
        const pairs = codesOf(argumentText(pp, bytes)).map((code) => code.toString(16).padStart(2, "0"));
        const between = argumentText(pp, separator);
        return stringResult(
          pp,
          pairs.reduce((all, pair) => pp.paster.withinLimits(all === "" ? pair : all + between + pair), ""),
        );
      }),
      chr: defineFunction(1, ANY_NUMBER, (pp, args) => {
        const codes = args
          .filter((argument) => argument.length > 0)
          .map((argument) => unsigned(evaluateArgument(pp, argument)));
        return stringResult(pp, codes.map((code) => String.fromCharCode(Number(code & 0xffn))).join(""));
      }),
      cond: defineFunction(2, 3, (pp, [condition, then, otherwise = []]) =>
        evaluateArgument(pp, condition) !== 0 ? then : otherwise,
      ),
      count: defineFunction(1, ANY_NUMBER, (_, args) => [numeral(args.length)]),
      depend: defineFunction(1, 1, (pp, [path]) => {
        const name = argumentText(pp, path);
        pp.files.depend(decodeUtf8(name));
        return stringResult(pp, name);
      }),
      env: defineFunction(
        1,
        2,
        (pp, [name, fallback = stringResult(pp, "")]) => {
          const value = environmentValue(pp, argumentText(pp, name));
          return value === undefined ? fallback : stringResult(pp, value);
        },
        true,
      ),
      eval: defineFunction(1, ANY_NUMBER, evaluateAll("")),
      find: defineFunction(
        1,
        ANY_NUMBER,
        findInList((bytes) => bytes),
      ),
      findi: defineFunction(1, ANY_NUMBER, findInList(lowerCase)),
      hex: defineFunction(1, ANY_NUMBER, evaluateAll("ux")),
      hs2b: defineFunction(1, ANY_NUMBER, (pp, args) => {
        const pairs = args.flatMap((argument) => argumentText(pp, argument).match(/[\da-f]{1,2}/gi) ?? []);
        return stringResult(pp, pairs.map((pair) => String.fromCharCode(Number.parseInt(pair, 16))).join(""));
      }),
      limit: defineFunction(1, 2, limit),
      map: defineFunction(1, ANY_NUMBER, map),
      null: defineFunction(1, ANY_NUMBER, () => []),
      num: defineFunction(1, 3, numberAsString),
      ord: defineFunction(1, 3, (pp, [bytes, start, length]) => {
        const part = substring(argumentText(pp, bytes), optionalNumber(pp, start, 1), optionalNumber(pp, length, 1));
        return commaList(
          pp,
          codesOf(part).map((code) => [numeral(code)]),
        );
      }),
      pathsearch: defineFunction(1, 1, (pp, [path], name) => [resolvePath(pp, quoted(argumentText(pp, path)), name)]),
      realpath: defineFunction(1, 1, (pp, [path]) => stringResult(pp, absolutePath(pp, argumentText(pp, path)))),
      sel: defineFunction(2, ANY_NUMBER, select),
      selbits: defineFunction(1, 3, (pp, args) => args[Math.min(Math.log2(pp.host.bits() / 16), args.length - 1)]),
      str: defineFunction(
        1,
        1,
        (pp, [phrase]) => stringResult(pp, spellAll(pp, pp.expander.expandArgument(phrase))),
        true,
      ),
      strcat: defineFunction(1, ANY_NUMBER, (pp, args) => {
        const parts = args.flatMap((argument) => split(pp.expander.expandArgument(argument), Kind.Comma));
        return stringResult(
          pp,
          parts.reduce((all, part) => pp.paster.withinLimits(all + (stringValue(part) ?? spellAll(pp, part))), ""),
        );
      }),
      strlen: defineFunction(1, 1, (pp, [bytes]) => [numeral(argumentText(pp, bytes).length)]),
      substr: defineFunction(2, 3, (pp, [bytes, start, length]) =>
        stringResult(
          pp,
          substring(argumentText(pp, bytes), evaluateArgument(pp, start), optionalNumber(pp, length, -1)),
        ),
      ),
      tok: defineFunction(1, 1, (pp, [bytes]) => pp.paster.scan(argumentText(pp, bytes))),
    }),
  );
}

let functions: Map<string, Builtin> | undefined;

/** Returns the built-in function that a `%name` stands for. Each condition of `%if…` is also a function, `%is…()`. */
export function findFunction(token: Token): Builtin | undefined {
  const name = lowerCase(token.value as string);
  functions ??= createFunctions();
  const found = name.startsWith("is") ? findCondition(name.slice(2)) : undefined;
  if (found === undefined) return functions.get(name);
  const run: Run = (pp, [operands], keyword) => [
    numeral(Number(found.condition.holds(pp, terminated(operands), keyword) !== found.negated)),
  ];
  return defineFunction(1, 1, run, true);
}

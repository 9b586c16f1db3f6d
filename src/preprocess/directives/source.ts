import { lowerCase } from "../../../grammar/nasm/characters.js";
import { END, SPACE } from "../../../grammar/nasm/lexeme.js";
import { unquote } from "../../../grammar/nasm/literals.js";
import { Kind, type Token } from "../../../grammar/nasm/token.js";
import type { Code } from "../../diagnostics/catalogue/index.js";
import { Problem } from "../../diagnostics/problem.js";
import { nearest } from "../../diagnostics/suggest.js";
import { didYouMean } from "../../diagnostics/wording.js";
import { decodeSource } from "../../input/decode.js";
import { type ByteString, decodeUtf8 } from "../../primitives/bytes.js";
import type { DirectiveHandler } from "../directive.js";
import { checkCount, isLimitName, limitExceeded, namedLimitValue } from "../limits.js";
import type { PreparedLine } from "../lines.js";
import { PACKAGES } from "../packages/index.js";
import { Installer } from "../packages/installer.js";
import type { Preprocessor } from "../preprocessor.js";
import { needString } from "../strings.js";
import {
  focusOn,
  looseString,
  type Phrase,
  phraseOf,
  stringValue,
  type Tokens,
  terminated,
  textOf,
  trim,
} from "../tokens.js";
import { expected, readSwitch, spellAll, warnOfTrailing } from "./operands.js";

// These directives concern the source itself: its files, its line numbers, its messages and its options.

function readFileName(pp: Preprocessor, operands: Tokens, keyword: Token): ByteString {
  const phrase = phraseOf(pp.expand(operands));
  const bare = phrase[0]?.kind === Kind.Environment || (pp.settings.tasm && phrase[0]?.kind !== Kind.String);
  if (bare) return spellAll(pp, phrase);
  const name = needString(phrase[0], keyword);
  warnOfTrailing(pp, keyword, terminated(phrase), 1);
  return name;
}

/** Makes the handler of `%include`, or of `%require` if `once` is set. */
export function include(once: boolean): DirectiveHandler<void> {
  return (pp, operands, keyword) => {
    const name = readFileName(pp, operands, keyword);
    const found = pp.files.find(name, pp.currentFile);
    if (found === undefined) {
      throw new Problem("include-not-found", `cannot find the file \`${name}\``, {
        focus: [{ operand: 0 }],
        help: "it was looked for in the working folder, in those given with `-I`, and beside this file",
      });
    }
    const isNew = pp.included.add(found);
    if (once && !isNew) return;
    const limit = pp.limits["include-levels"];
    if (pp.frames.fileDepth > limit)
      throw limitExceeded("include-levels", `\`${name}\` is nested in more than ${limit} includes`);
    const file = pp.sources.addFile(found.path, decodeSource(found.bytes), pp.frames.position());
    checkCount(pp.limits, "includes", pp.sources.files.length);
    // Positions are 32-bit offsets into all that has been read.
    if (file.base + file.bytes.length >= 2 ** 31)
      throw new Problem("preprocessor-limit", "the source includes more than 2 GiB of text");
    pp.startFile(file);
  };
}

export const depend: DirectiveHandler<void> = (pp, operands, keyword) => {
  pp.files.depend(decodeUtf8(readFileName(pp, operands, keyword)));
};

/** Returns the package that the operands name. They are expanded, unless the expansion is no package's name. */
export function packageName(pp: Preprocessor, operands: Tokens): string {
  const written = lowerCase(looseString(phraseOf(operands)));
  const expanded = lowerCase(looseString(phraseOf(pp.expandOperands(operands))));
  return PACKAGES.has(expanded) ? expanded : written;
}

export const use: DirectiveHandler<void> = (pp, operands, keyword) => {
  const name = packageName(pp, operands);
  const install = PACKAGES.get(name);
  if (name === "") throw expected(keyword, "the name of a package", END);
  if (install === undefined) {
    const guess = nearest(name, PACKAGES.keys());
    const help = didYouMean(guess) ?? `the packages are ${[...PACKAGES.keys()].join(", ")}`;
    throw new Problem("unknown-package", `there is no package \`${name}\``, {
      ...focusOn(phraseOf(operands)[0]),
      help,
    });
  }
  if (pp.packages.has(name)) return;
  pp.packages.add(name);
  pp.host.usePackage(name);
  const installer = new Installer(pp);
  installer.standardMacro(`USE_${name.toUpperCase()}`, []);
  install(installer);
};

/** Makes the handler of `%error`, `%warning` or `%fatal`. */
export function userMessage(code: Code): DirectiveHandler<void> {
  return (pp, operands, keyword) => {
    const phrase = phraseOf(pp.expand(operands));
    pp.report(code, (stringValue(phrase) ?? spellAll(pp, phrase)) || keyword.text);
  };
}

/** Obeys `%line 12+1 name`, or a C preprocessor's `# 12 "name"`. */
export function markLine(pp: Preprocessor, { tokens, keyword, position }: PreparedLine): void {
  if (pp.settings.ignoreLineMarks) return;
  const match = /^(\d+)(?: ?([+-]) ?(\d+))?(?: (.*))?$/s.exec(textOf(phraseOf(tokens)));
  if (match === null) {
    const problem = expected(keyword, "a line number", tokens[0]);
    if (!pp.conditionals.skipping) pp.report(problem.code, problem.message, problem.details);
    return;
  }
  const [, number, sign = "+", increment = "1", rest] = match;
  const fromC = keyword.text === "#";
  const string = tokens.find((token) => token.kind === Kind.String && rest?.startsWith(token.text));
  const escaped = fromC && string?.text[0] === '"' ? unquote(`\`${string.text.slice(1, -1)}\``) : undefined;
  const name = escaped ?? (string?.value as ByteString | undefined) ?? rest;
  const step = Number(sign + increment);
  // `%line` gives the number of its own line, whereas a C preprocessor's mark gives that of the next line.
  const line = Number(number) + (fromC ? 0 : step);
  pp.sources.lineMarks.push({ at: position, line, step, name: name === undefined ? undefined : decodeUtf8(name) });
}

/** Splits off the first word, which may hold hyphens. */
function firstWord(phrase: Phrase): [string, Phrase] {
  const space = phrase.includes(SPACE) ? phrase.indexOf(SPACE) : phrase.length;
  return [lowerCase(textOf(phrase.slice(0, space))), trim(phrase.slice(space))];
}

function setLimit(pp: Preprocessor, name: string, value: Phrase): void {
  if (!isLimitName(name)) {
    pp.report("unknown-limit", `there is no limit named \`${name}\``);
    return;
  }
  const number = namedLimitValue(lowerCase(textOf(value)), name, pp.settings.limits) ?? pp.valueOf(terminated(value));
  if (number < 0) throw new Problem("directive-syntax", `a limit cannot be negative, as ${number} is`);
  pp.limits[name] = Number(number);
}

export const pragma: DirectiveHandler<void> = (pp, operands) => {
  const phrase = phraseOf(pp.expand(operands));
  const [namespace, rest] = firstWord(phrase);
  const [option, value] = firstWord(rest);
  if (namespace === "limit") setLimit(pp, option, value);
  else if (namespace === "preproc") {
    if (option === "sane_empty_expansion") pp.macros.keepsEmptyArguments = readSwitch(pp, value);
  } else if (namespace !== "" && namespace !== "ignore") {
    pp.emit([...pp.paster.scan("[pragma"), SPACE, ...phrase, pp.names.intern("]"), END]);
  }
};

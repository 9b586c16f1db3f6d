import { lowerCase } from "../../../grammar/nasm/characters.js";
import { END, SPACE } from "../../../grammar/nasm/lexeme.js";
import { Kind, type Token } from "../../../grammar/nasm/token.js";
import { Problem } from "../../diagnostics/problem.js";
import type { ByteString } from "../../primitives/bytes.js";
import { spell } from "../finish.js";
import type { Preprocessor } from "../preprocessor.js";
import { focusOn, type Phrase, skipSpaces, type Tokens, terminated } from "../tokens.js";

// These functions read the kinds of operand that several directives share.

export function expected(keyword: Token, what: string, found: Token | undefined): Problem {
  const instead = found === undefined || found === END ? "" : `, not \`${found.text}\``;
  return new Problem("directive-syntax", `\`${keyword.text}\` needs ${what}${instead}`, focusOn(found));
}

export function warnOfTrailing(pp: Preprocessor, keyword: Token, tokens: Tokens, start: number): void {
  const token = tokens[skipSpaces(tokens, start)];
  if (token === END) return;
  // The mistake is in the line as it is written, so it is reported once and not for each call of its macro.
  const message = `\`${keyword.text}\` ignores \`${token.text}\` and what follows`;
  pp.reporter.report("trailing-text", pp.frames.writtenAt(), message, focusOn(token));
}

export const isMacroName = ({ kind }: Token): boolean => kind === Kind.Name || kind === Kind.ContextLocal;

const isNamePiece = (token: Token): boolean =>
  isMacroName(token) || token.kind === Kind.Question || token.kind === Kind.Number || token.kind === Kind.Directive;

/** Reads the name that a directive defines. A name made of adjacent pieces, such as `%$prefix%1`, is expanded first. */
export function readName(pp: Preprocessor, tokens: Tokens, keyword: Token): { name: Token; end: number } {
  const start = skipSpaces(tokens, 0);
  let name = tokens[start];
  let end = start + 1;
  if (isNamePiece(name) && isNamePiece(tokens[end])) {
    while (isNamePiece(tokens[end])) end++;
    const pieces = pp.expander.expandLine(terminated(tokens.slice(start, end)));
    if (pieces.length === 1) name = pieces[0];
    else throw expected(keyword, "a name", pieces[0]);
  }
  if (!isMacroName(name)) throw expected(keyword, "a name", name);
  return { name, end };
}

/** Returns the text of expanded tokens as `%defstr` and `%error` see it, with each run of blanks reduced to one. */
export function spellAll(pp: Preprocessor, phrase: Phrase): ByteString {
  const tokens = phrase.filter((token, index) => token !== SPACE || phrase[index - 1] !== SPACE);
  return pp.paster.withinLimits(tokens.map((token) => spell(pp, token)).join(""));
}

/** Reads a Boolean operand: `on`, `off`, a synonym of either, or an expression. An empty operand means on. */
export function readSwitch(pp: Preprocessor, phrase: Phrase): boolean {
  const word = phrase.length === 1 ? lowerCase(phrase[0].text) : "";
  if (phrase.length === 0 || ["on", "yes", "true"].includes(word)) return true;
  return !["off", "no", "false"].includes(word) && pp.valueOf(terminated(phrase)) !== 0;
}

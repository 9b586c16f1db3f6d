import { END, numberToken, SPACE, stringToken } from "../../grammar/nasm/lexeme.js";
import { quote } from "../../grammar/nasm/literals.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import type { Details } from "../diagnostics/problem.js";
import type { ByteString } from "../primitives/bytes.js";

/** A line's tokens, terminated by `END`. The array may be a reused buffer, with stale tokens after the `END`. */
export type Tokens = readonly Token[];

/** A sequence of tokens that fills its whole array and has no `END`, such as an argument or a macro's body. */
export type Phrase = readonly Token[];

export function skipSpaces(tokens: Tokens, start: number): number {
  let at = start;
  while (tokens[at] === SPACE) at++;
  return at;
}

export function trim(phrase: Phrase): Token[] {
  let end = phrase.length;
  while (end > 0 && phrase[end - 1] === SPACE) end--;
  return phrase.slice(skipSpaces(phrase, 0), end);
}

/** Copies a line from `start` to its `END`, without leading and trailing blanks. */
export function phraseOf(tokens: Tokens, start = 0): Token[] {
  const first = skipSpaces(tokens, start);
  let end = tokens.indexOf(END, first);
  while (end > first && tokens[end - 1] === SPACE) end--;
  return tokens.slice(first, end);
}

/** Copies a line from `start` to its `END` with its blanks, since those that an empty macro leaves prevent pasting. */
export const restOf = (tokens: Tokens, start = 0): Token[] => tokens.slice(start, tokens.indexOf(END, start));

export const terminated = (phrase: Phrase): Token[] => [...phrase, END];

export const withoutSpaces = (phrase: Phrase): Token[] => phrase.filter((token) => token !== SPACE);

export function textOf(phrase: Phrase): ByteString {
  let text = "";
  for (let i = 0; i < phrase.length; i++) {
    if (phrase[i] !== SPACE || i === 0 || phrase[i - 1] !== SPACE) text += phrase[i].text;
  }
  return text;
}

/** Splits at each separator that is outside parentheses. */
export function split(phrase: Phrase, separator: Kind): Token[][] {
  const parts: Token[][] = [[]];
  let depth = 0;
  for (const token of phrase) {
    if (token.kind === Kind.LeftParen) depth++;
    else if (token.kind === Kind.RightParen) depth--;
    if (token.kind === separator && depth <= 0) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  return parts.map(trim);
}

export const quoted = (bytes: ByteString): Token => stringToken(quote(bytes));

export const numeral = (value: number | bigint | string): Token => numberToken(String(value));

/** Returns the contents of a phrase that is exactly one closed string, and otherwise undefined. */
export function stringValue(phrase: Phrase): ByteString | undefined {
  return phrase.length === 1 && phrase[0].kind === Kind.String ? (phrase[0].value as ByteString) : undefined;
}

/** Returns the text of an argument that may be written with or without quotes. */
export const looseString = (phrase: Phrase): ByteString => stringValue(phrase) ?? textOf(phrase);

export function focusOn(token: Token | undefined): Details {
  return { focus: [token === undefined || token === END ? { endOfLine: true } : { text: token.text }] };
}

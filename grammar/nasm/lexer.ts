import type { Lexer } from "chevrotain";
import type { ByteString } from "../../src/primitives/bytes.js";
import { BUNDLED } from "../bundled.js";
import { loadChevrotain } from "../chevrotain.js";
import { END, numberToken, SPACE, TYPOGRAPHIC } from "./lexeme.js";
import type { Names } from "./names.js";
import type { Token } from "./token.js";

/** The definition of NASM's lexemes, in order of priority. Text is one character a byte. */
function patterns(dollarHex: boolean): Record<string, string> {
  const raw = String.raw;
  // The no-break space in UTF-8 and in Latin-1, the typographer's spaces, and a stray byte-order mark.
  const wideSpace = raw`\xc2\xa0|\xa0|\xe2\x80[\x80-\x8b\xaf]|\xef\xbb\xbf`;
  const utf8 = raw`[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}`;
  const wideLetter = raw`(?!${wideSpace}|${TYPOGRAPHIC.source})(?:${utf8}|[\x80-\xff])`;
  const namePart = raw`(?:[\w.?@$#~]|${wideLetter})`;
  const quoted = raw`'[^']*'?|"[^"]*"?|\x60(?:[^\x60\\]|\\\^?[^]?)*\x60?`;
  // A sign belongs to an exponent, and `e` is none once the number has shown itself to be hexadecimal.
  const hexTail = raw`(?:[pP][+-]|[\w.])*`;
  const number = raw`\d(?:[eEpP][+-]|[0-9a-gi-wyzA-GI-WYZ_.])*(?:[hHxX]${hexTail})?`;
  return {
    Space: raw`(?:[ \t\r\v\f]|${wideSpace})+`,
    Comment: ";[^]*",
    Number: dollarHex ? raw`${number}|\$\d${hexTail}` : number,
    Name: `(?:[A-Za-z_.?@$]|${wideLetter})${namePart}*`,
    String: quoted,
    Parameter: raw`%[+-]?\d+`,
    Braced: raw`%\{[^}]*\}?`,
    MacroName: raw`%\*?\?\??`,
    Environment: `%!(?:${quoted}|${namePart}*)`,
    PercentName: `%%?${namePart}+`,
    PercentOperator: "%[%+,[]?",
    Operator: raw`<<<?|>>>?|<=>?|<>|>=|[=!]=|&&|\|\||\^\^|//`,
    Character: raw`${TYPOGRAPHIC.source}|[\x00-\xff]`,
  };
}

function createLexer(dollarHex: boolean): Lexer {
  const { createToken, Lexer } = loadChevrotain();
  const types = Object.entries(patterns(dollarHex)).map(([name, source]) =>
    createToken({ name, pattern: new RegExp(source), line_breaks: false }),
  );
  return new Lexer(types, { positionTracking: "onlyOffset", safeMode: true, skipValidations: BUNDLED });
}

const lexers: (Lexer | undefined)[] = [];

/** A token, or with no `token` a comment, and the offset of its text in the line. */
export interface Lexeme {
  readonly token: Token | undefined;
  readonly start: number;
  readonly text: ByteString;
}

/** Every part of one logical line. Any text has lexemes: a character that starts no token is one of kind `Other`. */
export function lexemesOf(names: Names, line: ByteString): Lexeme[] {
  const mode = Number(names.dollarHex);
  lexers[mode] ??= createLexer(names.dollarHex);
  return lexers[mode].tokenize(line).tokens.map(({ image, tokenType: { name }, startOffset }) => {
    let token: Token | undefined;
    if (name === "Number") token = numberToken(image);
    else if (name === "Space") token = SPACE;
    else if (name !== "Comment") token = names.intern(image);
    return { token, start: startOffset, text: image };
  });
}

/**
 * The tokens of one logical line, without the blanks at its ends, and the offset of its comment or else -1.
 * The scanner is a faster way to the same result.
 */
export function lex(names: Names, line: ByteString): { tokens: Token[]; commentStart: number } {
  const tokens: Token[] = [];
  let commentStart = -1;
  for (const { token, start } of lexemesOf(names, line)) {
    if (token === undefined) commentStart = start;
    else tokens.push(token);
  }
  if (tokens[0] === SPACE) tokens.shift();
  if (tokens.at(-1) === SPACE) tokens.pop();
  tokens.push(END);
  return { tokens, commentStart };
}

import { Kind, type Token } from "../../grammar/nasm/token.js";
import { Problem } from "../diagnostics/problem.js";
import { type ByteString, encodeUtf8 } from "../primitives/bytes.js";
import type { Int } from "../primitives/integer.js";
import type { Preprocessor } from "./preprocessor.js";
import { focusOn, quoted } from "./tokens.js";

/** Returns the contents of a quoted string, and throws if the token is anything else. */

export function needString(token: Token | undefined, keyword: Token): ByteString {
  if (token?.kind === Kind.String && token.value !== undefined) return token.value as ByteString;
  const fault =
    token === undefined
      ? ""
      : token.kind === Kind.String
        ? ", and this one has no closing quote"
        : `, not \`${token.text}\``;
  throw new Problem("directive-syntax", `\`${keyword.text}\` needs a quoted string${fault}`, focusOn(token));
}

/** Implements `%substr`. `start` counts from 1. A length of -1 reaches the end, -2 stops one before it, and so on. */
export function substring(text: ByteString, start: Int, length: Int): ByteString {
  const from = Math.max(Number(start) - 1, 0);
  const to = length < 0 ? text.length + Number(length) + 1 : from + Number(length);
  return to > from ? text.slice(from, to) : "";
}

export function resolvePath(pp: Preprocessor, name: Token | undefined, keyword: Token): Token {
  const found = pp.files.search(needString(name, keyword), pp.currentFile);
  return found === undefined ? (name as Token) : quoted(encodeUtf8(found.path));
}

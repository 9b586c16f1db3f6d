import type { IToken } from "chevrotain";
import { Problem } from "../../src/diagnostics/problem.js";
import type { ByteString } from "../../src/primitives/bytes.js";
import { Keyword, type Word } from "./words.js";

const CURLY_QUOTE = /^\xe2\x80[\x98\x99\x9c\x9d]/;
const DASH = /^\xe2(?:\x80[\x90-\x95]|\x88\x92)/;

/** The error for a curly quote or a dash from a word processor, which would otherwise be read as part of a name. */
export function typographic(text: ByteString): Problem | undefined {
  if (!CURLY_QUOTE.test(text) && !DASH.test(text)) return undefined;
  const [what, plain] = DASH.test(text) ? ["dash", "-"] : ["quote", '"'];
  return new Problem("gnu-syntax", `\`${text.slice(0, 3)}\` is a typographic ${what}`, { help: `type \`${plain}\`` });
}

/** The error for text at which no token starts. */
export function strayText(text: ByteString): Problem {
  if (text[0] === '"') return new Problem("gnu-unclosed", "this string has no closing quote");
  const help =
    text[0] === "\\" ? "a backslash names a macro's parameter, and the macro has none of this name" : undefined;
  return new Problem("gnu-syntax", `unexpected \`${text[0]}\``, { focus: [{ text: text[0] }], help });
}

export function missingPtr(size: ByteString): Problem {
  return new Problem("gnu-missing-ptr", `\`${size}\` needs \`ptr\` after it`, {
    focus: [{ text: size }],
    help: `write \`${size} ptr\`; without it, GNU as takes \`${size}\` for a number and adds it to the address`,
  });
}

/** The error for the token at which the grammar stopped. At the statement's end, that is not one of `tokens`. */
export function unexpected(tokens: readonly IToken[], token: IToken): Problem {
  const index = tokens.indexOf(token);
  const before = tokens[(index < 0 ? tokens.length : index) - 1];
  const curly = tokens.map(({ image }) => typographic(image)).find(Boolean);
  if (curly !== undefined) return curly;
  if (index < 0) return unfinished(tokens);
  if ((before?.payload as Word | undefined)?.keyword === Keyword.Size) return missingPtr(before.image);
  const skip = tokens.slice(0, index).filter(({ image }) => image === token.image).length;
  return new Problem("gnu-syntax", `unexpected \`${token.image}\``, {
    focus: [{ text: token.image, skip }],
    help: helpBetween(before?.image ?? ",", token.image),
  });
}

function helpBetween(before: ByteString, after: ByteString): string | undefined {
  if (before[0] === "'") return "a character constant holds one character; a string goes in double quotes";
  if (before.toLowerCase() === "rel") return `write \`[rip + ${after}]\``;
  if (after.toLowerCase() === "wrt") return "write a suffix, as in `puts@PLT`";
  return /[\w\])"]$/.test(before) && /^[\w."]/.test(after) ? "a comma or an operator may be missing" : undefined;
}

function unfinished(tokens: readonly IToken[]): Problem {
  const open: ByteString[] = [];
  for (const { image } of tokens) {
    if (image === "(" || image === "[") open.push(image);
    else if (image === ")" || image === "]") open.pop();
  }
  const last = tokens.at(-1)?.image;
  let message = last === undefined ? "a section's name is missing" : `something is missing after \`${last}\``;
  if (open.length > 0) message = `\`${open.at(-1)}\` is not closed`;
  return new Problem("gnu-syntax", message, { focus: [{ endOfLine: true }] });
}

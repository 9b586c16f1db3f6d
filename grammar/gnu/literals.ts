import { Problem } from "../../src/diagnostics/problem.js";
import type { ByteString } from "../../src/primitives/bytes.js";
import { toInt } from "../../src/primitives/integer.js";
import { type Expression, Kind, leaf } from "./ast.js";

/** C's suffixes are allowed, so that a header's constants can pass through the preprocessor. */
const INTEGER = /^(0x[\da-f]+|0b[01]+|0[0-7]*|[1-9]\d*)u?l{0,2}$/i;

/** A token that starts with a digit: an integer, or a reference to a numeric label. */
export function readNumber(text: ByteString): Expression {
  const digits = INTEGER.exec(text)?.[1];
  if (digits !== undefined) {
    const value = BigInt(digits.replace(/^0(?=\d)/, "0o"));
    return value >> 63n === 0n ? toInt(value) : leaf(Kind.Wide, `${value}`);
  }
  if (/^\d+[bf]$/.test(text)) return leaf(text.endsWith("b") ? Kind.Backward : Kind.Forward, text.slice(0, -1));
  throw new Problem("gnu-bad-number", `\`${text}\` is not an integer`, { focus: [{ text }], help: numberHelp(text) });
}

function numberHelp(text: ByteString): string | undefined {
  if (/^[\da-f]+h$/i.test(text)) return `write \`0x${text.slice(0, -1).replace(/^0(?=.)/, "")}\``;
  if (/^0\d+$/.test(text)) return "a leading 0 makes a number octal";
  return /^\d+\./.test(text) ? "floating-point numbers go in `.float` or `.double`" : undefined;
}

const ESCAPES: Readonly<Record<string, string>> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

/** The bytes that the text between a string's quotes stands for. */
export function decodeString(text: ByteString): ByteString {
  return text.replace(/\\(?:([0-7]{1,3})|[xX]([\da-fA-F]+)|(.))/gs, (all, octal, hex, other) => {
    if (octal !== undefined) return String.fromCharCode(Number.parseInt(octal, 8) & 0xff);
    if (hex !== undefined) return String.fromCharCode(Number.parseInt(hex.slice(-2), 16));
    if (other in ESCAPES || !/\w/.test(other)) return ESCAPES[other] ?? other;
    // GNU as drops the backslash in silence, so that `\e` is an `e`.
    throw new Problem("gnu-bad-escape", `\`${all}\` is no escape in GNU's syntax`, {
      help: `write the byte in octal, such as \`\\033\` or \`\\007\`, or a backslash as \`\\\\\``,
    });
  });
}

/** `'a`, `'a'` or `'\n'` */
export function readCharacter(text: ByteString): number {
  return decodeString(/^'(\\[0-7]{1,3}|\\?.)/s.exec(text)?.[1] ?? "").charCodeAt(0);
}

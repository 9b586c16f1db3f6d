import type { ByteString } from "../../src/primitives/bytes.js";
import { Char } from "./characters.js";

const RADIX: Readonly<Record<string, number>> = { b: 2, y: 2, o: 8, q: 8, d: 10, t: 10, h: 16, x: 16 };

export const radixOf = (letter: string): number => RADIX[letter.toLowerCase()] ?? 0;

function digitValue(code: number): number {
  if (code >= Char.Zero && code <= Char.Zero + 9) return code - Char.Zero;
  const letter = (code | Char.Small) - 0x61;
  return letter >= 0 && letter < 26 ? letter + 10 : Number.POSITIVE_INFINITY;
}

function readDigits(text: ByteString, start: number, end: number, radix: number): number | bigint | undefined {
  let value = 0;
  for (let i = start; i < end; i++) {
    const code = text.charCodeAt(i);
    if (code === Char.Underscore) continue;
    const digit = digitValue(code);
    if (digit >= radix) return undefined;
    value = value * radix + digit;
  }
  if (value <= Number.MAX_SAFE_INTEGER) return value;
  const prefix = radix === 16 ? "0x" : radix === 8 ? "0o" : radix === 2 ? "0b" : "";
  return BigInt(prefix + text.slice(start, end).replaceAll("_", ""));
}

/** The exact value of an integer literal, however large, or undefined if it is malformed. */
export function readInteger(text: ByteString): number | bigint | undefined {
  const { length } = text;
  const dollar = text.charCodeAt(0) === Char.Dollar;
  const prefix = dollar ? 16 : length > 2 && text.charCodeAt(0) === Char.Zero ? radixOf(text[1]) : 0;
  const suffix = text.charCodeAt(length - 1) > Char.Zero + 9 ? radixOf(text[length - 1]) : 0;
  // `b` and `d` are digits too, so where both ends name a radix (`0b1h`, `0x1b`) the larger is meant.
  if (prefix > suffix) return readDigits(text, dollar ? 1 : 2, length, prefix);
  return suffix > prefix ? readDigits(text, 0, length - 1, suffix) : readDigits(text, 0, length, 10);
}

/** Whether a lexeme that starts as a number is a float or a packed decimal. */
export function isFloat(text: ByteString): boolean {
  return /[.p+-]/i.test(text) || (/e/i.test(text) && !/[$hx]/i.test(text));
}

const ESCAPES: Readonly<Record<string, string>> = {
  a: "\x07",
  b: "\b",
  t: "\t",
  n: "\n",
  v: "\v",
  f: "\f",
  r: "\r",
  e: "\x1b",
};

const ESCAPE =
  /\\(?:[0-7]{1,3}|o(?:[0-7]{1,3}|\{[0-7]*\})|d(?:\d{1,3}|\{\d*\})|[xX](?:[\da-fA-F]{1,2}|\{[\da-fA-F]*\})|u[\da-fA-F]{1,4}|U[\da-fA-F]{1,8}|[uU]\{[\da-fA-F]*\}|\^.|.)/gs;

/** Encodes a code point in the original form of UTF-8, which takes 31 bits and surrogates too, as NASM does. */
function utf8(point: number): ByteString {
  if (point < 0x80) return String.fromCharCode(point);
  let tail = "";
  let rest = point;
  for (let room = 0x40; rest >= room && tail.length < 5; room >>= 1) {
    tail = String.fromCharCode(0x80 | (rest & 0x3f)) + tail;
    rest >>>= 6;
  }
  return String.fromCharCode(((0xff80 >> tail.length) | rest) & 0xff) + tail;
}

function resolveEscape(sequence: ByteString): ByteString {
  const letter = sequence[1];
  if (letter >= "0" && letter <= "7") return String.fromCharCode(Number.parseInt(sequence.slice(1), 8) & 0xff);
  if (sequence.length === 2) return ESCAPES[letter] ?? letter;
  if (letter === "^") return String.fromCharCode(sequence[2] === "?" ? 0x7f : sequence.charCodeAt(2) & 0x1f);
  const value = Number.parseInt(`0${sequence.slice(2).replace("{", "")}`, radixOf(letter) || 16);
  return letter === "u" || letter === "U" ? utf8(value >>> 0) : String.fromCharCode(value & 0xff);
}

/** The bytes of a quoted string, or undefined if its closing quote is missing. */
export function unquote(text: ByteString): ByteString | undefined {
  const last = text.length - 1;
  if (last === 0 || text[last] !== text[0]) return undefined;
  if (text[0] !== "`") return text.slice(1, last);
  const closed = text.slice(1).replace(ESCAPE, "").endsWith("`");
  return closed ? text.slice(1, last).replace(ESCAPE, resolveEscape) : undefined;
}

function escapeCharacter(character: string, at: number, text: string): string {
  if (character === "`" || character === "\\") return `\\${character}`;
  const letter = Object.keys(ESCAPES).find((key) => ESCAPES[key] === character);
  const width = /[0-7]/.test(text.charAt(at + 1)) ? 3 : 1;
  return `\\${letter ?? character.charCodeAt(0).toString(8).padStart(width, "0")}`;
}

/** Writes bytes as a string literal, in the plainest quotes that can hold them. */
export function quote(bytes: ByteString): ByteString {
  if (!/[^ -~]/.test(bytes)) {
    if (!bytes.includes("'")) return `'${bytes}'`;
    if (!bytes.includes('"')) return `"${bytes}"`;
  }
  return `\`${bytes.replace(/[^ -~]|[`\\]/g, escapeCharacter)}\``;
}

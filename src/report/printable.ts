import { type ByteString, decodeUtf8 } from "../primitives/bytes.js";

/** One well-formed UTF-8 sequence, or else any one byte. */
const CHARACTER =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|[\s\S]/g;

const PLAIN = /^[ -~]*$/;

/** Blocks that a terminal draws two cells wide: Hangul, CJK, kana and the full-width forms. */
const WIDE: readonly (readonly [number, number])[] = [
  [0x1100, 0x115f],
  [0x2e80, 0x303e],
  [0x3041, 0xa4cf],
  [0xac00, 0xd7a3],
  [0xf900, 0xfaff],
  [0xfe30, 0xfe6f],
  [0xff00, 0xff60],
  [0xffe0, 0xffe6],
  [0x20000, 0x3fffd],
];

/** Made on demand, since merely parsing a pattern with Unicode properties takes time. */
let classes: { invisible: RegExp; combining: RegExp; emoji: RegExp } | undefined;

function property(...names: string[]): RegExp {
  return new RegExp(names.map((name) => `\\p{${name}}`).join("|"), "u");
}

/** One character as a terminal will show it. */
export interface Glyph {
  /** Where it starts in the bytes. */
  readonly offset: number;
  readonly text: string;
  readonly width: number;
}

function glyphOf(bytes: ByteString, offset: number): Glyph {
  const escaped = (text: string): Glyph => ({ offset, text, width: text.length });
  const first = bytes.charCodeAt(0);
  if (bytes.length === 1 && first <= 0xff) {
    return escaped(PLAIN.test(bytes) ? bytes : `\\x${first.toString(16).padStart(2, "0")}`);
  }
  const text = bytes.length === 1 ? bytes : decodeUtf8(bytes);
  const code = text.codePointAt(0) ?? 0;
  classes ??= {
    invisible: property("Cc", "Cf", "Zl", "Zp"),
    combining: property("Mn", "Me"),
    emoji: property("Emoji_Presentation"),
  };
  if (classes.invisible.test(text)) return escaped(`\\u{${code.toString(16)}}`);
  if (classes.combining.test(text)) return { offset, text, width: 0 };
  const wide = classes.emoji.test(text) || WIDE.some(([low, high]) => code >= low && code <= high);
  return { offset, text, width: wide ? 2 : 1 };
}

const TAB_STOP = 8;

/** A source's bytes as characters that are safe to print: tabs become spaces, and controls and stray bytes escapes. */
export function glyphs(text: ByteString): Glyph[] {
  let column = 0;
  return Array.from(text.matchAll(CHARACTER), ({ 0: bytes, index: offset }) => {
    const toStop = TAB_STOP - (column % TAB_STOP);
    const glyph = bytes === "\t" ? { offset, text: " ".repeat(toStop), width: toStop } : glyphOf(bytes, offset);
    column += glyph.width;
    return glyph;
  });
}

export function countCharacters(text: ByteString): number {
  return PLAIN.test(text) ? text.length : text.replace(CHARACTER, ".").length;
}

const LONGEST_TEXT = 1000;

/** One line of a message, safe to print, with its middle left out if it quotes something huge. */
export function printable(text: ByteString): string {
  const half = LONGEST_TEXT / 2;
  if (text.length > LONGEST_TEXT) return `${printable(text.slice(0, half))}...${printable(text.slice(-half))}`;
  if (PLAIN.test(text)) return text;
  return glyphs(text)
    .map((glyph) => glyph.text)
    .join("");
}

import { Problem } from "../diagnostics/problem.js";
import { type ByteString, toByteString } from "../primitives/bytes.js";

const NEWLINE = 0x0a;
const RETURN = 0x0d;
const CONTROL_Z = 0x1a;

/** How many bytes at the start of a file are examined to tell its type and encoding. */
const SAMPLE_SIZE = 512;

const LINKER_HELP = "give it to the linker; to assemble its bytes as data, use `incbin`";
const SIGNATURES: readonly (readonly [start: ByteString, kind: string, help: string])[] = [
  ["\x7fELF", "an ELF object file or program", LINKER_HELP],
  ["!<arch>\n", "an archive of object files", LINKER_HELP],
  ["\xcf\xfa\xed\xfe", "a Mach-O object file", LINKER_HELP],
  ["\xce\xfa\xed\xfe", "a Mach-O object file", LINKER_HELP],
  ["\x64\x86", "a COFF object file", LINKER_HELP],
  ["\x4c\x01", "a COFF object file", LINKER_HELP],
  ["MZ\x90\0", "a Windows program", LINKER_HELP],
  ["\x1f\x8b", "compressed with gzip", "unpack it first"],
  ["PK\x03\x04", "a zip archive or a word processor's document", "unpack it, or save it as plain text"],
  ["{\\rtf", "a rich text document", "save it as plain text"],
  ["%PDF-", "a PDF document", "save its text as plain text"],
];

interface WideEncoding {
  /** The size of a code unit in bytes. */
  readonly width: 2 | 4;
  readonly littleEndian: boolean;
}

/** UTF-32 is tried first, since its byte-order mark starts with that of UTF-16. */
const WIDE_ENCODINGS: readonly WideEncoding[] = [
  { width: 4, littleEndian: true },
  { width: 4, littleEndian: false },
  { width: 2, littleEndian: true },
  { width: 2, littleEndian: false },
];

function codeUnits(bytes: Uint8Array, { width, littleEndian }: WideEncoding): number[] {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return Array.from({ length: Math.floor(bytes.length / width) }, (_, i) =>
    width === 2 ? view.getUint16(2 * i, littleEndian) : view.getUint32(4 * i, littleEndian),
  );
}

/**
 * Without a byte-order mark, an encoding is recognised by the share of ASCII characters, of which any source has many.
 */
function isWrittenIn(sample: Uint8Array, encoding: WideEncoding): boolean {
  const units = codeUnits(sample, encoding);
  if (units[0] === 0xfeff) return true;
  const ascii = units.filter((unit) => unit < 0x7f).length;
  const textual = units.every((unit) => (unit >= 0x09 && unit <= 0x10ffff) || unit === CONTROL_Z);
  return textual && ascii > 0 && 4 * ascii >= units.length;
}

function widenedToUtf8(bytes: Uint8Array, encoding: WideEncoding): Uint8Array {
  try {
    if (bytes.length % encoding.width !== 0) throw new RangeError();
    const text =
      encoding.width === 2
        ? new TextDecoder(encoding.littleEndian ? "utf-16le" : "utf-16be", { fatal: true }).decode(bytes)
        : codeUnits(bytes, encoding)
            .map((unit) => String.fromCodePoint(unit))
            .join("");
    return new TextEncoder().encode(text);
  } catch {
    const name = `UTF-${8 * encoding.width}`;
    throw new Problem("bad-encoding", `the file starts as ${name} text, but is not valid ${name} throughout`, {
      help: "save it again as UTF-8",
    });
  }
}

function toUtf8(bytes: Uint8Array): Uint8Array {
  const sample = bytes.subarray(0, SAMPLE_SIZE);
  const start = toByteString(sample, 0, Math.min(8, sample.length));
  const known = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (known !== undefined)
    throw new Problem("not-text", `the file is ${known[1]}, not source text`, { help: known[2] });
  if (!sample.includes(0) && sample[0] < 0xfe) return bytes;
  const encoding = WIDE_ENCODINGS.find((each) => isWrittenIn(sample, each));
  if (encoding !== undefined) return widenedToUtf8(bytes, encoding);
  // A stray zero in a comment does not make a file binary.
  if (sample.filter((byte) => byte < 0x09).length * 16 <= sample.length) return bytes;
  throw new Problem("not-text", "the file holds binary data, not source text", {
    help: "to assemble its bytes as data, use `incbin`",
  });
}

/** Converts CR LF and CR line endings to LF. */
function withNewlines(bytes: Uint8Array): Uint8Array {
  if (!bytes.includes(RETURN)) return bytes;
  const text = new Uint8Array(bytes.length);
  let length = 0;
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i] !== RETURN) text[length++] = bytes[i];
    else if (bytes[i + 1] !== NEWLINE) text[length++] = NEWLINE;
  }
  return text.subarray(0, length);
}

/**
 * Turns a file as it was saved into the bytes that the scanners read: no byte-order mark, no carriage return
 * and no closing Ctrl-Z. UTF-16 and UTF-32 become UTF-8; any other code page is left as it is, so that strings
 * keep their bytes. Throws a `Problem` for a file that is not text.
 */
export function decodeSource(saved: Uint8Array): Uint8Array {
  const bytes = withNewlines(toUtf8(saved));
  let start = 0;
  while (bytes[start] === 0xef && bytes[start + 1] === 0xbb && bytes[start + 2] === 0xbf) start += 3;
  let end = bytes.length;
  for (let at = end - 1; at >= start && (bytes[at] === CONTROL_Z || bytes[at] === NEWLINE || bytes[at] === 0); at--) {
    if (bytes[at] !== NEWLINE) end = at;
  }
  // Node's `Buffer` is quick to search, but the scanners are quickest if they see only one kind of array.
  return new Uint8Array(bytes.buffer, bytes.byteOffset + start, end - start);
}

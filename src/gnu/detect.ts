import { type ByteString, toByteString } from "../primitives/bytes.js";

/** The number of bytes at a file's start that are searched for `.intel_syntax`. */
const OPENING = 16384;

/**
 * Matches blanks, a comment or a directive's line. A dotted name with a colon does not match, as it may be a NASM
 * label.
 */
const PREAMBLE = /\s+|(?:#|\/\/).*|\/\*[\s\S]*?\*\/|\.(?:(intel_syntax)\b|\w+(?![\w:]).*)/iy;

/** Whether the source's opening directives include `.intel_syntax`, which shows that it is in GNU's syntax. */
export function opensWithIntelSyntax(bytes: Uint8Array): boolean {
  // Every run comes here, so most files are turned away by their first character.
  const first = bytes.find((code) => code > 0x20);
  if (first !== 0x2e && first !== 0x23 && first !== 0x2f) return false;
  const text = toByteString(bytes, 0, Math.min(bytes.length, OPENING));
  PREAMBLE.lastIndex = 0;
  for (let found = PREAMBLE.exec(text); found !== null; found = PREAMBLE.exec(text)) {
    if (found[1] !== undefined || /;\s*\.intel_syntax\b/i.test(found[0])) return true;
  }
  return false;
}

/** Compilers sign their output with `.ident`, and name a source that is not assembly with `.file`. */
const COMPILER_OUTPUT = /^[ \t]*\.(?:ident\s+"(?:GCC|.*(?:clang|rustc))|file\s+"(?!.*\.(?:s|asm)"))/im;

export const isCompilerOutput = (source: ByteString): boolean => COMPILER_OUTPUT.test(source);

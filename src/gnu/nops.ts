import type { FormatDescription } from "../object/format.js";
import { storeInt } from "../primitives/integer.js";
import type { Bits } from "../settings/settings.js";
import type { Filler } from "../unit/padding.js";
import { LONG_NOPS, type Nops, writeNops } from "../x86/nops.js";

/** The no-ops of one mode, and how many of the longest it takes for a jump over them to be quicker. */
interface Padding {
  readonly patterns: Nops;
  readonly tooMany: number;
}

const LONG: Padding = { patterns: LONG_NOPS, tooMany: 8 };

/** Older processors have no long `nop`, so these are `lea esi, [esi]` and `lea si, [si]`. */
const LEA_32: Padding = {
  patterns: ["90", "6690", "8d7600", "8d742600", "8d74260090", "8db600000000", "8db42600000000"],
  tooMany: 3,
};
const LEA_16: Padding = { patterns: ["90", "6690", "8d7400", "8db40000"], tooMany: 3 };

/** Writes the no-ops that GNU as would. `longest` is for `.nops`, which never jumps over them. */
export function nopFiller(bits: Bits, format: FormatDescription, longest?: number): Filler {
  // GNU as with `--32` pads even 64-bit code with `lea esi`. That clears the top of rsi, so jas uses long no-ops.
  const { patterns, tooMany } = bits === 16 ? LEA_16 : bits === 32 && format.bits === 32 ? LEA_32 : LONG;
  const step = Math.min(longest || patterns.length, patterns.length);
  return (out: Uint8Array, start: number, count: number): void => {
    const jumpSize = count >= tooMany * patterns.length ? writeJump(out, start, count, bits) : 0;
    writeNops(out, start + jumpSize, start + count, patterns, step);
  };
}

/** Writes a jump over `count` bytes of padding, itself included, and returns the jump's length. */
function writeJump(out: Uint8Array, at: number, count: number, bits: Bits): number {
  const opcode = count - 2 <= 127 ? [0xeb] : bits === 16 ? [0x66, 0xe9] : [0xe9];
  const width = opcode[0] === 0xeb ? 1 : 4;
  out.set(opcode, at);
  storeInt(out, at + opcode.length, count - opcode.length - width, width);
  return opcode.length + width;
}

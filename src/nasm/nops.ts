import { storeInt } from "../primitives/integer.js";
import type { Bits } from "../settings/settings.js";
import type { Filler } from "../unit/padding.js";
import { LONG_NOPS, type Nops, writeNops } from "../x86/nops.js";

export const ALIGN_MODES = ["generic", "nop", "k7", "k8", "p6"] as const;
export type AlignMode = (typeof ALIGN_MODES)[number];

// The padding of `smartalign` has to match NASM's byte for byte. It is made of the no-ops below, written in hex.

/** Returns a `nop` that operand-size prefixes lengthen to `length` bytes. */
const prefixedNop = (length: number): string => `${"66".repeat(length - 1)}90`;

const PREFIXED: Nops = [1, 2, 3, 4].map(prefixedNop);

/** Two prefixed `nop`s, for five to eight bytes. */
const PREFIXED_PAIRS: Nops = PREFIXED.map((second) => prefixedNop(4) + second);

/**
 * The no-ops of 16-bit code: a `mov` of a register to itself, and a `lea` of it with a zero displacement of 8 or 16
 * bits.
 */
const ON_SI = { mov: "89f6", lea8: "8d7400", lea16: "8db40000" };
const ON_DI = { mov: "89ff", lea8: "8d7d00", lea16: "8dbd0000" };

/** For five to eight bytes, the longest no-op on `si` is followed by one that does not depend on its result. */
const PAIRS_16: Nops = ["90", ...Object.values(ON_DI)].map((second) => ON_SI.lea16 + second);

/** The no-ops of 32-bit code are the same, but a SIB byte can make a `lea` one byte longer. */
const ON_ESI = { mov: "89f6", lea8: "8d7600", sibLea8: "8d742600", lea32: "8db600000000", sibLea32: "8db42600000000" };
const ON_EAX = {
  mov: "8bc0",
  sibLea: "8d0420",
  sibLea8: "8d442000",
  lea32: "8d8000000000",
  indexLea32: "8d040500000000",
};

/** Returns an alignment mode's no-ops, in order of length from one byte up. */
function nopsFor(mode: AlignMode, bits: Bits): Nops {
  if (mode === "nop") return ["90"];
  if (mode === "p6") return LONG_NOPS.slice(0, bits === 16 ? 4 : 8);
  if (mode === "k8") return PREFIXED;
  const isGeneric = mode === "generic";
  if (bits === 64) return isGeneric ? [...PREFIXED, ...PREFIXED_PAIRS] : PREFIXED;
  if (bits === 16) return [...(isGeneric ? ["90", ...Object.values(ON_SI)] : PREFIXED), ...PAIRS_16];
  // None of these instructions has five bytes, so a four-byte one is paired with a `nop`.
  const [singles, fiveBytes] = isGeneric ? [ON_ESI, `90${ON_ESI.sibLea8}`] : [ON_EAX, `${ON_EAX.sibLea8}90`];
  return ["90", fiveBytes, ...Object.values(singles)].sort((a, b) => a.length - b.length);
}

const [NOP, SHORT_JUMP, NEAR_JUMP] = [0x90, 0xeb, 0xe9];

/**
 * Pads with as few no-ops as the mode has. Past `threshold` bytes, unless that is negative, it pads with a jump over
 * copies of `skippedByte`.
 */
export function nopFiller(mode: AlignMode, bits: Bits, threshold: number, skippedByte: number = NOP): Filler {
  const nops = nopsFor(mode, bits);
  return (out: Uint8Array, at: number, count: number): void => {
    if (threshold >= 0 && count > Math.max(threshold, 1)) {
      const width = count - 2 <= 127 ? 1 : bits === 16 ? 2 : 4;
      out.fill(skippedByte, at, at + count);
      out[at] = width === 1 ? SHORT_JUMP : NEAR_JUMP;
      storeInt(out, at + 1, count - 1 - width, width);
      return;
    }
    writeNops(out, at, at + count, nops, nops.length);
  };
}

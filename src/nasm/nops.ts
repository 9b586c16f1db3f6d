import { storeInt } from "../integer.js";
import type { Bits } from "../settings.js";
import type { Filler } from "../unit/padding.js";
import { LONG_NOPS, writeNops } from "../x86/nops.js";

export const ALIGN_MODES = ["generic", "nop", "k7", "k8", "p6"] as const;
export type AlignMode = (typeof ALIGN_MODES)[number];

const PREFIXED = "90 6690 666690 66666690";

/** The no-ops that `smartalign` pads with, by length, except in its `p6` mode. */
const NOPS: Readonly<Record<Exclude<AlignMode, "p6">, Readonly<Record<Bits, string>>>> = {
  nop: { 16: "90", 32: "90", 64: "90" },
  generic: {
    16: "90 89f6 8d7400 8db40000 8db4000090 8db4000089ff 8db400008d7d00 8db400008dbd0000",
    32: "90 89f6 8d7600 8d742600 908d742600 8db600000000 8db42600000000",
    64: `${PREFIXED} 6666669090 666666906690 66666690666690 6666669066666690`,
  },
  k7: {
    16: `${PREFIXED} 8db4000090 8db4000089ff 8db400008d7d00 8db400008dbd0000`,
    32: "90 8bc0 8d0420 8d442000 8d44200090 8d8000000000 8d040500000000",
    64: PREFIXED,
  },
  k8: { 16: PREFIXED, 32: PREFIXED, 64: PREFIXED },
};

const [NOP, SHORT_JUMP, NEAR_JUMP] = [0x90, 0xeb, 0xe9];

/**
 * Pads with as few no-ops as the mode has. Past `threshold` bytes, unless that is negative, it pads with a jump over
 * copies of `skippedByte`.
 */
export function nopFiller(mode: AlignMode, bits: Bits, threshold: number, skippedByte: number = NOP): Filler {
  const nops = mode === "p6" ? LONG_NOPS.slice(0, bits === 16 ? 4 : 8) : NOPS[mode][bits].split(" ");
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

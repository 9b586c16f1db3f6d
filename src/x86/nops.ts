/** Instructions that do nothing, in hexadecimal. The first has one byte, the second two, and so on. */
export type Nops = readonly string[];

/** The multi-byte `nop` of the P6 and later. */
// biome-ignore format: by length
export const LONG_NOPS: Nops = [
  "90", "6690", "0f1f00", "0f1f4000", "0f1f440000", "660f1f440000", "0f1f8000000000", "0f1f840000000000",
  "660f1f840000000000", "662e0f1f840000000000", "66662e0f1f840000000000",
];

/** Fills from `start` up to `end` with no-ops of `longest` bytes, and one more for the rest. */
export function writeNops(out: Uint8Array, start: number, end: number, nops: Nops, longest: number): void {
  for (let at = start; at < end; ) {
    const nop = nops[Math.min(longest, end - at) - 1];
    for (let i = 0; i < nop.length; i += 2) out[at++] = Number.parseInt(nop.slice(i, i + 2), 16);
  }
}

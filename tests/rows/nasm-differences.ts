import type { Encoded } from "./line.js";

export interface Difference {
  reason: string;
  /** What NASM's bytes are: the same instruction, another one or none, or either, depending on the operands. */
  nasmIs: "equivalent" | "wrong" | "either";
  applies: (ours: Encoded, theirs: Buffer) => boolean;
}

const named =
  (pattern: RegExp): Difference["applies"] =>
  ({ form }) =>
    pattern.test(form.mnemonic);

/** Every way in which jas's bytes for the sample lines differ from those of NASM 2.16.01. The first that applies counts. */
export const NASM_DIFFERENCES: Difference[] = [
  {
    reason: "2.16 writes 66 before 67, and 3.02 after",
    nasmIs: "equivalent",
    applies: ({ bytes }, theirs) => bytes.toString("hex").replace(/^6766/, "6667") === theirs.toString("hex"),
  },
  {
    reason: "2.16 sets a REX.W that changes nothing, and 3.02 does not",
    nasmIs: "equivalent",
    applies: ({ form, bits }) =>
      bits === 64 && /^(crc32|enqcmds?|invpcid|lar|lsl|pextrw|pinsrw|str)$/.test(form.mnemonic),
  },
  {
    reason: "3.02 shortens a sign extension of the accumulator to cbw, cwde or cdqe",
    nasmIs: "equivalent",
    applies: ({ form, bytes }) => form.mnemonic.startsWith("movsx") && bytes.at(-1) === 0x98,
  },
  {
    reason: "3.02 takes a size keyword on a jump as its operand size, and still makes the jump short",
    nasmIs: "equivalent",
    applies: ({ text }) => /^jmp d?word \$/.test(text),
  },
  {
    reason: "NASM adds a 66 in 16-bit mode to instructions that have no operand size; it turns wrssd into adcx",
    nasmIs: "either",
    applies: ({ form, bits }) => bits === 16 && /^((inc|rd)sspd|wru?ssd|(rd|wr)shr)$/.test(form.mnemonic),
  },
  {
    reason: "NASM has a wrong or missing prefix",
    nasmIs: "wrong",
    applies: named(/^(enqcmds?|monitorx?|ptwrite|retw)$/),
  },
  {
    reason: "NASM has a wrong opcode or operand field",
    nasmIs: "wrong",
    applies: named(
      /^(jmpe|kandn|vmgexit|vcvtneps2bf16|vcvtusi2ss|vfm(add|sub)\d+ph|vgetmantph|vget(exp|mant)sh|vgetm(ax|in)[ps]h|vrcpph|vreducesh)$/,
    ),
  },
  {
    reason: "NASM uses the form of vmovq with a 64-bit general register, which is vmovd outside 64-bit mode",
    nasmIs: "wrong",
    applies: ({ form, bits }) => bits !== 64 && form.mnemonic === "vmovq",
  },
  {
    reason: "NASM scales a half-precision disp8, or counts a broadcast, by the wrong size",
    nasmIs: "either",
    applies: ({ form, text }) => text.includes("[") && form.features.some((feature) => /^AVX512-?FP16$/.test(feature)),
  },
];

import type { Bits } from "../../src/settings.js";
import type { Form } from "../../src/x86/form.js";

/** A line whose bytes are to be read back. */
export interface Line {
  text: string;
  bits: Bits;
  form: Form;
}

const EXTENDED_REGISTER = /\br(1[6-9]|2\d|3[01])[bwd]?\b|\{rex2\}/;

export const isApx = ({ text, form }: Line): boolean => form.features.includes("APX") || EXTENDED_REGISTER.test(text);

/** Extensions that are newer than both decoders. */
const UNKNOWN_FEATURES = /^(AVX10\.2|AVX512-?BMM|AMX-(AVX512|FP8|MOVRS|TF32|TRANSPOSE)|MOVRS|MSR-IMM)$/;

/** Lines that only LLVM can read. Every other line must be read by iced-x86, which is the stricter. */
export function needsLlvm(line: Line): boolean {
  // iced-x86 takes `montmul` only with 32-bit addresses, which its opcode does not say.
  return isApx(line) || line.form.features.includes("USER-MSR") || line.form.mnemonic === "montmul";
}

/** Why no decoder here can confirm a line. A line that neither confirms and that is not listed here fails the tests. */
const BLIND_SPOTS: [reason: string, applies: (line: Line) => boolean][] = [
  ["newer than both decoders", ({ form }) => form.features.some((feature) => UNKNOWN_FEATURES.test(feature))],
  [
    "no instruction to a decoder",
    ({ text, form }) => /^(pop cs|ud[01bw]|ud2b)$/.test(text) || / 03 E9/.test(form.opcode.text),
  ],
  [
    "LLVM 19 reads `pushp` and `popp` whatever REX2.W is",
    (line) => isApx(line) && /\b(push|pop) r\w+$/.test(line.text),
  ],
  ["LLVM 19 has the operands the wrong way round", ({ text }) => /\burdmsr \w+, r/.test(text)],
  ["LLVM 19 lacks the two together", ({ text }) => /^\{zu\} \{nf\} i?mul/.test(text)],
  [
    "LLVM 19 wants W clear, where Intel ignores it",
    (line) => isApx(line) && /\b(enqcmds?|movdir64b) r/.test(line.text),
  ],
  ["LLVM 19 scales the disp8", (line) => isApx(line) && /\bset\w+ .*\[/.test(line.text)],
  [
    "LLVM 19 lacks it, or has another size",
    (line) => isApx(line) && /\b(hint_nop\d*|ud0|clrssbsy|rstorssp)\b/.test(line.text),
  ],
  ["LLVM 19 loses a 66 before REX2", (line) => isApx(line) && /\bmov[dq] .*xmm|\bmovmskpd/.test(line.text)],
];

export const blindSpot = (line: Line): string | undefined => BLIND_SPOTS.find(([, applies]) => applies(line))?.[0];

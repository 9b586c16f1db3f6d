import type { Bits } from "../../src/settings/settings.js";
import type { Form } from "../../src/x86/form.js";
import type { Statement } from "./statement.js";

/** A line of assembly, and the bytes that a decoder is to read back. */
export interface Encoded {
  text: string;
  statement: Statement;
  bits: Bits;
  form: Form;
  bytes: Buffer;
}

const EXTENDED_REGISTER = /\br(1[6-9]|2\d|3[01])[bwd]?\b|\{rex2\}/;

export const isApx = ({ text, form }: Encoded): boolean =>
  form.features.includes("APX") || EXTENDED_REGISTER.test(text);

const NEWER_THAN_ICED = /^(AVX10\.2|AVX512BMM|AMX-(AVX512|FP8|MOVRS|TF32|TRANSPOSE)|MOVRS|MSR-IMM|USER-MSR)$/;

/** Whether only LLVM can read a line. Every other line must be read by iced-x86, which is the stricter. */
export function needsLlvm(line: Encoded): boolean {
  const { features, mnemonic } = line.form;
  // iced-x86 takes `montmul` only with 32-bit addresses, which its opcode does not say.
  return isApx(line) || features.some((feature) => NEWER_THAN_ICED.test(feature)) || mnemonic === "montmul";
}

import { Problem } from "../diagnostics/problem.js";
import type { ByteString } from "../primitives/bytes.js";
import { isCompilerOutput } from "./detect.js";
import { hasSuffix } from "./spellings.js";

/** An operand that only AT&T syntax has: `%rax`, `$1`, `$name`, `*%rax`. */
const OPERAND = /(?:^|[,(*:])\s*%[a-z]|(?:^|,)\s*(?:\$[\w(.]|\*)/i;
/** Matches the AT&T operands that are wrong even after `.intel_syntax`, where `%rax` and `$name` are valid. */
const ADDRESS_OR_IMMEDIATE = /\(\s*,?\s*%[a-z]|(?:^|,)\s*(?:\$-?\d|\*)/i;

export const hasAttOperand = (operands: ByteString): boolean => OPERAND.test(operands);

/** Whether a statement after `.intel_syntax` is probably in AT&T syntax all the same. */
export function looksLikeAtt(mnemonic: ByteString, operands: ByteString, needsPercent: boolean): boolean {
  if (ADDRESS_OR_IMMEDIATE.test(operands)) return true;
  const name = mnemonic.toLowerCase();
  if (name === "movq") return !needsPercent && OPERAND.test(operands);
  return hasSuffix(name) && OPERAND.test(operands);
}

/** Chooses advice for a compiler's output or for hand-written code. `source` is the text of the whole file. */
function adviceFor(source: ByteString): string {
  if (!isCompilerOutput(source)) {
    return "assemble it with GNU as, or write it in Intel syntax, where `movl $1, 8(%rax)` is `mov dword ptr [rax+8], 1`";
  }
  if (/^\s*\.intel_syntax/m.test(source)) return "with `-masm=intel`, inline assembly must be in Intel syntax too";
  return "give gcc or clang `-masm=intel`, and rustc `-C llvm-args=-x86-asm-syntax=intel`";
}

export function attSyntax(source: ByteString = ""): Problem {
  return new Problem("gnu-att-syntax", "this is AT&T syntax, which jas does not read", { help: adviceFor(source) });
}

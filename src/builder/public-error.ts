import { type Code, catalogue } from "../diagnostics/catalogue/index.js";
import { type Details, Problem } from "../diagnostics/problem.js";
import { Reporter } from "../diagnostics/reporter.js";
import { type ByteString, decodeUtf8 } from "../primitives/bytes.js";
import type { Position } from "../source/positions.js";
import { AssemblerError, type ErrorCode } from "./errors.js";

/**
 * A builder has no list of messages that someone will read, so what the command would warn of is thrown. An
 * obsolete instruction passes, and so does a line that only draws advice: their bytes are just what was asked for.
 */
export class ThrowingReporter extends Reporter {
  override readonly takesAdvice: boolean = false;

  override report(code: Code, at: Position, message: ByteString, details: Details = {}): void {
    if (catalogue[code].level === "advice") return;
    if (code === "obsolete-instruction" || this.severityOf(code, at) === undefined) return;
    throw new Problem(code, message, details);
  }

  override caught(error: unknown): void {
    throw error;
  }
}

const CODES: Partial<Record<Code, ErrorCode>> = {
  "immediate-overflow": "value-out-of-range",
  "displacement-overflow": "value-out-of-range",
  "data-overflow": "value-out-of-range",
  "jump-out-of-range": "jump-out-of-range",
  "output-limit": "buffer-full",
  "too-large": "buffer-full",
};

/** Help that names a flag or a directive is put in the builder's terms, or is left out if it has nothing like it. */
function inBuilderTerms(help: string): string[] {
  const reworded = help
    .replace(
      "write `bits 64` or choose a format such as `-f elf64` or `-f win64`",
      "make the assembler with `bits: 64`",
    )
    .replace(/write `cpu (\+[^`]+)`/, "add `$1` to the option `cpu`")
    .replace("`-f elf64` or `-f elf32`", "`toElf`");
  return /`-[-A-Za-z]/.test(reworded) ? [] : [reworded];
}

/** Converts a `Problem` to an `AssemblerError` whose message starts with `subject`. Other errors are unchanged. */
export function publicError(error: unknown, otherwise: ErrorCode, subject?: string): unknown {
  if (!(error instanceof Problem)) return error;
  const { focus = [], notes = [], help } = error.details;
  const labels = focus.flatMap((part) =>
    "operand" in part && part.label ? `operand ${part.operand + 1}: ${part.label}` : [],
  );
  const text = [
    `${error.message} [${error.code}]`,
    ...labels,
    ...notes.map(({ message }) => `note: ${message}`),
    ...(help === undefined ? [] : inBuilderTerms(help).map((text) => `help: ${text}`)),
  ].join("\n");
  return new AssemblerError(CODES[error.code] ?? otherwise, `${subject ? `${subject}: ` : ""}${decodeUtf8(text)}`);
}

import type { ByteString } from "../bytes.js";
import type { Settings } from "../settings.js";
import type { Position } from "../source/positions.js";
import { type Code, catalogue } from "./catalogue/index.js";
import { Abort, type Details, Problem } from "./problem.js";

export type Severity = "error" | "warning" | "note";

export interface Diagnostic extends Details {
  readonly code: Code;
  readonly severity: Severity;
  readonly message: ByteString;
  readonly at: Position;
}

/** Collects a run's messages, and decides how grave each is. */
export class Reporter {
  readonly diagnostics: Diagnostic[] = [];
  failed = false;

  constructor(private readonly settings: Settings) {}

  /** Throws `Abort` after a fatal message. */
  report(code: Code, at: Position, message: ByteString, details: Details = {}): void {
    const { level } = catalogue[code];
    if (level === "off") return;
    const lenient = level === "warning" || (level === "doubtful" && !this.settings.strict);
    const severity = level === "note" ? "note" : lenient ? "warning" : "error";
    this.failed ||= severity === "error";
    this.diagnostics.push({ code, severity, message, at, ...details });
    if (level === "fatal") throw new Abort();
  }

  /** Reports a caught `Problem`; anything else is thrown on. */
  caught(error: unknown, at: Position): void {
    if (!(error instanceof Problem)) throw error;
    this.report(error.code, at, error.message, error.details);
  }
}

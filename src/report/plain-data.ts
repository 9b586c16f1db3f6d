import type { Code } from "../diagnostics/catalogue/index.js";
import type { Diagnostic, Severity } from "../diagnostics/reporter.js";
import type { SourceMap } from "../source/positions.js";
import { explain, type Remark } from "./explained.js";
import { printable } from "./printable.js";

export interface PlainNote {
  /** Empty, with 0 for the line and the columns, where a message is about no line. */
  readonly file: string;
  readonly line: number;
  /** In characters, from 1. A tab is one character. */
  readonly column: number;
  /** Just past the part that the message is about. */
  readonly endColumn: number;
  readonly message: string;
  /** What the underlined parts are, such as "8 bits". */
  readonly labels: readonly string[];
}

/** A message as plain data, for the library's users and for `--error-format json`. */
export interface PlainDiagnostic extends PlainNote {
  readonly severity: Severity;
  readonly code: Code;
  readonly notes: readonly PlainNote[];
  readonly help: string | undefined;
}

function plainNote({ message, excerpt }: Remark): PlainNote {
  const { file = "", line = 0, column = 0, endColumn = 0, marks = [] } = excerpt ?? {};
  const labels = marks.flatMap(({ label }) => (label === undefined ? [] : printable(label)));
  return { file, line, column, endColumn, message, labels };
}

export function plainDiagnostics(diagnostics: readonly Diagnostic[], sources: SourceMap): PlainDiagnostic[] {
  return diagnostics.map((diagnostic) => {
    const explained = explain(diagnostic, sources);
    const { severity, code, notes, help } = explained;
    return { ...plainNote(explained), severity, code, notes: notes.map(plainNote), help };
  });
}

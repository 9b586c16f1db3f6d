import type { ByteString } from "../primitives/bytes.js";
import type { Position } from "./positions.js";

export interface MacroDefinition {
  readonly name: ByteString;
  /** The line on which the definition is written, even if a macro call ran that line. */
  readonly at: Position;
  readonly isMultiLine: boolean;
  readonly ignoresCase: boolean;
  /** The parameters' names. It is undefined for a macro without parentheses, and for NASM's numbered parameters. */
  readonly parameters: readonly ByteString[] | undefined;
  /** How many arguments a call may have. The upper bound may be `Infinity`. */
  readonly argumentRange: readonly [least: number, most: number];
  /** Gives the text of a single-line macro, or the lines of a multi-line one. */
  body(): ByteString;
}

/** What the macro stage of either dialect tells an observer. */
export interface MacroObserver {
  macroDefinition?(definition: MacroDefinition): void;
  /**
   * Is called for each name of a defined macro on the line `at`, just before that line runs. A line in a macro's body
   * is reported at its own place in the file, and in NASM's syntax only when it first runs.
   */
  macroReference?(name: ByteString, at: Position): void;
  /**
   * Is called when the lines between two conditional directives were skipped. Conditionals within a macro or a repeat
   * are not reported, since they may take another branch each time.
   */
  skipped?(opening: Position, closing: Position): void;
}

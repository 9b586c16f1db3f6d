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
   * The name of a macro that is defined by now is written on the line `at`, which is about to run. A line in a
   * macro's body is told of at its own place in the file, and in NASM's syntax only when it first runs.
   */
  macroReference?(name: ByteString, at: Position): void;
  /**
   * The lines between two conditional directives were skipped. Nothing is told of the conditionals within a macro or
   * a repeat, which may take another branch each time.
   */
  skipped?(opening: Position, closing: Position): void;
}

import type { Token } from "../../grammar/nasm/token.js";
import type { Int } from "../primitives/integer.js";
import type { Position } from "../source/positions.js";

/**
 * The preprocessor's interface to the assembler. A token array is valid only during the call. It may hold spaces, and
 * ends with a `Kind.End` token, after which it may hold stale tokens.
 */
export interface PreprocessorHost {
  /** Takes a fully expanded line that is not blank, tokenised as if its text had been scanned afresh. */
  line(tokens: readonly Token[], at: Position): void;

  /**
   * Evaluates the expanded expression from `start` to the end of the line. It may name constants and label differences.
   * Throws a `Problem` if the expression is malformed or its value is not a number.
   */
  evaluate(tokens: readonly Token[], start: number, at: Position): Int;

  /** Is called on the first `%use` of each package, with the name in lower case. */
  usePackage(name: string): void;

  /** Whether the word, in any case, is an assembler directive. `primitive` asks about the form in brackets. */
  isDirective(name: string, primitive: boolean): boolean;

  /** The kind of debug information that the output format has, for `__?DEBUG_FORMAT?__`. */
  debugFormat(): string | undefined;

  /** Returns 16, 32 or 64, for `__?BITS?__`. */
  bits(): number;

  /** Is called after many consecutive lines without macros. The host may return a cache that skips repeated lines. */
  beginPlainRun(): PlainRun | undefined;
}

/** A cache of assembled lines by their text. It is valid only until a line needs preprocessing. */
export interface PlainRun {
  /** Assembles the lines from `start` on that are in the cache, and returns the offset of the first that is not. */
  skipKnown(bytes: Uint8Array, start: number): number;
  /** Adds the line at which `skipKnown` stopped to the cache, after the host has assembled it unchanged. */
  learn(bytes: Uint8Array): void;
}

import type { Token } from "../../grammar/nasm/token.js";
import type { Int } from "../primitives/integer.js";
import type { Position } from "../source/positions.js";

/**
 * All that the preprocessor knows of the assembler. Token arrays are only lent for the call; they may hold
 * spaces, and end with a `Kind.End` token, after which they may hold anything.
 */
export interface Host {
  /** Takes a fully expanded line that is not blank, tokenised as if its text had been scanned afresh. */
  line(tokens: readonly Token[], at: Position): void;

  /**
   * The value of the expanded expression from `start` to the `End`. It may name constants and label
   * differences. Throws a `Problem` if it is malformed or no number.
   */
  evaluate(tokens: readonly Token[], start: number, at: Position): Int;

  /** Tells of a `%use`, in lower case, once. */
  usePackage(name: string): void;

  /** Whether the word, in any case, is a directive, with brackets (`primitive`) or without. */
  isDirective(name: string, primitive: boolean): boolean;

  /** The mode, for `__?BITS?__`. */
  bits(): number;

  /** Tells that many lines in a row have had nothing to preprocess. The host may offer a shorter way through more. */
  beginPlainRun(): PlainRun | undefined;
}

/** Good for as long as no line has anything to preprocess, so that the same text means the same. */
export interface PlainRun {
  /** Takes the lines from `start` on that the host knows already, and gives the offset of the first other one. */
  skipKnown(bytes: Uint8Array, start: number): number;
  /** To be called after that one has gone to the host as it is. */
  learn(bytes: Uint8Array): void;
}

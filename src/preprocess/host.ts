import type { Token } from "../../grammar/nasm/token.js";
import type { Int } from "../integer.js";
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
}

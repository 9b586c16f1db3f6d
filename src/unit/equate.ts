import type { LayoutStep } from "./fragment.js";
import { constant, estimate, Linear } from "./linear.js";
import type { Sym } from "./symbol.js";
import { symbolsIn, type Value } from "./value.js";

/**
 * The layout step that recomputes a symbol defined by an expression. Other expressions read the stored result, so a
 * long chain of such symbols never causes deep recursion.
 */
export class Equate implements LayoutStep {
  /** Set once the whole source has been read. An unknown value then stays unknown, and is no longer taken for zero. */
  final = false;

  constructor(readonly symbol: Sym) {}

  update(): boolean {
    const { symbol } = this;
    const definition = symbol.definition as Value;
    const before = symbol.estimate;
    // NASM's first pass takes an equate with a forward reference for zero, and sizes later lines by that.
    const isLost = this.final && symbolsIn(definition).some((name) => estimate(name) === undefined);
    const now = isLost ? undefined : (estimate(definition) ?? (this.final ? undefined : constant(0)));
    // An alias of a label stands for itself and not for that label, because `wrt ..got` must name the alias.
    const isAlias = now?.target?.section !== undefined && now.modifier === undefined;
    symbol.anchor = isAlias ? now.target?.anchor : undefined;
    symbol.estimate = isAlias ? new Linear(now.offset, [{ ...now.terms[0], symbol }]) : now;
    return now === undefined ? before !== undefined : !now.equals(before);
  }
}

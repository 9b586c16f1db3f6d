import type { Step } from "./fragment.js";
import { constant, estimate, Linear } from "./linear.js";
import type { Sym } from "./symbol.js";
import { symbolsIn, type Value } from "./value.js";

/** Keeps an equate's value up with layout. Readers take the kept value, so a long chain of equates never recurses. */
export class Equate implements Step {
  /** Once all symbols are in, what is still unknown stays so, and no message follows from a made-up value. */
  final = false;

  constructor(readonly symbol: Sym) {}

  update(): boolean {
    const { symbol } = this;
    const definition = symbol.definition as Value;
    const before = symbol.estimate;
    // NASM's first pass takes an equate with a forward reference for zero, and sizes later lines by that.
    const isLost = this.final && symbolsIn(definition).some((name) => estimate(name) === undefined);
    const now = isLost ? undefined : (estimate(definition) ?? (this.final ? undefined : constant(0)));
    // An alias of a label is a symbol in its own right, which `wrt ..got` must name.
    const isAlias = now?.target?.section !== undefined && now.modifier === undefined;
    symbol.anchor = isAlias ? now.target?.anchor : undefined;
    symbol.estimate = isAlias ? new Linear(now.offset, [{ ...now.terms[0], symbol }]) : now;
    return now === undefined ? before !== undefined : !now.equals(before);
  }
}

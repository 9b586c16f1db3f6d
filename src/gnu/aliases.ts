import { SymbolType } from "../object/model.js";
import { type Sym, SymbolState } from "../unit/symbol.js";
import type { Symbols } from "../unit/symbols.js";
import { addendOf, symbolOf, type Value } from "../unit/value.js";

/** Where a symbol is given two types, the one that comes later in this list holds. */
const TYPE_PRECEDENCE = [
  SymbolType.None,
  SymbolType.Object,
  SymbolType.Function,
  SymbolType.IndirectFunction,
  SymbolType.Tls,
];

/** Another name for a function or an object takes on its type, and also its size unless it is given its own. */
export class Aliases {
  /** The aliases whose targets were not yet in place when they were defined, each with its target. */
  private readonly waiting = new Map<Sym, Sym>();

  constructor(private readonly symbols: Symbols) {}

  /** Notes that `alias` has been defined as `value`. */
  add(alias: Sym, value: Value): void {
    const target = symbolOf(value);
    if (target === undefined) return;
    if (target.isDefined) this.inherit(alias, target);
    // In GNU as, an alias of `symbol + offset` inherits nothing if the symbol is defined later.
    const isPlaced = target.isDefined && target.state !== SymbolState.Equate;
    if (!isPlaced && addendOf(value) === 0) this.waiting.set(alias, target);
  }

  inherit(alias: Sym, target: Sym): void {
    const { sizes } = this.symbols;
    if (TYPE_PRECEDENCE.indexOf(target.type) > TYPE_PRECEDENCE.indexOf(alias.type)) alias.type = target.type;
    const size = sizes.get(target);
    if (size !== undefined && (sizes.get(alias)?.value ?? 0) === 0) sizes.set(alias, size);
  }

  /**
   * At the end of the source, passes types and sizes along each chain of waiting aliases, from the real symbol
   * outwards.
   */
  finish(): void {
    const { waiting } = this;
    for (const first of waiting.keys()) {
      const chain: (readonly [alias: Sym, target: Sym])[] = [];
      for (let alias = first; waiting.has(alias); ) {
        const target = waiting.get(alias) as Sym;
        waiting.delete(alias);
        chain.push([alias, target]);
        alias = target;
      }
      for (const [alias, target] of chain.reverse()) this.inherit(alias, target);
    }
  }
}

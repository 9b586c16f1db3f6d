import { type Modifier, SymbolType } from "../object/model.js";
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
  /** The names that `.weakref` has defined, each with its target. */
  readonly weakReferences = new Map<Sym, Sym>();
  /** The symbols that `@gnu_unique_object` has made unique, and that nothing has declared global. */
  readonly undeclaredUniques = new Set<Sym>();
  /** For each of the latter, an unlisted local symbol at the same place. */
  private readonly localTwins = new Map<Sym, Sym>();

  constructor(private readonly symbols: Symbols) {}

  /** Notes that `alias` has been defined as `value`. */
  add(alias: Sym, value: Value): void {
    const target = symbolOf(value);
    if (target === undefined) return;
    // A block of `.lcomm` has its size at once, though it gets its place only at the end.
    if (target.isDefined || target.size > 0) this.inherit(alias, target);
    // In GNU as, an alias of `symbol + offset` inherits nothing if the symbol is defined later.
    const isPlaced = target.isDefined && target.state !== SymbolState.Equate;
    if (!isPlaced && addendOf(value) === 0) this.waiting.set(alias, target);
  }

  inherit(alias: Sym, target: Sym): void {
    const { sizes } = this.symbols;
    if (TYPE_PRECEDENCE.indexOf(target.type) > TYPE_PRECEDENCE.indexOf(alias.type)) alias.type = target.type;
    const size = sizes.get(target) ?? (target.size > 0 ? { value: target.size, at: alias.at } : undefined);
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
    this.finishWeakReferences();
    for (const symbol of this.undeclaredUniques) {
      if (symbol.state !== SymbolState.Label || symbol.type !== SymbolType.Object) continue;
      const twin = this.symbols.create(symbol.name, false);
      this.symbols.define(twin, symbol);
      this.localTwins.set(symbol, twin);
    }
  }

  /** Leads each `.weakref` past any others to its real target. The steps are bounded, since the names may form a circle. */
  private finishWeakReferences(): void {
    const { weakReferences } = this;
    for (const [alias, first] of weakReferences) {
      let target = first;
      for (let steps = weakReferences.size; steps > 0 && weakReferences.has(target); steps--) {
        target = weakReferences.get(target) as Sym;
      }
      weakReferences.set(alias, target);
      // A local name would be resolved here, without asking whether its target is left to the linker.
      if (target.state === SymbolState.Label) alias.binding = target.binding;
      // The name stays listed until now, since a jump to an unlisted label is settled at its line.
      alias.inSymbolTable = false;
    }
  }

  /** In GNU as a `.weakref` is its target, and a plain reference to an undeclared unique symbol is a local one. */
  referent(symbol: Sym, modifier: Modifier | undefined): Sym {
    if (this.weakReferences.size + this.localTwins.size === 0) return symbol;
    const target = this.weakReferences.get(symbol) ?? symbol;
    return (modifier === undefined ? this.localTwins.get(target) : undefined) ?? target;
  }
}

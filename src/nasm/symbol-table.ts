import { type ByteString, spread } from "../primitives/bytes.js";
import type { Sym } from "../unit/symbol.js";
import type { Symbols } from "../unit/symbols.js";

/**
 * Finds symbols by name. Unlike a `Map` it takes the hash from the caller, so that a local label's full name need not
 * be flattened and hashed, which would take a tenth of the time for compiler output.
 */
export class SymbolTable {
  /**
   * An open-addressed table. Each slot is two integers: a hash, and an index of `symbols.all` plus 1, or 0 if empty.
   */
  private slots = new Int32Array(2 * 1024);
  private count = 0;

  constructor(private readonly symbols: Symbols) {}

  /** Finds the symbol, or creates it. */
  get(name: ByteString, hash: number): Sym {
    const { slots, symbols } = this;
    let at = this.firstSlot(hash);
    for (; slots[at + 1] !== 0; at = (at + 2) & (slots.length - 1)) {
      if (slots[at] === hash && symbols.all[slots[at + 1] - 1].name === name) return symbols.all[slots[at + 1] - 1];
    }
    const symbol = symbols.create(name);
    slots[at] = hash;
    slots[at + 1] = symbols.all.length;
    if (4 * ++this.count > slots.length) this.grow();
    return symbol;
  }

  private firstSlot(hash: number): number {
    return (spread(hash) << 1) & (this.slots.length - 1);
  }

  private grow(): void {
    const old = this.slots;
    const slots = new Int32Array(2 * old.length);
    this.slots = slots;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = this.firstSlot(old[from]);
      while (slots[at + 1] !== 0) at = (at + 2) & (slots.length - 1);
      slots[at] = old[from];
      slots[at + 1] = old[from + 1];
    }
  }
}

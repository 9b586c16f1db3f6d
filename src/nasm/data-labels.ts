import { Binding, SymbolType } from "../object/model.js";
import type { Sym } from "../unit/symbol.js";
import type { Unit } from "../unit/unit.js";

/**
 * Under `-g`, a local label before data becomes an object with the size of one item, so that a debugger can print it.
 * As in NASM, an exported symbol has only what its declaration gives it.
 */
export class DataLabels {
  private latest: Sym | undefined = undefined;
  private readonly widths = new Map<Sym, number>();

  constructor(private readonly unit: Unit) {}

  noteLabel(label: Sym): void {
    this.latest = label;
  }

  /** Is called before items of `width` bytes are emitted or reserved. */
  noteData(width: number): void {
    const { latest } = this;
    const { section } = this.unit;
    if (latest?.anchor === section.last && latest.settledOffset === section.settledSize) this.widths.set(latest, width);
    this.latest = undefined;
  }

  /** A declaration may come after its label, so nothing is decided until the end of the source. */
  finish(): void {
    for (const [label, width] of this.widths) {
      if (label.binding !== Binding.Local || label.type !== SymbolType.None) continue;
      label.type = SymbolType.Object;
      label.size = width;
    }
  }
}

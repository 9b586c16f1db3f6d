import { Binding } from "../object/model.js";
import { countLeading } from "../source/locate.js";
import type { Section } from "../unit/section.js";
import { type Sym, SymbolState } from "../unit/symbol.js";

/** Whether the symbol is one of NASM's `.local` or `%%` names, or a label that no symbol table lists, such as `.L1`. */
export function isLocalName(symbol: Sym): boolean {
  const { name, scope } = symbol;
  if (symbol.binding !== Binding.Local || scope === symbol) return false;
  return !symbol.inSymbolTable || name.startsWith(".") || (scope !== undefined && name.startsWith(`${scope.name}.`));
}

/** The offsets of some labels after layout, by section. */
export class LabelOffsets {
  private readonly bySection = new Map<Section | undefined, number[]>();

  constructor(symbols: readonly Sym[], includes: (label: Sym) => boolean) {
    for (const symbol of symbols) {
      if (symbol.state !== SymbolState.Label || !includes(symbol)) continue;
      const offsets = this.bySection.get(symbol.section) ?? [];
      if (offsets.push(symbol.offset) === 1) this.bySection.set(symbol.section, offsets);
    }
    for (const offsets of this.bySection.values()) offsets.sort((a, b) => a - b);
  }

  /** The first offset that is greater than the given one, or else the section's end. */
  after(section: Section, offset: number): number {
    const offsets = this.bySection.get(section) ?? [];
    const next = offsets[countLeading(offsets.length, (i) => offsets[i] <= offset)];
    return Math.min(next ?? section.size, section.size);
  }
}

/** Whether the label starts something new, as a local label and an `equ` that points into a table do not. */
export const startsItem = (label: Sym): boolean =>
  (label.scope === undefined || label.scope === label) && !isLocalName(label);

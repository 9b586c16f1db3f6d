import { SectionFlag, type Variable } from "../object/model.js";
import type { Section } from "../unit/section.js";
import { type Sym, SymbolState } from "../unit/symbol.js";
import type { Contents } from "./contents.js";
import { LabelOffsets, startsItem } from "./labels.js";

/** Lists the labels that stand before data. A variable runs to the next label, or until its items change in kind. */
export function findVariables(symbols: readonly Sym[], contents: Contents): Variable[] {
  const items = new LabelOffsets(symbols, startsItem);
  const allLabels = new LabelOffsets(symbols, ({ inSymbolTable }) => inSymbolTable);
  const variables: Variable[] = [];
  for (const symbol of symbols) {
    if (symbol.state !== SymbolState.Label || !symbol.inSymbolTable || symbol.name.startsWith("..@")) continue;
    const section = symbol.section as Section;
    // A thread-local variable has no address that a linker could fill in.
    if ((section.flags & (SectionFlag.Loaded | SectionFlag.ThreadLocal)) !== SectionFlag.Loaded) continue;
    const stretch = contents.at(section, symbol.offset);
    if (stretch === undefined || stretch.itemSize === 0) continue;
    const { span, itemSize } = stretch;
    const next = (startsItem(symbol) ? items : allLabels).after(section, symbol.offset);
    const count = Math.floor((Math.min(next, span.offset + span.size) - symbol.offset) / itemSize);
    if (count > 0) variables.push({ symbol, itemSize, isFloat: span.holdsFloats, count });
  }
  return variables;
}

import { Binding, isFunctionType, SectionFlag, SymbolType } from "../object/model.js";
import type { Section } from "../unit/section.js";
import { type Sym, SymbolState } from "../unit/symbol.js";
import type { Symbols } from "../unit/symbols.js";
import type { Contents } from "./contents.js";
import { LabelOffsets, startsItem } from "./labels.js";

/** Gives the offset at which the function at a label ends, if the analysis has followed it. */
export type FunctionEnds = (label: Sym) => number | undefined;

const holdsCode = ({ flags }: Section): boolean => (flags & SectionFlag.Executable) !== 0;

/**
 * Gives each exported label the type and the size that its source leaves out. A linker needs them to copy a shared
 * library's variable into a program, and a profiler to tell which function an address is in.
 */
export function completeExportedSymbols(symbols: Symbols, contents: Contents, functionEnds?: FunctionEnds): void {
  const incomplete = symbols.all.filter(
    (symbol) =>
      symbol.binding !== Binding.Local &&
      symbol.state === SymbolState.Label &&
      !symbols.typeless.has(symbol) &&
      (symbol.type === SymbolType.None || !symbols.sizes.has(symbol)),
  );
  if (incomplete.length === 0) return;
  const items = new LabelOffsets(symbols.all, startsItem);
  // Hand-written functions have ordinary labels inside them, so without the analysis only these are sure to start one.
  const functions = new LabelOffsets(
    symbols.all,
    (each) => each.binding !== Binding.Local || isFunctionType(each.type),
  );

  // The analysis goes by the types that the source gave, so every end is asked for before any type is set.
  const ends = incomplete.map((label) => (holdsCode(label.section as Section) ? functionEnds?.(label) : undefined));

  for (const [index, label] of incomplete.entries()) {
    const section = label.section as Section;
    const start = label.offset;
    const itemEnd = contents.trimEnd(section, start, items.after(section, start), ({ itemSize }) => itemSize === 0);
    if (start < 0 || start >= section.size) continue;
    const type = label.type === SymbolType.None ? typeAt(section, start, itemEnd, contents) : label.type;
    if (type === SymbolType.None) continue;
    label.type = type;
    if (symbols.sizes.has(label) || label.size !== 0) continue;
    if (!isFunctionType(type)) label.size = itemEnd - start;
    else {
      const end = ends[index] ?? contents.trimEnd(section, start, functions.after(section, start), () => true);
      label.size = end - start;
    }
  }
}

/** It is `None` for a label that only marks a place, and for one whose bytes could be either code or data. */
function typeAt(section: Section, start: number, end: number, contents: Contents): SymbolType {
  if (end === start) return SymbolType.None;
  if (!holdsCode(section) || contents.hasNoCode(section, start, end)) return SymbolType.Object;
  return (contents.at(section, start)?.itemSize ?? 0) === 0 ? SymbolType.Function : SymbolType.None;
}

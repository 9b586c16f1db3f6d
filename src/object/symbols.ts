import { Binding, Home, type ObjectFile, type ObjectSymbol } from "./model.js";

/** Returns the symbols that the file defines, in the order of their definitions and not of their first mention. */
export function inDefinitionOrder({ symbols, definitions }: ObjectFile): readonly ObjectSymbol[] {
  const defined = symbols.filter(({ home }) => home === Home.Section || home === Home.Absolute);
  if (definitions === undefined) return defined;
  const listed = new Set(defined);
  return definitions.filter((symbol) => listed.has(symbol));
}

/** Lists each section's symbols, in the order given. Those that are in no section are under `undefined`. */
export function groupBySection<T extends ObjectSymbol>(symbols: readonly T[]): Map<T["section"], T[]> {
  const groups = new Map<T["section"], T[]>();
  for (const symbol of symbols) {
    const group = groups.get(symbol.section);
    if (group === undefined) groups.set(symbol.section, [symbol]);
    else group.push(symbol);
  }
  return groups;
}

/** Whether a label starts a new subsection, in a file that has them. As in NASM, exported and `static` labels do. */
export function startsSubsection({ home, binding, isStatic }: ObjectSymbol): boolean {
  return home === Home.Section && (binding !== Binding.Local || isStatic === true);
}

import {
  Binding,
  type ObjectSection,
  type ObjectSymbol,
  SectionFlag,
  SymbolType,
  type Variable,
} from "../object/model.js";

/** A part of a section, with the labels in it. */
export interface Stretch {
  readonly start: number;
  end: number;
  /** The function that it is. It is undefined for data, and for code before a section's first function. */
  readonly procedure: ObjectSymbol | undefined;
  readonly codeLabels: ObjectSymbol[];
  readonly dataLabels: ObjectSymbol[];
}

/** The name of a local label has a dot in it, as in `f.loop` and `..@3.again`. */
const isLocalLabel = ({ name, binding, type }: ObjectSymbol): boolean =>
  binding === Binding.Local && type !== SymbolType.Function && name.includes(".");

/** Splits a section into functions at each label of code that is not local, so that a debugger can name a frame. */
export function splitIntoStretches(
  section: ObjectSection,
  symbols: readonly ObjectSymbol[],
  variables: ReadonlyMap<ObjectSymbol, Variable>,
): Stretch[] {
  const isCode = (symbol: ObjectSymbol): boolean =>
    (section.flags & SectionFlag.Executable) !== 0 && (symbol.type === SymbolType.Function || !variables.has(symbol));
  const isProcedure = (symbol: ObjectSymbol): boolean => isCode(symbol) && !isLocalLabel(symbol);
  // Of several names for one address, an exported one names the function.
  const rank = (symbol: ObjectSymbol): number => Number(isProcedure(symbol)) + Number(symbol.binding !== Binding.Local);
  const byAddress = (a: ObjectSymbol, b: ObjectSymbol): number =>
    Number(a.value) - Number(b.value) || rank(b) - rank(a);

  let last: Stretch = { start: 0, end: section.size, procedure: undefined, codeLabels: [], dataLabels: [] };
  const stretches = [last];
  for (const symbol of symbols.toSorted(byAddress)) {
    const start = Number(symbol.value);
    const isAlias = last.procedure !== undefined && start === last.start;
    if (isProcedure(symbol) && !isAlias && start >= 0 && start < section.size) {
      last.end = start;
      last = { start, end: section.size, procedure: symbol, codeLabels: [], dataLabels: [] };
      stretches.push(last);
    } else {
      (isCode(symbol) ? last.codeLabels : last.dataLabels).push(symbol);
    }
  }
  return stretches;
}

import { Binding, type ObjectFile, type ObjectSection, type ObjectSymbol } from "../object/model.js";
import { groupBySection } from "../object/symbols.js";
import { Attribute, type Entries, Form, Tag } from "./entries.js";
import { holdsCode } from "./source-lines.js";

/** The code from a label to the next that starts a function. */
export interface FunctionRange {
  readonly symbol: ObjectSymbol;
  readonly size: number;
}

/**
 * A local label is within the function before it if it has a dot in its name, as `copy.loop` has, or if it starts with
 * `l` or `L`: a Mach-O linker drops such a name, and a function of that name would lose its lines.
 */
const startsFunction = ({ name, binding }: ObjectSymbol): boolean => binding !== Binding.Local || !/^l|\./i.test(name);

function isInCode(symbol: ObjectSymbol): symbol is ObjectSymbol & { section: ObjectSection } {
  const { section, value } = symbol;
  return section !== undefined && holdsCode(section) && value >= 0 && value < section.size;
}

/** Divides the code into functions, which cover each section from its first label to its end. */
export function findFunctions({ symbols }: ObjectFile): FunctionRange[] {
  return [...groupBySection(symbols.filter(isInCode))].flatMap(([section, labels]) => {
    // Of several labels at one place, the last in this order names the function, so exported ones come last.
    labels.sort((a, b) => Number(a.value) - Number(b.value) || a.binding - b.binding);
    const starts = labels.filter((label, index) => index === 0 || startsFunction(label));
    return starts
      .map((symbol, index) => ({
        symbol,
        size: Number(starts[index + 1]?.value ?? section.size) - Number(symbol.value),
      }))
      .filter(({ size }) => size > 0);
  });
}

export function addFunctions(entries: Entries, functions: readonly FunctionRange[]): void {
  for (const { symbol, size } of functions) {
    entries.add(Tag.Subprogram, false, () => {
      entries.string(Attribute.Name, symbol.name);
      entries.attribute(Attribute.External, Form.Flag).byte(Number(symbol.binding !== Binding.Local));
      entries.address(Attribute.LowPc, symbol.section as ObjectSection, Number(symbol.value));
      entries.attribute(Attribute.HighPc, Form.Unsigned).unsigned(size);
    });
  }
}

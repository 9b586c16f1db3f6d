import { groupBySection, startsSubsection } from "../object/symbols.js";
import { countLeading } from "../source/locate.js";
import { Operator } from "../unit/arithmetic.js";
import type { Section } from "../unit/section.js";
import type { Sym } from "../unit/symbol.js";
import type { Unit } from "../unit/unit.js";
import { isLabel, Operation, type Value } from "../unit/value.js";

/** The pieces of the sections that the linker may drop or move one by one, under `subsections_via_symbols`. */
export class Subsections {
  /** For each section, the offsets at which its subsections start, in rising order. */
  private readonly starts = new Map<Section | undefined, number[]>();

  constructor({ symbols }: Unit) {
    for (const [section, labels] of groupBySection(symbols.all.filter(startsSubsection))) {
      const offsets = labels.map(({ value }) => Number(value)).sort((a, b) => a - b);
      this.starts.set(section, offsets);
    }
  }

  /** Whether two offsets of a section are in different subsections, so that only the linker knows their distance. */
  separate(section: Section | undefined, a: number, b: number): boolean {
    const starts = this.starts.get(section) ?? [];
    const indexOf = (offset: number): number => countLeading(starts.length, (index) => starts[index] <= offset);
    return indexOf(a) !== indexOf(b);
  }

  /** If the value is the difference of two labels in separate subsections, plus a constant, returns the labels. */
  differenceAcross(value: Value): [added: Sym, subtracted: Sym] | undefined {
    const [added, subtracted]: Sym[][] = [[], []];
    collectLabels(value, added, subtracted);
    if (added.length !== 1 || subtracted.length !== 1) return undefined;
    const [first, last] = [added[0], subtracted[0]].sort((a, b) => a.offset - b.offset);
    // A local label such as `.end` marks the end of its own subsection, although the next starts at that offset.
    const end = startsSubsection(last) ? last.offset : Math.max(first.offset, last.offset - 1);
    return this.separate(first.section, first.offset, end) ? [added[0], subtracted[0]] : undefined;
  }
}

function collectLabels(value: Value, added: Sym[], subtracted: Sym[]): void {
  if (isLabel(value)) added.push(value);
  if (!(value instanceof Operation) || (value.operator !== Operator.Add && value.operator !== Operator.Subtract))
    return;
  collectLabels(value.left, added, subtracted);
  if (value.operator === Operator.Add) collectLabels(value.right, added, subtracted);
  else collectLabels(value.right, subtracted, added);
}

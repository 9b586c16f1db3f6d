import { startsSubsection } from "../object/symbols.js";
import { countLeading } from "../source/locate.js";
import type { Section } from "../unit/section.js";
import type { Unit } from "../unit/unit.js";

/** The pieces of a section that the linker may drop or move one by one, under `subsections_via_symbols`. */
export class Subsections {
  /** The offsets at which subsections start, in rising order. */
  private readonly starts: number[];

  constructor({ symbols }: Unit, section: Section) {
    const labels = symbols.all.filter((symbol) => symbol.section === section && startsSubsection(symbol));
    this.starts = labels.map(({ value }) => Number(value)).sort((a, b) => a - b);
  }

  /** Whether two offsets are in different subsections, so that only the linker knows their distance. */
  separate(a: number, b: number): boolean {
    return this.indexOf(a) !== this.indexOf(b);
  }

  private indexOf(offset: number): number {
    return countLeading(this.starts.length, (index) => this.starts[index] <= offset);
  }
}

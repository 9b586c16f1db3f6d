import { Binding, type ObjectFile, type ObjectSection, type ObjectSymbol } from "../../object/model.js";
import { groupBySection, inDefinitionOrder } from "../../object/symbols.js";
import type { Int } from "../../primitives/integer.js";
import { countLeading } from "../../source/locate.js";

/** Compares offsets as NASM does, without a sign, so that a negative one lies beyond every label. */
const isAtMost = (a: Int, b: Int): boolean => (a < 0 === b < 0 ? a <= b : b < 0);

/**
 * Finds labels by their offsets. A relocation of x86-64 Mach-O names a symbol where other formats name a section, and
 * NASM names the last label at or before the address, whichever label the source wrote.
 */
export class LabelIndex {
  /** Each section's labels by rising offset. The constants are under `undefined`. */
  private readonly bySection: Map<ObjectSection | undefined, ObjectSymbol[]>;

  constructor(object: ObjectFile) {
    // Another file may replace a weak symbol, so it cannot stand for a place in this one.
    this.bySection = groupBySection(inDefinitionOrder(object).filter(({ binding }) => binding !== Binding.Weak));
    for (const labels of this.bySection.values()) {
      labels.sort((a, b) => (a.value === b.value ? 0 : isAtMost(a.value, b.value) ? -1 : 1));
    }
  }

  /** Returns the last label at or before the offset, if there is one. */
  atOrBefore(section: ObjectSection | undefined, offset: Int): ObjectSymbol | undefined {
    const labels = this.bySection.get(section) ?? [];
    const last = countLeading(labels.length, (index) => isAtMost(labels[index].value, offset)) - 1;
    if (last < 1 || labels[last - 1].value !== offset) return labels[last];
    return labels[chooseAmongEqual(labels, last)];
  }
}

/**
 * Chooses among several labels that are exactly at the address, of which `last` is the last. Any would link alike. To
 * give the same object, this follows NASM's observed choice: the last that has an even place among the section's
 * labels, counting from 1, unless that is near the end of the list and the one two places before will also do.
 */
function chooseAmongEqual(labels: readonly ObjectSymbol[], last: number): number {
  const count = labels.length;
  const even = last % 2 === 1 ? last : last - 1;
  const preferred = count % 4 === 3 ? count - 2 : count % 4 === 1 ? count - 4 : count - 3;
  return even > preferred && labels[preferred]?.value === labels[last].value ? preferred : even;
}

import type { CodeNode } from "../../analysis/node.js";
import type { ObjectSection, Relocation } from "../../object/model.js";
import { countLeading } from "../../source/locate.js";

interface Covered {
  readonly start: number;
  readonly end: number;
}

const RUNTIME_FUNCTION_SIZE = 12;

const placeOf = ({ target, addend }: Relocation): number => Number(target?.value) + Number(addend);

/** The code that a source's own unwind tables describe, whether `.cfi_*` directives made them or they are its data. */
export class OwnTables {
  /** Whether the source's `.eh_frame` has an end marker, after which an unwinder would read no more entries. */
  isClosed = false;
  private readonly covered = new Map<ObjectSection | undefined, Covered[]>();

  constructor(sections: readonly ObjectSection[], pointerSize: number) {
    for (const section of sections) {
      if (section.name === ".eh_frame") this.readFrames(section, 4);
      else if (section.name === ".debug_frame") this.readFrames(section, pointerSize);
      else if (section.name === ".pdata" || section.name.startsWith(".pdata$")) this.readFunctions(section);
    }
    for (const ranges of this.covered.values()) ranges.sort((a, b) => a.start - b.start);
  }

  covers({ section, offset }: CodeNode): boolean {
    const ranges = this.covered.get(section) ?? [];
    return offset < (ranges[countLeading(ranges.length, (i) => ranges[i].start <= offset) - 1]?.end ?? 0);
  }

  /** An FDE has its length, a pointer to its CIE, and then its code's address and size. A CIE has no address there. */
  private readFrames({ name, bytes, relocations }: ObjectSection, addressSize: number): void {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const byOffset = new Map(relocations.map((relocation) => [relocation.offset, relocation]));
    for (let at = 0; at + 4 <= bytes.length; at += 4 + view.getUint32(at, true)) {
      this.isClosed ||= name === ".eh_frame" && view.getUint32(at, true) === 0;
      const address = byOffset.get(at + 8);
      const sizeAt = at + 8 + (address?.width ?? addressSize);
      if (address !== undefined && sizeAt + 4 <= bytes.length) {
        this.add(address, placeOf(address) + view.getUint32(sizeAt, true));
      }
    }
  }

  private readFunctions({ relocations }: ObjectSection): void {
    relocations.forEach((start, i) => {
      const end = relocations[i + 1];
      if (start.offset % RUNTIME_FUNCTION_SIZE === 0 && end?.offset === start.offset + 4) this.add(start, placeOf(end));
    });
  }

  private add(start: Relocation, end: number): void {
    const section = start.target?.section;
    const ranges = this.covered.get(section) ?? [];
    if (ranges.push({ start: placeOf(start), end }) === 1) this.covered.set(section, ranges);
  }
}

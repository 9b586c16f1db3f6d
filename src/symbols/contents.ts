import { countLeading } from "../source/locate.js";
import type { Observer } from "../unit/observer.js";
import type { Section } from "../unit/section.js";
import type { Span } from "../unit/span.js";

/** Consecutive bytes that hold padding, or items of one kind. */
export interface Stretch {
  readonly span: Span;
  /** The size of each item in bytes, or 0 for padding. */
  readonly itemSize: number;
}

/** Records which parts of each section are data or padding. Whatever else an executable section holds is code. */
export class Contents implements Observer {
  private readonly stretches = new Map<Section, Stretch[]>();

  data(span: Span, itemSize: number): void {
    if (span.isEmpty) return;
    let stretches = this.stretches.get(span.section);
    if (stretches === undefined) {
      stretches = [];
      this.stretches.set(span.section, stretches);
    }
    // A table may have a million lines, so those of one kind share an entry.
    const last = stretches.at(-1);
    const continues =
      last?.itemSize === itemSize && last.span.holdsFloats === span.holdsFloats && last.span.isJustBefore(span);
    if (continues) last.span.close();
    else stretches.push({ span: span.copy(), itemSize });
  }

  padding(span: Span): void {
    this.data(span, 0);
  }

  /** After layout, gives the stretch that holds the byte at an offset. */
  at(section: Section, offset: number): Stretch | undefined {
    const stretches = this.stretches.get(section) ?? [];
    const found = stretches[countLeading(stretches.length, (i) => stretches[i].span.offset <= offset) - 1];
    return found !== undefined && offset < found.span.offset + found.span.size ? found : undefined;
  }

  /** Whether every byte from `start` up to `end` is data or padding. */
  hasNoCode(section: Section, start: number, end: number): boolean {
    return this.trimEnd(section, start, end, () => true) === start;
  }

  /** Moves `end` back over the stretches that pass a test, but not before `start`. */
  trimEnd(section: Section, start: number, end: number, drops: (stretch: Stretch) => boolean): number {
    let trimmed = end;
    while (trimmed > start) {
      const last = this.at(section, trimmed - 1);
      if (last === undefined || !drops(last)) return trimmed;
      trimmed = last.span.offset;
    }
    return start;
  }
}

import type { EmittedInstruction } from "../unit/emitted-instruction.js";
import type { Observer } from "../unit/observer.js";
import type { Fixup, Section } from "../unit/section.js";
import type { Span } from "../unit/span.js";
import { type Sym, SymbolState } from "../unit/symbol.js";
import type { Unit } from "../unit/unit.js";
import type { Value } from "../unit/value.js";

/** The values of the items of data that are addresses, by their offsets in the data. */
export type References = ReadonlyMap<number, Value>;

/** One thing that was added to the code. No other entry has its span's position. */
export type Entry = { readonly span: Span } & (
  | { readonly kind: "instruction"; readonly instruction: EmittedInstruction }
  | { readonly kind: "data"; readonly itemSize: number; readonly references: References; note?: string }
  | { readonly kind: "padding" }
  | { readonly kind: "label"; readonly symbol: Sym }
  | { readonly kind: "prologue" }
  | { readonly kind: "comment"; readonly text: string }
);

/** Says that a range was overwritten, which voids the earlier entries in it. */
interface Patch {
  readonly kind: "patch";
  readonly span: Span;
  readonly to: number;
}

/** A record of what a builder has added, for its listing and its checks. */
export class Journal implements Observer {
  private events: (Entry | Patch)[] = [];

  constructor(private readonly unit: Unit) {
    unit.at = 1;
  }

  get length(): number {
    return this.events.length;
  }

  instruction(instruction: EmittedInstruction): void {
    this.add({ kind: "instruction", span: instruction.span, instruction });
  }

  data(span: Span, itemSize: number): void {
    const { fixups } = span.section;
    const own = fixups.slice(fixups.findLastIndex(({ at }) => at !== span.at) + 1);
    const offsetOf = ({ settledOffset, anchor }: Fixup): number => settledOffset + anchor.totalSize - span.offset;
    this.add({ kind: "data", span, itemSize, references: new Map(own.map((each) => [offsetOf(each), each.value])) });
  }

  padding(span: Span): void {
    this.add({ kind: "padding", span });
  }

  definition(symbol: Sym): void {
    this.add({ kind: "label", span: this.unit.openSpan(), symbol });
  }

  comment(text: string): void {
    this.add({ kind: "comment", span: this.unit.openSpan(), text });
  }

  /** Marks the present place as the start of a function, which need have no label. */
  prologue(): void {
    this.add({ kind: "prologue", span: this.unit.openSpan() });
  }

  /** Says what the data that was just added stands for. */
  noteData(note: string | undefined): void {
    (this.events.at(-1) as Entry & { kind: "data" }).note = note;
  }

  /** A patch starts at the present place. */
  beginPatch(to: number): void {
    this.add({ kind: "patch", span: this.unit.openSpan(), to });
  }

  /** Forgets all but the first `length` events. */
  cutTo(length: number): void {
    this.events.length = length;
  }

  /** Forgets the code from an offset on, after its labels have been undone. */
  discardFrom(offset: number): void {
    this.events = this.events.filter((event) =>
      event.kind === "label" ? event.symbol.state === SymbolState.Label : event.span.offset < offset,
    );
  }

  /** What a settled section now holds, in order. The rest of an entry that was partly overwritten is in none. */
  entriesOf(section: Section): Entry[] {
    let overwritten: Uint8Array | undefined;
    const entries: Entry[] = [];
    for (const event of this.events.toReversed()) {
      if (event.span.section !== section) continue;
      const { offset, size } = event.span;
      if (event.kind === "patch") {
        overwritten ??= new Uint8Array(section.settledSize);
        overwritten.fill(1, offset, event.to);
      } else if (event.kind === "label" || event.kind === "comment") {
        entries.push(event);
      } else if (event.kind === "prologue") {
        if (!overwritten?.[offset]) entries.push(event);
      } else if (size > 0 && !overwritten?.subarray(offset, offset + size).includes(1)) {
        entries.push(event);
      }
    }
    return entries.reverse().sort((a, b) => a.span.offset - b.span.offset || a.span.size - b.span.size);
  }

  private add(event: Entry | Patch): void {
    this.events.push(event);
    this.unit.at++;
  }
}

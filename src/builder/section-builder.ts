import type { Reporter } from "../diagnostics/reporter.js";
import { RelocationKind } from "../object/model.js";
import { decodeUtf8 } from "../primitives/bytes.js";
import { fitsSigned, storeInt } from "../primitives/integer.js";
import { SectionImage } from "../resolve/image.js";
import { layOutSmallest } from "../resolve/smallest.js";
import type { Position } from "../source/positions.js";
import { Branch } from "../unit/branch.js";
import type { Fragment, Image } from "../unit/fragment.js";
import { INSTRUCTION_ROOM } from "../unit/relaxable-instruction.js";
import type { Fixup, Section } from "../unit/section.js";
import { Sym, SymbolState } from "../unit/symbol.js";
import type { Unit } from "../unit/unit.js";
import { symbolOf, symbolsIn, type Value } from "../unit/value.js";
import type { Journal } from "./journal.js";
import { publicError } from "./public-error.js";

/** How many fragments must have gathered before it is worth settling them early. */
const EARLY_SETTLE_FRAGMENTS = 256;

/** The end of a section at some moment, to which the section can be cut back. */
interface Mark {
  readonly size: number;
  readonly fixups: number;
  readonly last: Fragment;
  readonly movableLabels: number;
  readonly journalLength: number;
}

/**
 * A section as the builder keeps it. A source is laid out once, at its end; a builder may be asked for an offset
 * at any time, and the answer must stay true. So `settle` lays out the fragments so far and turns them into plain
 * bytes, which leaves only fixups: fields of known size and place.
 */
export class SectionBuilder {
  /** The widest boundary that `align` was given. */
  alignment = 1;
  /** The default alignment for a section of this name. An ELF object keeps to it, and a flat binary does not. */
  readonly defaultAlignment: number;
  /** Set while a patch is written, so that even its jumps stay fixups, whose targets the JIT must check. */
  keepsAllFixups = false;
  /** The labels that come after a jump or padding of unknown size, and so have no final offset yet. */
  private movableLabels: Sym[] = [];
  private readonly firstFragment: Fragment;
  /** How many fragments, from the first, are known not to be jumps to undefined labels. */
  private checkedFragments = 0;
  private scratch = new Uint8Array(0);

  constructor(
    private readonly unit: Unit,
    readonly section: Section,
    private readonly journal: Journal | undefined,
  ) {
    this.firstFragment = section.fragments[0];
    this.defaultAlignment = section.align;
  }

  place(label: Sym): void {
    this.section.place(label);
    if (this.section.last !== this.firstFragment) this.movableLabels.push(label);
    this.unit.observer.definition?.(label, this.unit.at, "label");
  }

  /** Fixes every offset, and gives the size. A jump to a label that is not yet defined takes its long form. */
  settle(): number {
    const { section, firstFragment } = this;
    if (section.last === firstFragment) return section.settledSize;
    for (const fragment of section.fragments) if (fragment instanceof Branch) treatUndefinedAsFar(fragment.target);
    if (!this.unit.conventions.layOut(section.fragments)) layOutSmallest([section], []);
    this.splice();
    for (const label of this.movableLabels) {
      label.settledOffset = label.offset;
      label.anchor = firstFragment;
    }
    this.dropFragments();
    return section.settledSize;
  }

  /**
   * Settles the section if many jumps have gathered and all their labels are defined, as no later code can then
   * shorten any. Freeing their fragments early saves a fifth of a long build's time in garbage collection.
   * Returns whether it settled.
   */
  settleEarly(): boolean {
    const { fragments } = this.section;
    if (fragments.length < EARLY_SETTLE_FRAGMENTS) return false;
    for (; this.checkedFragments < fragments.length; this.checkedFragments++) {
      const fragment = fragments[this.checkedFragments];
      if (fragment instanceof Branch && symbolOf(fragment.target)?.state !== SymbolState.Label) return false;
    }
    this.settle();
    return true;
  }

  /** Records the section's end for `restore`. The record is valid until the next `settle`. */
  mark(): Mark {
    const { settled, fixups, last } = this.section;
    return {
      size: settled.length,
      fixups: fixups.length,
      last,
      movableLabels: this.movableLabels.length,
      journalLength: this.journal?.length ?? 0,
    };
  }

  restore({ size, fixups, last, movableLabels, journalLength }: Mark): void {
    const { section } = this;
    this.journal?.cutTo(journalLength);
    section.settled.length = size;
    section.fixups.length = fixups;
    section.fragments.length = last.index + 1;
    section.last = last;
    this.movableLabels.length = movableLabels;
  }

  offsetOf(label: Sym): number {
    if (label.anchor !== this.firstFragment) this.settle();
    return label.offset;
  }

  /** Gives a scratch buffer in which a patch can be written at the offset that it will have in the section. */
  scratchBuffer(size: number): Uint8Array {
    if (this.scratch.length < size + INSTRUCTION_ROOM) this.scratch = new Uint8Array(2 * size + INSTRUCTION_ROOM);
    return this.scratch;
  }

  dropFragments(): void {
    this.section.fragments.length = 1;
    this.section.last = this.firstFragment;
    this.unit.steps.length = 0;
    this.movableLabels = [];
    this.checkedFragments = 0;
  }

  /** Drops all that follows a settled offset. */
  truncate(size: number): void {
    const { section } = this;
    this.dropFragments();
    section.settled.length = size;
    while ((section.fixups.at(-1)?.settledOffset ?? -1) >= size) section.fixups.pop();
  }

  /** Fills in a settled section's fields, and leaves in `section.relocations` those that need an address. */
  resolve(fixups: readonly Fixup[]): void {
    const image = new SectionImage(this.unit, this.section);
    this.section.relocations.length = 0;
    for (const { settledOffset, width, kind, bias, value, at } of fixups) {
      try {
        image.patch(settledOffset, width, kind, bias, value, at);
      } catch (error) {
        throw publicError(error, "invalid-reference", describeReference(symbolsIn(value), settledOffset));
      }
    }
  }

  /** Makes room for the fragments among the settled bytes, and has them write themselves. */
  private splice(): void {
    const { fragments, fixups, settled, last } = this.section;
    settled.ensure(last.totalSize);
    for (let i = fragments.length - 1, end = settled.length; i > 0; i--) {
      const { settledOffset, totalSize, offset } = fragments[i];
      settled.bytes.copyWithin(settledOffset + totalSize, settledOffset, end);
      for (let at = offset; at < settledOffset + totalSize; at++) settled.bytes[at] = 0;
      end = settledOffset;
    }
    settled.length += last.totalSize;

    let first = fixups.length;
    while (first > 0 && fixups[first - 1].anchor !== this.firstFragment) first--;
    const moving = fixups.splice(first);
    const image = new SplicedImage(this.section, this.unit.reporter, this.keepsAllFixups);
    for (let i = 1, next = 0; i < fragments.length; i++) {
      fragments[i].emit(image);
      for (; moving[next]?.anchor === fragments[i]; next++) {
        const { settledOffset, width, kind, bias, value, at } = moving[next];
        image.patch(settledOffset + fragments[i].totalSize, width, kind, bias, value, at);
      }
    }
  }
}

/** Fills in the distances within the section, and keeps each other field as a fixup at its final place. */
class SplicedImage implements Image {
  readonly bytes: Uint8Array;

  constructor(
    private readonly section: Section,
    readonly reporter: Reporter,
    private readonly keepsAllFixups: boolean,
  ) {
    this.bytes = section.settled.bytes;
  }

  patch(settledOffset: number, width: number, kind: RelocationKind, bias: number, value: Value, at: Position): void {
    const { section } = this;
    if (kind === RelocationKind.Branch && value instanceof Sym && value.section === section && !this.keepsAllFixups) {
      const distance = value.offset - settledOffset - bias;
      if (fitsSigned(distance, width)) {
        storeInt(this.bytes, settledOffset, distance, width);
        return;
      }
    }
    section.fixups.push({ anchor: section.fragments[0], settledOffset, width, kind, bias, value, at });
  }
}

/** Marks an undefined target as extern, so that layout gives its jump the long form. It can still be defined later. */
function treatUndefinedAsFar(target: Value): void {
  if (target instanceof Sym && target.state === SymbolState.Label) return;
  for (const symbol of symbolsIn(target)) if (symbol.state === SymbolState.Undefined) symbol.state = SymbolState.Extern;
}

export function describeReference(targets: readonly { readonly name: string }[], offset: number): string {
  const names = targets.map(({ name }) => `\`${decodeUtf8(name) || "$"}\``).join(" and ");
  return `the reference${names && ` to ${names}`} at offset ${offset}`;
}

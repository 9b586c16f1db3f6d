import { decodeUtf8 } from "../bytes.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { fitsSigned, storeInt } from "../integer.js";
import { RelocationKind } from "../output/object.js";
import { SectionImage } from "../resolve/image.js";
import { layOutSmallest } from "../resolve/smallest.js";
import type { Position } from "../source/positions.js";
import { Branch } from "../unit/branch.js";
import type { Fragment, Image } from "../unit/fragment.js";
import { INSTRUCTION_ROOM } from "../unit/open-instruction.js";
import type { Fixup, Section } from "../unit/section.js";
import { State, Sym } from "../unit/symbol.js";
import type { Unit } from "../unit/unit.js";
import { symbolOf, symbolsIn, type Value } from "../unit/value.js";
import { publicError } from "./problems.js";

const TIDY_AT = 256;

interface Mark {
  readonly size: number;
  readonly fixups: number;
  readonly last: Fragment;
  readonly loose: number;
}

/**
 * A section as the builder keeps it. A source is laid out once, at its end; a builder may be asked for an offset
 * at any time, and the answer must stay true. So `settle` lays out the fragments so far and turns them into plain
 * bytes, which leaves only fixups: fields of known size and place.
 */
export class Track {
  /** The widest boundary that `align` was given. A flat binary heeds only this, and ELF also `usualAlignment`. */
  alignment = 1;
  readonly usualAlignment: number;
  /** Set while a patch is written, whose owner must see every reference in it. */
  keepsFields = false;
  /** The labels that follow a fragment. */
  private loose: Sym[] = [];
  private readonly origin: Fragment;
  /** How many of the fragments are known to await no label. */
  private reached = 0;
  private spare = new Uint8Array(0);

  constructor(
    private readonly unit: Unit,
    readonly section: Section,
  ) {
    this.origin = section.fragments[0];
    this.usualAlignment = section.align;
  }

  place(label: Sym): void {
    this.section.place(label);
    if (this.section.last !== this.origin) this.loose.push(label);
  }

  /** Fixes every offset, and gives the size. A jump to a label that is not yet defined takes its long form. */
  settle(): number {
    const { section, origin } = this;
    if (section.last === origin) return section.raw;
    for (const fragment of section.fragments) if (fragment instanceof Branch) presumeFar(fragment.target);
    if (!this.unit.conventions.layOut(section.fragments)) layOutSmallest([section], []);
    this.splice();
    for (const label of this.loose) {
      label.raw = label.offset;
      label.anchor = origin;
    }
    this.dropFragments();
    return section.raw;
  }

  /**
   * Settles once many jumps have gathered and none awaits its label, so that no later code could shorten any.
   * Their fragments then die young, which spares the collector a fifth of a long build. Says whether it did.
   */
  tidy(): boolean {
    const { fragments } = this.section;
    if (fragments.length < TIDY_AT) return false;
    for (; this.reached < fragments.length; this.reached++) {
      const fragment = fragments[this.reached];
      if (fragment instanceof Branch && symbolOf(fragment.target)?.state !== State.Label) return false;
    }
    this.settle();
    return true;
  }

  /** The present end, for `restore`. It is good until the next `settle`. */
  mark(): Mark {
    const { settled, fixups, last } = this.section;
    return { size: settled.length, fixups: fixups.length, last, loose: this.loose.length };
  }

  restore({ size, fixups, last, loose }: Mark): void {
    const { section } = this;
    section.settled.length = size;
    section.fixups.length = fixups;
    section.fragments.length = last.index + 1;
    section.last = last;
    this.loose.length = loose;
  }

  offsetOf(label: Sym): number {
    if (label.anchor !== this.origin) this.settle();
    return label.offset;
  }

  /** Bytes in which a patch can be written at its true offset. */
  draft(size: number): Uint8Array {
    if (this.spare.length < size + INSTRUCTION_ROOM) this.spare = new Uint8Array(2 * size + INSTRUCTION_ROOM);
    return this.spare;
  }

  dropFragments(): void {
    this.section.fragments.length = 1;
    this.section.last = this.origin;
    this.unit.steps.length = 0;
    this.loose = [];
    this.reached = 0;
  }

  /** Drops all that follows a settled offset. */
  truncate(size: number): void {
    const { section } = this;
    this.dropFragments();
    section.settled.length = size;
    while ((section.fixups.at(-1)?.raw ?? -1) >= size) section.fixups.pop();
  }

  /** Fills in a settled section's fields, and leaves in `section.relocations` those that need an address. */
  resolve(fixups: readonly Fixup[]): void {
    const image = new SectionImage(this.unit, this.section);
    this.section.relocations.length = 0;
    for (const { raw, width, kind, bias, value, at } of fixups) {
      try {
        image.patch(raw, width, kind, bias, value, at);
      } catch (error) {
        throw publicError(error, "invalid-reference", describeReference(symbolsIn(value), raw));
      }
    }
  }

  /** Makes room for the fragments among the settled bytes, and has them write themselves. */
  private splice(): void {
    const { fragments, fixups, settled, last } = this.section;
    settled.ensure(last.shift);
    for (let i = fragments.length - 1, end = settled.length; i > 0; i--) {
      const { raw, shift, offset } = fragments[i];
      settled.bytes.copyWithin(raw + shift, raw, end);
      for (let at = offset; at < raw + shift; at++) settled.bytes[at] = 0;
      end = raw;
    }
    settled.length += last.shift;

    let first = fixups.length;
    while (first > 0 && fixups[first - 1].anchor !== this.origin) first--;
    const moving = fixups.splice(first);
    const image = new SplicedImage(this.section, this.unit.reporter, this.keepsFields);
    for (let i = 1, next = 0; i < fragments.length; i++) {
      fragments[i].emit(image);
      for (; moving[next]?.anchor === fragments[i]; next++) {
        const { raw, width, kind, bias, value, at } = moving[next];
        image.patch(raw + fragments[i].shift, width, kind, bias, value, at);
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
    private readonly keepsAll: boolean,
  ) {
    this.bytes = section.settled.bytes;
  }

  patch(raw: number, width: number, kind: RelocationKind, bias: number, value: Value, at: Position): void {
    const { section } = this;
    if (kind === RelocationKind.Branch && value instanceof Sym && value.section === section && !this.keepsAll) {
      const distance = value.offset - raw - bias;
      if (fitsSigned(distance, width)) {
        storeInt(this.bytes, raw, distance, width);
        return;
      }
    }
    section.fixups.push({ anchor: section.fragments[0], raw, width, kind, bias, value, at });
  }
}

/** Layout takes an extern to be out of a short jump's reach. The label can still be defined. */
function presumeFar(target: Value): void {
  if (target instanceof Sym && target.state === State.Label) return;
  for (const symbol of symbolsIn(target)) if (symbol.state === State.Undefined) symbol.state = State.Extern;
}

export function describeReference(targets: readonly { readonly name: string }[], offset: number): string {
  const names = targets.map(({ name }) => `\`${decodeUtf8(name) || "$"}\``).join(" and ");
  return `the reference${names && ` to ${names}`} at offset ${offset}`;
}

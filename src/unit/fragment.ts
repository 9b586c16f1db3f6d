import type { Reporter } from "../diagnostics/reporter.js";
import type { RelocationKind } from "../object/model.js";
import type { Position } from "../source/positions.js";
import type { Section } from "./section.js";
import type { Value } from "./value.js";

/** Something that each sweep of layout recomputes: a fragment's size, or an equate's value. */
export interface LayoutStep {
  /** Recomputes the step from the latest layout, and returns whether anything changed. */
  update(): boolean;
}

/** The final bytes of a section, into which each fragment writes itself. */
export interface Image {
  readonly bytes: Uint8Array;
  readonly reporter: Reporter;
  /** Fills in a field, or makes a relocation for it. `relaxed` marks a jump whose size layout chose. */
  patch(
    offset: number,
    width: number,
    kind: RelocationKind,
    bias: number,
    value: Value,
    at: Position,
    relaxed?: boolean,
  ): void;
}

/**
 * A piece of a section whose size only layout decides. Each kind is a subclass; this class itself is used for the empty
 * fragment at the start of every section.
 */
export class Fragment implements LayoutStep {
  readonly settledOffset: number;
  readonly previous: Fragment;
  /** The fragment's index in `section.fragments`. */
  readonly index: number;
  size = 0;
  /**
   * The total size of this and all earlier fragments. Adding it to a settled offset after this one gives the real
   * offset.
   */
  totalSize = 0;

  constructor(
    readonly section: Section,
    previous: Fragment | undefined,
    readonly at: Position,
  ) {
    this.settledOffset = section.settledSize;
    this.previous = previous ?? this;
    this.index = section.fragments.length;
  }

  get offset(): number {
    return this.settledOffset + this.previous.totalSize;
  }

  update(): boolean {
    this.size = this.measure();
    const totalSize = this.previous.totalSize + this.size;
    if (totalSize === this.totalSize) return false;
    this.totalSize = totalSize;
    return true;
  }

  /** Returns the size that the fragment needs in the latest layout. */
  protected measure(): number {
    return 0;
  }

  /** Tells the fragment that it may only grow from now on, so that layout cannot oscillate. */
  stopShrinking(): void {}

  /** Throws a `Problem` if the fragment is invalid in the final layout. Unlike `emit`, this is called in `.bss` too. */
  check(): void {}

  /** Writes the fragment's `size` bytes at its `offset`, where the image holds zeros. */
  emit(_image: Image): void {}
}

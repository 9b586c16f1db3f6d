import type { Reporter } from "../diagnostics/reporter.js";
import type { RelocationKind } from "../object/model.js";
import type { Position } from "../source/positions.js";
import type { Section } from "./section.js";
import type { Value } from "./value.js";

/** Something that layout computes again in each sweep: a fragment's size, or an equate's value. */
export interface Step {
  /** Says whether anything changed. */
  update(): boolean;
}

/** A section's final bytes, as a fragment sees them while it writes itself. */
export interface Image {
  readonly bytes: Uint8Array;
  readonly reporter: Reporter;
  /** Fills in a field, or leaves it to the linker. `relaxed` marks a jump whose size layout chose. */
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

/** A piece of a section whose size is not settled. This class itself is the empty one at a section's start. */
export class Fragment implements Step {
  readonly raw: number;
  readonly previous: Fragment;
  /** Its place in `section.fragments`. */
  readonly index: number;
  size = 0;
  /** The size of this and all earlier fragments: what turns a raw offset just after it into a real one. */
  shift = 0;

  constructor(
    readonly section: Section,
    previous: Fragment | undefined,
    readonly at: Position,
  ) {
    this.raw = section.raw;
    this.previous = previous ?? this;
    this.index = section.fragments.length;
  }

  get offset(): number {
    return this.raw + this.previous.shift;
  }

  update(): boolean {
    this.size = this.measure();
    const shift = this.previous.shift + this.size;
    if (shift === this.shift) return false;
    this.shift = shift;
    return true;
  }

  /** The size that the latest layout calls for. */
  protected measure(): number {
    return 0;
  }

  /** From now on it must not shrink and grow by turns. */
  stopShrinking(): void {}

  /** Throws a `Problem` if the final layout makes no sense of it. Called in every kind of section. */
  check(): void {}

  /** Writes `size` bytes at `offset`, over zeros. */
  emit(_image: Image): void {}
}

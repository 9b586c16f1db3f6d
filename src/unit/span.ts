import type { Position } from "../source/positions.js";
import type { Fragment } from "./fragment.js";
import type { Section } from "./section.js";

/** The part of a section that a line has filled. Its offset and size follow layout, as a label's value does. */
export class Span {
  /** Whether it holds data whose first item was written as a floating-point number. */
  holdsFloats = false;
  private readonly settledStart: number;
  private readonly startAnchor: Fragment;
  private settledEnd: number;
  private endAnchor: Fragment;

  /** Opens an empty span at the section's end, or at its start. */
  constructor(
    readonly section: Section,
    readonly at: Position,
    isAtStart = false,
  ) {
    this.settledStart = this.settledEnd = isAtStart ? 0 : section.settledSize;
    this.startAnchor = this.endAnchor = isAtStart ? section.fragments[0] : section.last;
  }

  /** Makes the span reach to the section's present end. */
  close(): this {
    this.settledEnd = this.section.settledSize;
    this.endAnchor = this.section.last;
    return this;
  }

  /** Whether another span starts where this one ends, in every layout. */
  isJustBefore(next: Span): boolean {
    return this.settledEnd === next.settledStart && this.endAnchor === next.startAnchor;
  }

  /** Gives a span that can be closed again without changing this one. */
  copy(): Span {
    return Object.assign(new Span(this.section, this.at), this);
  }

  /** Whether the span has no bytes in any layout. */
  get isEmpty(): boolean {
    return this.settledStart === this.settledEnd && this.startAnchor === this.endAnchor;
  }

  get offset(): number {
    return this.settledStart + this.startAnchor.totalSize;
  }

  get size(): number {
    return this.settledEnd + this.endAnchor.totalSize - this.offset;
  }

  /**
   * The span's bytes, with zeros in relocated fields. There are none before the section is built, or if it is
   * zero-filled.
   */
  get bytes(): Uint8Array {
    const { offset } = this;
    return this.section.bytes.subarray(offset, offset + this.size);
  }
}

import { Problem } from "../diagnostics/problem.js";
import { plural } from "../diagnostics/wording.js";
import type { Int } from "../primitives/integer.js";
import type { Position } from "../source/positions.js";
import { Fragment, type Image } from "./fragment.js";
import { addressForNumber, estimate, evaluate } from "./linear.js";
import type { Section } from "./section.js";
import type { Symbolic } from "./value.js";

/** Writes `count` bytes of padding. */
export type Filler = (out: Uint8Array, at: number, count: number) => void;

export const fillWith =
  (byte: number): Filler =>
  (out: Uint8Array, at: number, count: number): void => {
    out.fill(byte, at, at + count);
  };

/** Returns the number of bytes from `offset` to the next multiple of `boundary`, or 0 if that exceeds `limit`. */
export function paddingFor(offset: number, boundary: number, limit: number): number {
  const count = (boundary - (offset % boundary)) % boundary;
  return count <= limit ? count : 0;
}

export class Alignment extends Fragment {
  constructor(
    section: Section,
    at: Position,
    readonly boundary: number,
    private readonly filler: Filler | undefined,
    readonly limit: number,
  ) {
    super(section, section.last, at);
  }

  protected override measure(): number {
    return paddingFor(this.offset, this.boundary, this.limit);
  }

  override emit(image: Image): void {
    this.filler?.(image.bytes, this.offset, this.size);
  }
}

/** Fills `size` bytes with copies of a pattern, doubling what is already there. */
export function tile(out: Uint8Array, at: number, size: number, pattern: Uint8Array): void {
  if (size === 0) return;
  out.set(pattern, at);
  for (let done = pattern.length; done < size; done *= 2) {
    out.copyWithin(at + done, at, at + Math.min(done, size - done));
  }
}

/**
 * Checks a repeat count for items of `itemSize` bytes. A negative one mostly comes from padding to an offset already
 * passed.
 */
export function checkCount(count: Int, itemSize: number): number {
  if (count < 0) {
    const bytes = -Number(count);
    const excess = `what comes before is ${plural(bytes, "byte")} too long`;
    throw new Problem("negative-count", itemSize === 1 ? `the count is ${count}: ${excess}` : `the count is ${count}`);
  }
  if (!Number.isSafeInteger(Number(count) * itemSize)) {
    throw new Problem("too-large", `a count of ${count} makes a section larger than 2^53 bytes`);
  }
  return Number(count);
}

/** A pattern, or `itemSize` bytes of empty space, repeated a number of times that layout decides. */
export class Repetition extends Fragment {
  constructor(
    section: Section,
    at: Position,
    private readonly count: Symbolic,
    private readonly itemSize: number,
    private readonly pattern: Uint8Array | undefined,
  ) {
    super(section, section.last, at);
  }

  protected override measure(): number {
    const count = estimate(this.count);
    const size = count?.isNumber ? Number(count.offset) * this.itemSize : 0;
    return size > 0 && Number.isSafeInteger(size) ? size : 0;
  }

  override check(): void {
    const count = evaluate(this.count);
    if (count === undefined) return;
    if (!count.isNumber) throw addressForNumber(count, "a count");
    checkCount(count.offset, this.itemSize);
  }

  override emit(image: Image): void {
    if (this.pattern !== undefined) tile(image.bytes, this.offset, this.size, this.pattern);
  }
}

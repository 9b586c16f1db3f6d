import { RelocationKind } from "../object/model.js";
import type { Position } from "../source/positions.js";
import type { Conventions } from "./conventions.js";
import { Fragment, type Image } from "./fragment.js";
import { estimate } from "./linear.js";
import type { Section } from "./section.js";
import { State, Sym } from "./symbol.js";
import type { Symbolic } from "./value.js";

/** A call's or jump's encodings. Each ends in the distance, which has one byte in the short one. */
export interface BranchShape {
  readonly short: Uint8Array | undefined;
  readonly near: Uint8Array;
  /** Of the near one's distance. */
  readonly width: number;
}

/** Out of a short jump's reach, and still a small integer to V8. */
const FAR = 1 << 29;

export const isShort = (distance: number): boolean => distance >= -128 && distance <= 127;

/** A jump that is short if its target is in reach. */
export class Branch extends Fragment {
  readonly shortSize: number;
  readonly nearSize: number;
  /** The target, if it is a bare symbol, as nearly all are. */
  private readonly symbol: Sym | undefined;
  /** While set, a sweep keeps the size, and whoever set it decides. */
  held = false;
  /** For `times COUNT jmp`, with a count of 0 or 1 that layout decides: x86inc drops a jump to the next line so. */
  count: Symbolic | undefined = undefined;

  constructor(
    section: Section,
    at: Position,
    private readonly shape: BranchShape,
    readonly target: Symbolic,
    private readonly conventions: Conventions,
  ) {
    super(section, section.last, at);
    this.shortSize = (shape.short as Uint8Array).length;
    this.symbol = target instanceof Sym ? target : undefined;
    this.nearSize = shape.near.length;
  }

  /**
   * From the end of the short form to the target, in the latest layout. `FAR` if the linker decides it,
   * and 0 for a target that is not known, so that a forward jump starts short.
   */
  distance(): number {
    const { symbol } = this;
    const end = this.offset + this.shortSize;
    if (symbol?.state === State.Label && symbol.isPlainLocal)
      return symbol.section === this.section ? symbol.offset - end : FAR;
    return symbol !== undefined && !symbol.isKnown ? 0 : this.distanceByValue(end);
  }

  private distanceByValue(end: number): number {
    const place = estimate(this.target);
    if (place === undefined) return 0;
    const symbol = place.target;
    const isLocal =
      symbol !== undefined &&
      place.terms[0].base === this.section.key &&
      !this.conventions.leavesToLinker(symbol, place.modifier, true);
    return isLocal ? Number(place.offset) - end : FAR;
  }

  protected override measure(): number {
    if (this.count !== undefined && estimate(this.count)?.offset !== 1) return 0;
    if (this.held) return this.size || this.shortSize;
    return isShort(this.distance()) ? this.shortSize : this.nearSize;
  }

  override emit(image: Image): void {
    const { offset, size } = this;
    if (size === 0) return;
    const short = size === this.shortSize;
    const code = short ? (this.shape.short as Uint8Array) : this.shape.near;
    const width = short ? 1 : this.shape.width;
    for (let i = 0; i < size - width; i++) image.bytes[offset + i] = code[i];
    image.patch(offset + size - width, width, RelocationKind.Branch, width, this.target, this.at, true);
  }
}

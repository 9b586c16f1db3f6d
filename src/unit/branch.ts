import { RelocationKind } from "../object/model.js";
import type { Position } from "../source/positions.js";
import type { Conventions } from "./conventions.js";
import { Fragment, type Image } from "./fragment.js";
import { estimate } from "./linear.js";
import type { Section } from "./section.js";
import { Sym, SymbolState } from "./symbol.js";
import type { Symbolic } from "./value.js";

/** The encodings of a call or jump. Each ends in the displacement field, which has one byte in the short form. */
export interface BranchShape {
  readonly short: Uint8Array | undefined;
  readonly near: Uint8Array;
  /** The size in bytes of the near form's displacement. */
  readonly width: number;
}

/** A distance that no short jump reaches, and that V8 still stores as a small integer. */
const FAR = 1 << 29;

export const isShort = (distance: number): boolean => distance >= -128 && distance <= 127;

/** A jump that layout makes short if its target is in reach, and near otherwise. */
export class Branch extends Fragment {
  readonly shortSize: number;
  readonly nearSize: number;
  /** The target, if it is a bare symbol, as nearly all are. */
  private readonly symbol: Sym | undefined;
  /** While this is set, a sweep leaves the size alone, because the layout algorithm that set it chooses the size. */
  sizeIsPinned = false;
  /**
   * The count of `times COUNT jmp`, where layout decides between 0 and 1. x86inc uses it to drop a jump to the next
   * line.
   */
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
   * Returns the distance from the end of the short form to the target, in the latest layout. It is `FAR` if only the
   * linker knows it, and 0 if the target is not defined yet, so that a forward jump starts short.
   */
  distance(): number {
    const { symbol } = this;
    const end = this.offset + this.shortSize;
    if (symbol?.state === SymbolState.Label && symbol.isPlainLocal)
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
    if (this.sizeIsPinned) return this.size || this.shortSize;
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

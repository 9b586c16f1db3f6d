import type { SectionAttributes } from "../../object/model.js";
import type { MapDestination } from "../../object/writer-context.js";
import type { ByteString } from "../../primitives/bytes.js";
import type { Int } from "../../primitives/integer.js";

/** The parts of a map that `[map]` can ask for. */
export const enum MapPart {
  /** The origin, and a line for each section. */
  Summary = 1,
  Sections = 2,
  Symbols = 4,
}

export interface MapRequest {
  /** A set of `MapPart` bits, which is empty if the source names none. */
  parts: number;
  destination: MapDestination | undefined;
}

/** An object's `native`: what the source says of the flat binary as a whole. */
export class FlatFileAttributes {
  /** The address of the file's first byte, as `org` gives it. */
  origin?: Int;
  map?: MapRequest;
}

/** A section's `native`: where its `section` lines ask for it to be put. */
export class Placement {
  start?: Int;
  vstart?: Int;
  /** The value of `align=`. The section's own `align` holds only what `align` and `sectalign` lines have asked for. */
  align?: number;
  valign?: number;
  follows?: ByteString;
  vfollows?: ByteString;
}

/** A section from the builder or from GNU's syntax has no placement, and so asks for nothing. */
export const placementOf = ({ native }: Readonly<SectionAttributes>): Placement =>
  native instanceof Placement ? native : new Placement();

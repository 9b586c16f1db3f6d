import type { Reporter } from "../../diagnostics/reporter.js";
import type { ObjectSection } from "../../object/model.js";
import type { ByteString } from "../../primitives/bytes.js";
import { type Int, unsigned } from "../../primitives/integer.js";
import { placementOf } from "./attributes.js";

export const DEFAULT_ALIGN = 4;

const address = (value: Int | undefined): bigint | undefined => (value === undefined ? undefined : unsigned(value));

export const alignUp = (value: bigint, align: number): bigint => value + (-value & BigInt(align - 1));

/** A section, with what it asks of its two addresses and, once placed, the addresses. */
export class Region {
  /** Where its bytes are loaded. */
  start: bigint | undefined;
  /** What its labels count from. */
  vstart: bigint | undefined;
  readonly size: bigint;
  readonly reserved: boolean;
  /** This and `valign` are as the source asks, or the default if placing the section has used that. */
  align: number | undefined;
  valign: number | undefined;
  readonly follows: ByteString | undefined;
  readonly vfollows: ByteString | undefined;

  constructor(
    readonly section: ObjectSection,
    /** The section whose first mention comes just before that of this one. */
    readonly previous: Region | undefined,
  ) {
    const asked = placementOf(section);
    const align = section.align > 1 ? Math.max(section.align, asked.align ?? 1) : asked.align;
    this.size = BigInt(section.size);
    this.reserved = section.isZeroFilled;
    this.align = align;
    if (this.reserved) {
      // It has no bytes to load, so either kind of attribute speaks of its labels.
      this.vstart = address(asked.vstart ?? asked.start);
      this.valign = asked.valign === undefined ? align : Math.max(asked.valign, align ?? 1);
      this.vfollows = asked.vfollows ?? asked.follows;
    } else {
      this.start = address(asked.start);
      this.vstart = address(asked.vstart);
      this.valign = asked.valign;
      this.follows = asked.follows;
      this.vfollows = asked.vfollows;
    }
  }

  get name(): ByteString {
    return this.section.name;
  }

  refuse(reporter: Reporter, message: ByteString, help?: ByteString): void {
    reporter.report("section-placement", this.section.at, message, { focus: [{ text: this.name }], help });
  }
}

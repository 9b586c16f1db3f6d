import type { ObjectSymbol } from "../../object/model.js";
import type { Position } from "../../source/positions.js";
import type { BuildVersion } from "./build-version.js";

/** The bits of a section header's `flags`, which Apple's headers call `S_…` and `S_ATTR_…`. */
export const enum MachOFlag {
  ZeroFill = 0x1,
  Coalesced = 0xb,
  LocalRelocations = 0x100,
  ExternalRelocations = 0x200,
  SomeInstructions = 0x400,
  Debug = 0x0200_0000,
  LiveSupport = 0x0800_0000,
  NoDeadStrip = 0x1000_0000,
  StripStaticSymbols = 0x2000_0000,
  NoTableOfContents = 0x4000_0000,
  PureInstructions = 0x8000_0000,
}

/** A section's `native`: what its `section` lines say that the object model has no words for. */
export class MachOSectionAttributes {
  /** The `MachOFlag` bits that keywords such as `no_dead_strip` have set. */
  flags = 0;
  /** Whether an executable section holds data too. */
  isMixed = false;
  /** Whether some line has spelt out the segment, which keeps `.rodata` from moving to another. */
  namesSegment = false;
}

/** An object's `native`: what the source's directives say of the whole file. */
export class MachOFileAttributes {
  buildVersion: BuildVersion | undefined = undefined;
  /** The symbols that `no_dead_strip` names, each with the line that does so. */
  readonly keptSymbols = new Map<ObjectSymbol, Position>();
}

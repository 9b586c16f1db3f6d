import type { Reporter } from "../../diagnostics/reporter.js";
import { type Modifier, type ObjectSection, type ObjectSymbol, SectionFlag } from "../../object/model.js";
import type { ByteString } from "../../primitives/bytes.js";
import type { Position } from "../../source/positions.js";
import { Machine, type Target } from "./targets.js";

/** An object's `native`: what the directives `export` and `safeseh` have asked for. */
export class CoffFileAttributes {
  /** The arguments of the linker's `-export:` options. */
  readonly exports: ByteString[] = [];
  readonly exceptionHandlers: { readonly symbol: ObjectSymbol; readonly at: Position }[] = [];
}

/** The types of section, as a `section` line names them. */
export type SectionKind = "code" | "data" | "rdata" | "bss" | "info";

/** The selection for a section of which the program may have only one copy. */
export const NO_DUPLICATES = 1;

/** The selection for a section that is linked only if another one is. */
export const ASSOCIATIVE = 5;

export interface Comdat {
  /** One of the `IMAGE_COMDAT_SELECT_…` numbers, which say what the linker does with duplicates. */
  readonly selection: number;
  /** The name by which the linker finds duplicates or, for an associative section, that of the section it goes with. */
  readonly symbol: ByteString;
}

/** A section's `native`. */
export class CoffSectionAttributes {
  kind: SectionKind = "code";
  /**
   * The largest `align=` so far, which takes the place of the default even if it is smaller. The section's own
   * `align` holds only what `align` and `sectalign` lines have asked for.
   */
  declaredAlign: number | undefined = undefined;
  comdat: Comdat | undefined = undefined;
}

/** The largest alignment that a section header has bits for. */
export const MAX_ALIGN = 8192;

export function reportLargeAlignment(reporter: Reporter, at: Position, align: number): void {
  const message = `COFF can align a section to ${MAX_ALIGN} bytes at most, so ${align} is not assured`;
  reporter.report("alignment-too-large", at, message);
}

export const LINKER_OPTIONS_SECTION = ".drectve";

/** Whether every address in the section counts from the image's base, as Windows reads its unwind tables. */
export const isUnwindTable = (name: ByteString, { machine }: Target): boolean =>
  machine === Machine.Amd64 && (name === ".pdata" || name === ".xdata");

export const impliedModifier = (section: ByteString, target: Target): Modifier | undefined =>
  isUnwindTable(section, target) ? "imagebase" : undefined;

const nativeOf = ({ native }: ObjectSection): CoffSectionAttributes | undefined =>
  native instanceof CoffSectionAttributes ? native : undefined;

export const comdatOf = (section: ObjectSection): Comdat | undefined => nativeOf(section)?.comdat;

/** A section that no `section` line made, such as one of the builder's, has the kind that its flags describe. */
export function kindOf(section: ObjectSection): SectionKind {
  const declared = nativeOf(section)?.kind;
  if (declared !== undefined) return declared;
  if (section.name === LINKER_OPTIONS_SECTION) return "info";
  if (section.isZeroFilled) return "bss";
  if (section.flags & SectionFlag.Executable) return "code";
  return section.flags & SectionFlag.Writable ? "data" : "rdata";
}

const DEFAULT_ALIGN: Readonly<Record<SectionKind, number>> = { code: 16, data: 4, rdata: 8, bss: 4, info: 1 };

/** Undefined where the header is to state none, which leaves the alignment to the linker. */
export function alignmentOf(section: ObjectSection, target: Target): number | undefined {
  const native = nativeOf(section);
  const align = Math.min(section.align, MAX_ALIGN);
  // Windows requires the entries of both unwind tables to lie at multiples of four.
  if (native === undefined) return isUnwindTable(section.name, target) ? Math.max(align, 4) : align;
  if (native.declaredAlign !== undefined) return Math.max(align, native.declaredAlign);
  if (!target.isWindows) return align > 1 ? align : undefined;
  const isFunctionTable = section.name === ".pdata" && isUnwindTable(section.name, target);
  return Math.max(align, isFunctionTable ? 4 : DEFAULT_ALIGN[native.kind]);
}

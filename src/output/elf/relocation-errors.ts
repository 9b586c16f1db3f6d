import type { Focus } from "../../diagnostics/problem.js";
import type { Reporter } from "../../diagnostics/reporter.js";
import type { Wording } from "../../object/conventions.js";
import { isRelative, type ObjectSection, type Relocation, SectionFlag } from "../../object/model.js";
import { focusOnTarget, targetName } from "../../object/parts.js";
import type { Int } from "../../primitives/integer.js";
import { ElfType, elfTypeOf } from "./attributes.js";
import type { ByWidth, RelocationRow } from "./relocation-types.js";
import { Machine, type Target } from "./targets.js";

function widthsOf(types: ByWidth | undefined): string {
  return Object.keys(types ?? {})
    .map((width) => 8 * Number(width))
    .join(" or ");
}

/** Reports a field for which ELF has no relocation type, and says which fields have one. */
export function reportNoType(
  reporter: Reporter,
  relocation: Relocation,
  row: RelocationRow | undefined,
  target: Target,
  wording: Wording,
): void {
  const { modifier, width, at } = relocation;
  const spelling = wording.modifier(String(modifier));
  const focus: Focus[] = focusOnTarget(relocation);
  if (row === undefined) {
    const other = target.machine === Machine.I386 ? "gottpoff" : "tlsie";
    const counterpart = other === "tlsie" ? "gottpoff" : "tlsie";
    const help = modifier === other ? `its counterpart here is \`wrt ..${counterpart}\`` : undefined;
    reporter.report("unsupported-relocation", at, `${target.name} has no \`${spelling}\``, { focus, help });
    return;
  }
  const field = `${8 * width}-bit ${isRelative(relocation.kind) ? "relative" : "absolute"} field`;
  const subject = modifier === undefined ? targetName(relocation) : `\`${spelling}\``;
  const allowed = [
    row.absolute && `an absolute field of ${widthsOf(row.absolute)} bits`,
    row.relative && `a relative field (a call, a jump or a RIP-relative address) of ${widthsOf(row.relative)} bits`,
  ];
  reporter.report("unsupported-relocation", at, `${target.name} has no relocation for ${subject} in this ${field}`, {
    focus,
    help: `it fits ${allowed.filter(Boolean).join(", or ")}`,
  });
}

export function reportOffsetFromEntry(reporter: Reporter, relocation: Relocation, offset: Int): void {
  const table = relocation.modifier === "plt" ? "PLT" : "GOT";
  const message = `the offset ${offset} would apply to the ${table} entry of ${targetName(relocation)}, not to the symbol`;
  reporter.report("offset-from-table-entry", relocation.at, message, {
    focus: focusOnTarget(relocation),
    help: "load the symbol's address into a register first, and add the offset to that",
  });
}

/** The loader of a position-independent executable patches only whole addresses, in memory that it may write. */
export function checkPositionIndependence(
  reporter: Reporter,
  relocation: Relocation,
  section: ObjectSection,
  target: Target,
  wording: Wording,
): void {
  const { modifier, width } = relocation;
  if (isRelative(relocation.kind) || (modifier !== undefined && modifier !== "sym")) return;
  if ((section.flags & SectionFlag.Loaded) === 0) return;
  // Linkers put the arrays of initialisers in writable memory, whatever their flags.
  const writable = (section.flags & SectionFlag.Writable) !== 0 || elfTypeOf(section) !== ElfType.Progbits;
  if (writable && width >= target.wordSize) return;
  const message = `the absolute address of ${targetName(relocation)} cannot go here in a position-independent executable`;
  reporter.report("absolute-in-pie", relocation.at, message, {
    focus: focusOnTarget(relocation),
    help: wording.positionIndependenceHelp({
      name: relocation.target?.name ?? "",
      isInCode: (section.flags & SectionFlag.Executable) !== 0,
      isNarrow: width < target.wordSize,
      hasRelativeAddresses: target.machine !== Machine.I386,
    }),
  });
}

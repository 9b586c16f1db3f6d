import type { Reporter } from "../../diagnostics/reporter.js";
import { Home, isRelative, type Relocation, RelocationKind } from "../../object/model.js";
import { focusOnTarget, targetName } from "../../object/parts.js";
import type { Int } from "../../primitives/integer.js";

function refuse(reporter: Reporter, relocation: Relocation, message: string, help: string): false {
  reporter.report("unsupported-relocation", relocation.at, message, { focus: focusOnTarget(relocation), help });
  return false;
}

/** Returns whether Mach-O has a relocation for this kind of field, and otherwise reports what to write instead. */
export function checkExpressible(reporter: Reporter, relocation: Relocation): boolean {
  const { kind, width, modifier, target } = relocation;
  const name = target?.name || "$";
  if (modifier !== undefined) {
    if (modifier !== "gotpcrel" && modifier !== "tlvp") {
      const help = "call a function directly, and load an address with `wrt ..gotpcrel`";
      return refuse(reporter, relocation, `macho64 has no \`${modifier}\` relocation`, help);
    }
    if (isRelative(kind) && width === 4 && target !== undefined) return true;
    const message = `\`wrt ..${modifier}\` needs a symbol in a RIP-relative address`;
    return refuse(reporter, relocation, message, `write \`[rel ${target?.name || "name"} wrt ..${modifier}]\``);
  }
  if (width === 8 || (width === 4 && isRelative(kind))) return true;
  if (!isRelative(kind)) {
    const message = `Mach-O cannot hold the address of ${targetName(relocation)} in ${8 * width} bits`;
    const details = { focus: focusOnTarget(relocation), help: helpForNarrowAddress(relocation, name) };
    reporter.report("absolute-in-macho", relocation.at, message, details);
    return false;
  }
  const help =
    kind === RelocationKind.Branch
      ? "use a near jump in 64-bit code; `loop` and `jrcxz` have none, so aim them at a nearby `jmp`"
      : "store the distance with `dd` or `dq`";
  return refuse(reporter, relocation, `macho64 has no ${8 * width}-bit distance to ${targetName(relocation)}`, help);
}

function helpForNarrowAddress({ bias, target }: Relocation, name: string): string {
  if (bias === 0) return `store all 64 bits with \`dq ${name}\`, or a distance with \`dd ${name} - $\``;
  const load = target?.home === Home.Undefined ? `mov r11, [rel ${name} wrt ..gotpcrel]` : `lea r11, [rel ${name}]`;
  return `write \`[rel ${name}]\` for a plain operand in memory; otherwise load the address first, as in \`${load}\``;
}

export function reportBranchToNumber(reporter: Reporter, relocation: Relocation): undefined {
  const help = "put the address in a register, as in `mov rax, ADDRESS`, and go through that";
  refuse(reporter, relocation, "macho64 has no relocation for the distance to a plain number", help);
}

export function reportOffsetFromEntry(reporter: Reporter, relocation: Relocation, offset: Int): undefined {
  const message = `the offset ${offset} would apply to the table entry of ${targetName(relocation)}, not to the symbol`;
  reporter.report("offset-from-table-entry", relocation.at, message, {
    focus: focusOnTarget(relocation),
    help: "load the symbol's address into a register first, and add the offset to that",
  });
}

export function reportLargeAddend(reporter: Reporter, relocation: Relocation): void {
  const message = `the offset from ${targetName(relocation)} does not fit in the 32 bits that Mach-O has for it`;
  reporter.report("addend-overflow", relocation.at, message, { focus: focusOnTarget(relocation) });
}

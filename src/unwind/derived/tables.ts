import type { Analysis } from "../../analysis/analysis.js";
import { Problem } from "../../diagnostics/problem.js";
import type { FormatDescription } from "../../object/format.js";
import { buildSection } from "../../resolve/image.js";
import type { Section } from "../../unit/section.js";
import type { Unit } from "../../unit/unit.js";
import { TableWriter } from "../table-writer.js";
import { procedureFor } from "./dwarf.js";
import { OwnTables } from "./own-tables.js";
import { type CodeRange, Coverage, type GapListener } from "./ranges.js";
import { type Entry, planEntries } from "./windows-plan.js";
import { writeWindowsTables } from "./windows-tables.js";

/** Throws unless `--unwind` can write tables in a format. */
export function checkUnwindFormat({ name, bits, unwindFormat }: FormatDescription): void {
  if (bits === 64 && unwindFormat !== undefined) return;
  const byHand = unwindFormat === "dwarf" ? "; here `.cfi_*` directives can describe a function" : "";
  throw new Problem("unwind-not-offered", `\`--unwind\` cannot write tables for the \`${name}\` format`, {
    help: `it needs an object of 64-bit code, such as \`elf64\` or \`win64\`${byHand}`,
  });
}

/** Adds to a unit, whose sections have been built, the unwind table of each function that has none of its own. */
export function addUnwindTables(unit: Unit, analysis: Analysis): void {
  const { format, reporter } = unit;
  const isWindows = format.unwindFormat === "windows";
  const onGap: GapListener = (symbol, { node, reason }) => {
    const subject = symbol === undefined ? "this code" : `\`${symbol.name}\``;
    reporter.report("no-unwind-table", node.at, `${subject} has no complete unwind table: ${reason}`, {
      help: isWindows
        ? "an exception cannot pass through it; write its `.pdata` and `.xdata` by hand, or simplify its frame"
        : "an exception or a backtrace cannot pass through it; describe it with `.cfi_*` directives, or simplify its frame",
    });
  };
  const own = new OwnTables(unit.sections, format.pointerSize);
  const ranges = new Coverage(analysis, (node) => own.covers(node)).ranges(onGap);
  if (own.isClosed) {
    const reason = "the source's own `.eh_frame` has an end marker, so nothing can be added to it";
    for (const { symbol, points } of ranges) onGap(symbol, { node: points[0].node, reason });
    return;
  }
  for (const section of isWindows ? windowsSections(unit, ranges, onGap) : dwarfSections(unit, ranges)) {
    // `.eh_frame` may have been built already, with the entries of the source's directives.
    section.size = section.settledSize + section.last.totalSize;
    section.relocations.length = 0;
    buildSection(unit, section);
  }
}

function dwarfSections(unit: Unit, ranges: readonly CodeRange[]): Section[] {
  if (ranges.length === 0) return [];
  const writer = new TableWriter(unit, true);
  writer.write(ranges.map(procedureFor));
  return [writer.section];
}

function windowsSections(unit: Unit, ranges: readonly CodeRange[], onGap: GapListener): Section[] {
  const bySection = new Map<Section, Entry[]>();
  for (const range of ranges) {
    const plan = planEntries(range);
    if (!Array.isArray(plan)) onGap(range.symbol, plan);
    else if (bySection.get(range.section)?.push(...plan) === undefined) bySection.set(range.section, plan);
  }
  return [...bySection].flatMap(([section, entries]) => writeWindowsTables(unit, section, entries));
}

import { Problem } from "../diagnostics/problem.js";
import type { Section } from "../unit/section.js";
import type { Unit } from "../unit/unit.js";
import { Procedure } from "./procedure.js";
import { dwarfRegisters } from "./registers.js";
import { TableWriter } from "./table-writer.js";

export type TableName = ".eh_frame" | ".debug_frame";

/** Collects a unit's unwind rules, in no particular syntax, and writes their tables once layout is final. */
export class Frames {
  /** The sections that `.cfi_sections` has last named. */
  chosenTables: readonly TableName[] = [".eh_frame"];
  /** The sections that were chosen when any procedure began. A later `.cfi_sections` cannot take these away. */
  private readonly promisedTables = new Set<TableName>();
  private readonly is64: boolean;
  private readonly procedures: Procedure[] = [];
  /** Each section may have one procedure open. */
  private readonly open = new Map<Section, Procedure>();
  private registers: Map<string, number> | undefined = undefined;

  constructor(readonly unit: Unit) {
    this.is64 = unit.format.bits !== 32;
  }

  registerNumber(lowerCaseName: string): number | undefined {
    this.registers ??= dwarfRegisters(this.is64);
    return this.registers.get(lowerCaseName);
  }

  /** Opens a procedure. Unless it is `simple`, its first rules describe the stack as a `call` leaves it. */
  begin(simple: boolean): void {
    const { unit, is64 } = this;
    if (unit.section.base !== undefined) throw new Problem("cfi-misplaced", "a procedure must be in a section");
    const unclosed = this.open.get(unit.section);
    const slot = is64 ? 8 : 4;
    const procedure = new Procedure(unit.mark(), unit.at, -slot, is64 ? 16 : 8);
    this.open.set(unit.section, procedure);
    this.procedures.push(procedure);
    for (const name of this.chosenTables) this.promisedTables.add(name);
    if (!simple) {
      procedure.defineCfa(is64 ? 7 : 4, slot);
      procedure.saveAt(procedure.returnColumn, -slot);
    }
    if (unclosed !== undefined) this.reportUnclosed(unclosed);
  }

  end(): void {
    this.procedure.close(this.unit.mark());
    this.open.delete(this.unit.section);
  }

  get procedure(): Procedure {
    const procedure = this.open.get(this.unit.section);
    if (procedure !== undefined) return procedure;
    throw new Problem("cfi-misplaced", "no `.cfi_startproc` is open in this section", { focus: [{ mnemonic: true }] });
  }

  private reportUnclosed({ at }: Procedure): void {
    this.unit.reporter.report("cfi-misplaced", at, "this procedure has no `.cfi_endproc`");
  }

  /**
   * Ends the source, and has the tables written after layout. A flat binary gets none, since no unwinder would read
   * them.
   */
  finish(): void {
    const { unit, procedures } = this;
    for (const procedure of this.open.values()) this.reportUnclosed(procedure);
    if (procedures.length === 0 || unit.format.unwindFormat !== "dwarf") return;
    unit.afterLayout.push(() => {
      const tables = new Set([...this.promisedTables, ...this.chosenTables]);
      if (tables.has(".eh_frame")) new TableWriter(unit, true).write(procedures);
      if (tables.has(".debug_frame")) new TableWriter(unit, false).write(procedures);
    });
  }
}

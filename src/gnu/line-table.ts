import { Problem } from "../diagnostics/problem.js";
import { type LineFile, type LineRow, RowFlag, writeLineTable } from "../dwarf/line-program.js";
import { mapPath, workingDirectory } from "../dwarf/paths.js";
import { SectionFlag } from "../object/model.js";
import type { ByteString } from "../primitives/bytes.js";
import { Operator } from "../unit/arithmetic.js";
import type { Fragment } from "../unit/fragment.js";
import { Alignment } from "../unit/padding.js";
import type { Section } from "../unit/section.js";
import { Sym } from "../unit/symbol.js";
import type { Unit } from "../unit/unit.js";
import { Choice, operate, type Symbolic, type Value } from "../unit/value.js";
import type { Scope } from "./scope.js";
import type { Sections } from "./sections.js";

/** The largest line, column or discriminator. */
export const MAX_LOCATION_FIELD = 2 ** 32 - 1;

/** A row of the line table, as one `.loc` gives it. */
export class Row implements LineRow {
  /** The offset among the section's settled bytes, which becomes the final offset after layout. */
  offset = 0;
  anchor: Fragment | undefined = undefined;
  discriminator = 0;
  resetsView = false;
  /** The row's view: the number of earlier rows at the same address. */
  view: Value = 0;

  constructor(
    readonly file: number,
    readonly line: number,
    readonly column: number,
    public flags: number,
  ) {}
}

/** Collects `.file` and `.loc`, and writes `.debug_line`. */
export class LineTable {
  /** A row that the next instruction will place. */
  pending: Row | undefined = undefined;
  /** The flags that carry over from one `.loc` to the next, which is only `is_stmt`. */
  flags: number = RowFlag.Statement;
  private readonly files: (LineFile | undefined)[] = [];
  private readonly directories: ByteString[] = [];
  private readonly sequences = new Map<Section, Row[]>();

  constructor(
    private readonly unit: Unit,
    private readonly sections: Sections,
    private readonly scope: Scope,
  ) {}

  get isUsed(): boolean {
    return this.files.length > 0;
  }

  hasFile(number: number): boolean {
    return this.files[number] !== undefined;
  }

  addFile(number: number, folder: ByteString | undefined, path: ByteString, md5: Uint8Array | undefined): void {
    // A source with line numbers of its own needs none of ours.
    if (!this.isUsed) this.unit.observer.remove(this.unit.debugLines);
    const { directories } = this;
    const { settings } = this.unit;
    if (number === 0 && folder !== undefined) directories[0] = mapPath(folder, settings);
    directories[0] ??= workingDirectory(settings);
    const slash = folder === undefined ? path.lastIndexOf("/") : -1;
    const directory = mapPath(folder ?? path.slice(0, slash === 0 ? 1 : Math.max(slash, 0)), settings);
    // Entry 0 is the working folder only once `.file 0` has said which that is.
    let index =
      directory === "" || (number === 0 && folder !== undefined)
        ? 0
        : directories.indexOf(directory, this.hasFile(0) ? 0 : 1);
    if (index < 0) index = directories.push(directory) - 1;
    const name = slash < 0 ? mapPath(path, settings) : path.slice(slash + 1);
    const old = this.files[number];
    if (old !== undefined && (old.name !== name || directories[old.directory] !== directories[index])) {
      throw new Problem("gnu-bad-argument", `file ${number} is already \`${old.name}\``);
    }
    this.files[number] = { name, directory: index, md5 };
  }

  /** Makes the row the pending one. A row that was still pending is placed here. */
  add(row: Row): void {
    if (this.pending !== undefined) this.place(undefined);
    this.pending = row;
  }

  /** Places the pending row here. Its view becomes the value of `symbol`. */
  place(symbol: Sym | undefined): void {
    const row = this.pending as Row;
    const { section } = this.unit;
    this.pending = undefined;
    let rows = this.sequences.get(section);
    if (rows === undefined) {
      rows = [];
      this.sequences.set(section, rows);
    }
    row.offset = section.settledSize;
    row.anchor = section.last;
    if (rows.length > 0 && !row.resetsView) row.view = this.viewAfter(rows[rows.length - 1], section);
    rows.push(row);
    if (symbol === undefined) return;
    this.scope.define(symbol, row.view);
    if (typeof row.view === "object") row.view = symbol;
  }

  private viewAfter(last: Row, section: Section): Value {
    if (last.offset !== section.settledSize) return 0;
    const next = operate(Operator.Add, last.view, 1);
    if (last.anchor === section.last) return next;
    for (let fragment = section.last; fragment !== last.anchor; fragment = fragment.previous) {
      if (!(fragment instanceof Alignment) && fragment.size > 0) return 0;
    }
    // Only layout can tell whether the padding between the two rows is empty.
    const before = section.place(new Sym("", false));
    before.anchor = last.anchor;
    return new Choice(operate(Operator.Subtract, this.unit.mark(), before) as Symbolic, 0, next);
  }

  /** At the end of the source, has the table written once layout is final. */
  finish(): void {
    if (this.isUsed && this.unit.format.debugFormat === "dwarf") this.unit.afterLayout.push(() => this.write());
  }

  private write(): void {
    const out = this.sections.find(".debug_line");
    const sequences = [...this.sequences]
      .filter(([section]) => section.flags & SectionFlag.Executable)
      .map(([section, rows]) => ({ section, rows }));
    const start = out.settledSize + out.last.totalSize;
    // The compiler has written the table itself.
    if (start > 0 && sequences.length === 0) return;
    for (const { section, rows } of sequences) {
      section.size = section.settledSize + section.last.totalSize;
      for (const row of rows) row.offset += (row.anchor as Fragment).totalSize;
    }
    const table = writeLineTable({
      version: this.hasFile(0) ? 5 : 3,
      addressSize: this.unit.format.pointerSize,
      directories: this.directories,
      files: Array.from(this.files, (file) => file ?? { name: "", directory: 0 }),
      sequences,
    });
    out.settled.append(table.view());
    for (const relocation of table.relocations)
      out.relocations.push({ ...relocation, offset: start + relocation.offset });
  }
}

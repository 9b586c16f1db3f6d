import { type LineRecord, type ObjectSection, SectionFlag } from "../object/model.js";
import type { WriterContext } from "../object/writer-context.js";
import { encodeUtf8 } from "../primitives/bytes.js";
import { isInUserFile, type Location, locate } from "../source/locate.js";
import type { Position, SourceMap } from "../source/positions.js";
import { type LineFile, type LineRow, type LineSequence, RowFlag } from "./line-program.js";
import { mapPath } from "./paths.js";

/**
 * Turns what each source line emitted into rows of a line table.
 *
 * Code from a macro belongs to its line in the macro's body. The call needs an address too, for a breakpoint,
 * so it has a row of no length just before. gdb drops such a row when the next is of another file, so a call
 * of another file's macro takes the first instruction for itself.
 */
export class SourceLines {
  readonly files: LineFile[];
  private readonly fileNumbers = new Map<string, number>();
  private readonly rows = new Map<ObjectSection, LineRow[]>();
  /** The macro calls for which a row has been added. */
  private readonly calls = new Set<Position>();

  constructor(
    records: readonly LineRecord[],
    private readonly context: WriterContext,
  ) {
    const main = mainFileName(context.sources);
    this.files = [this.fileNamed(main)];
    this.numberOf(main);
    for (const record of records) if (holdsCode(record.section)) this.add(record);
  }

  get sequences(): LineSequence[] {
    return Array.from(this.rows, ([section, rows]) => ({ section, rows }));
  }

  private add({ at, section, offset }: LineRecord): void {
    const rows = this.rows.get(section) ?? [];
    let first: number | undefined;
    for (const position of this.linesStartingAt(at)) {
      const { name, line } = locate(this.context.sources, position) as Location;
      const file = this.numberOf(name);
      first ??= file;
      if (file !== first) break;
      rows.push({ offset, file, line: Math.max(line, 0), column: 0, flags: RowFlag.Statement, discriminator: 0 });
    }
    if (rows.length > 0) this.rows.set(section, rows);
  }

  /** Lists the enclosing macro calls that have no row yet, outermost first, and then the line itself. */
  private linesStartingAt(at: Position): Position[] {
    const { sources } = this.context;
    const lines = isInUserFile(sources, at) ? [at] : [];
    for (let step = sources.expansionOf(at); step !== undefined; step = sources.expansionOf(step.calledAt)) {
      if (lines.length > 0 && this.calls.has(step.calledAt)) break;
      this.calls.add(step.calledAt);
      if (isInUserFile(sources, step.calledAt)) lines.push(step.calledAt);
    }
    return lines.reverse();
  }

  private numberOf(name: string): number {
    let number = this.fileNumbers.get(name);
    if (number === undefined) {
      number = this.files.push(this.fileNamed(name)) - 1;
      this.fileNumbers.set(name, number);
    }
    return number;
  }

  private fileNamed(name: string): LineFile {
    return { name: mapPath(encodeUtf8(name), this.context.settings), directory: 0 };
  }
}

/** A source whose first line is a marker is a preprocessor's output, and the marker names the file that was written. */
function mainFileName({ files: [first], lineMarks }: SourceMap): string {
  return lineMarks.find(({ at }) => at === first?.base)?.name ?? first?.name ?? "";
}

export const holdsCode = ({ flags, isZeroFilled }: ObjectSection): boolean =>
  (flags & SectionFlag.Executable) !== 0 && !isZeroFilled;

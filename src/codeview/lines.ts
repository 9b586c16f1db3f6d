import type { LineFile, LineRow } from "../dwarf/line-program.js";
import type { ObjectSymbol } from "../object/model.js";
import type { ByteString } from "../primitives/bytes.js";
import { type CodeViewBuffer, Subsection } from "./encoding.js";

/** An entry in the table of files: the offset of its name, an empty checksum, and padding. */
const FILE_ENTRY_SIZE = 8;
const BLOCK_HEADER_SIZE = 12;
const LINE_ENTRY_SIZE = 8;
const MAX_LINE = 0xff_ffff;
const IS_STATEMENT = 0x8000_0000;

/** The tables that line entries name their files by. Debuggers expect whole paths. */
export function writeFiles(out: CodeViewBuffer, files: readonly LineFile[], directory: ByteString): void {
  const paths = files.map(({ name }) => joinPath(directory, name));
  out.subsection(Subsection.Files, () => {
    let nameAt = 1;
    for (const path of paths) {
      out.int(nameAt, FILE_ENTRY_SIZE);
      nameAt += path.length + 1;
    }
  });
  out.subsection(Subsection.Strings, () => out.text(`\0${paths.join("\0")}\0`));
}

function joinPath(directory: ByteString, path: ByteString): ByteString {
  if (directory === "." || directory === "" || /^(?:[a-z]:|[/\\])/i.test(path)) return path;
  const joined = `${directory.replace(/[/\\]$/, "")}/${path.replace(/^\.[/\\]/, "")}`;
  return directory.includes("\\") ? joined.replaceAll("/", "\\") : joined;
}

/**
 * Writes the lines of a stretch of code, with a subsection for each run of rows from one file. The format would allow
 * several files in one subsection, but LLVM's symbolizer then finds wrong lines. `startOf` gives a symbol for an offset.
 */
export function writeLines(
  out: CodeViewBuffer,
  rows: readonly LineRow[],
  end: number,
  startOf: (offset: number) => ObjectSymbol,
): void {
  for (let first = 0, next = 0; first < rows.length; first = next) {
    const { file, offset } = rows[first];
    while (rows[next]?.file === file) next++;
    writeRun(out, startOf(offset), (rows[next]?.offset ?? end) - offset, rows.slice(first, next));
  }
}

function writeRun(out: CodeViewBuffer, start: ObjectSymbol, size: number, rows: readonly LineRow[]): void {
  const [first] = rows;
  out.subsection(Subsection.Lines, () => {
    out.address(start);
    out.int(0, 2); // no columns
    out.int(size, 4);
    // Rows count their files from 1.
    out.int((first.file - 1) * FILE_ENTRY_SIZE, 4);
    out.int(rows.length, 4);
    out.int(BLOCK_HEADER_SIZE + rows.length * LINE_ENTRY_SIZE, 4);
    for (const { offset, line } of rows) {
      out.int(offset - first.offset, 4);
      out.int(Math.min(line, MAX_LINE) + IS_STATEMENT, 4);
    }
  });
}

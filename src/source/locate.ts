import type { ByteString } from "../primitives/bytes.js";
import { type LineMark, NOWHERE, type Position, type SourceFile, type SourceMap } from "./positions.js";

export interface Location {
  readonly file: SourceFile;
  /** The file's name and the line's number, after any `%line` has been applied. */
  readonly name: string;
  readonly line: number;
}

const NEWLINE = 0x0a;

/** Counts by binary search the leading items that pass a test. No item may pass after one has failed. */
export function countLeading(count: number, passes: (index: number) => boolean): number {
  let low = 0;
  for (let high = count; low < high; ) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Maps offsets in a text to line numbers. The text is scanned only as far as the highest offset asked for. */
class LineIndex {
  private readonly starts = [0];
  private complete = false;

  constructor(private readonly bytes: Uint8Array) {}

  lineOf(offset: number): number {
    const { starts } = this;
    while (!this.complete && starts[starts.length - 1] <= offset) {
      const end = this.bytes.indexOf(NEWLINE, starts[starts.length - 1]);
      if (end < 0) this.complete = true;
      else starts.push(end + 1);
    }
    return countLeading(starts.length, (index) => starts[index] <= offset);
  }
}

/** Turns positions into files and line numbers, for a source map that may still be growing. */
class Locator {
  private readonly indexes = new Map<Uint8Array, LineIndex>();
  private readonly marks = new Map<SourceFile | undefined, LineMark[]>();
  private marksSeen = 0;

  constructor(private readonly sources: SourceMap) {}

  locate(position: Position): Location | undefined {
    const file = fileOf(this.sources, position);
    if (file === undefined) return undefined;
    const line = this.lineOf(file, position);
    const mark = this.markBefore(file, position);
    if (mark === undefined) return { file, name: file.name, line };
    const linesAfter = line - this.lineOf(file, mark.at) - 1;
    return { file, name: mark.name ?? file.name, line: mark.line + linesAfter * mark.step };
  }

  private lineOf(file: SourceFile, position: Position): number {
    let index = this.indexes.get(file.bytes);
    if (index === undefined) {
      index = new LineIndex(file.bytes);
      this.indexes.set(file.bytes, index);
    }
    return index.lineOf(position - file.base);
  }

  private markBefore(file: SourceFile, position: Position): LineMark | undefined {
    const all = this.sources.lineMarks;
    while (this.marksSeen < all.length) this.addMark(all[this.marksSeen++]);
    const marks = this.marks.get(file);
    return marks?.[countLeading(marks.length, (index) => marks[index].at < position) - 1];
  }

  private addMark(mark: LineMark): void {
    const at = writtenAt(this.sources, mark.at);
    const file = fileOf(this.sources, at);
    const marks = this.marks.get(file) ?? [];
    this.marks.set(file, marks);
    const last = marks.at(-1);
    if (last === undefined || last.at < at) marks.push({ ...mark, at, name: mark.name ?? last?.name });
  }
}

const locators = new WeakMap<SourceMap, Locator>();

/** Returns the file and line of a position. For a line of a macro, that is the line in the macro's definition. */
export function locate(sources: SourceMap, at: Position): Location | undefined {
  let locator = locators.get(sources);
  if (locator === undefined) {
    locator = new Locator(sources);
    locators.set(sources, locator);
  }
  return locator.locate(writtenAt(sources, at));
}

/** Returns the position of a line's text in a file. For a line of a macro, that is in the macro's definition. */
export function writtenAt(sources: SourceMap, at: Position): Position {
  let position = at;
  for (let step = sources.expansionOf(at); step !== undefined; step = sources.expansionOf(position)) {
    position = step.line;
  }
  return position;
}

export function fileOf(sources: SourceMap, position: Position): SourceFile | undefined {
  const { files } = sources;
  return files[countLeading(files.length, (index) => files[index].base <= position) - 1];
}

/** Whether a position is in a real file, and not in generated text with a name such as `<command line>`. */
export function isInUserFile(sources: SourceMap, at: Position): boolean {
  const file = fileOf(sources, writtenAt(sources, at));
  return file !== undefined && (file === sources.files[0] || !file.name.startsWith("<"));
}

/** One line in a chain of includes and macro calls. */
export interface BacktraceFrame {
  readonly at: Position;
  /** The macro whose body holds this line; undefined for a line read straight from its file. */
  readonly macro: ByteString | undefined;
}

/** Returns the includes and macro calls that lead to a position, outermost first, followed by the position itself. */
export function backtrace(sources: SourceMap, at: Position): BacktraceFrame[] {
  const frames: BacktraceFrame[] = [];
  for (let position = at; position !== NOWHERE; ) {
    const step = sources.expansionOf(position);
    frames.push({ at: position, macro: step?.macro });
    position = step?.calledAt ?? fileOf(sources, position)?.includedAt ?? NOWHERE;
  }
  return frames.reverse();
}

/** Returns a key by which `compareOrder` sorts positions into the order in which their lines were read. */
export function readingOrder(sources: SourceMap, at: Position): number[] {
  // Positions rise within a file, but are negative and fall within an expansion, so their magnitudes always rise.
  const path = backtrace(sources, at).map((frame) => Math.abs(frame.at));
  // The lines that `-D` and `-P` stand for are read before the input, although their files are added after it.
  const early = path.length > 0 && fileOf(sources, path[0]) !== sources.files[0];
  return early ? [0, ...path] : path;
}

export function compareOrder(a: readonly number[], b: readonly number[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return a.length - b.length;
}

import type { LexedStatement, Span } from "../../grammar/written.js";
import type { Focus } from "../diagnostics/problem.js";
import { type ByteString, toByteString } from "../primitives/bytes.js";
import { locate, writtenAt } from "../source/locate.js";
import type { Position, SourceMap } from "../source/positions.js";
import { countCharacters } from "./printable.js";
import { findFocus, readStatement } from "./underlines.js";

export interface Mark extends Span {
  readonly label: string | undefined;
}

/** One line of a file, with the parts that a message is about. */
export interface Excerpt {
  /** The position of the line's start. `file` and `line` are as `%line` leaves them. */
  readonly at: Position;
  readonly file: string;
  readonly line: number;
  /** Of the first mark, in characters from 1. The end is just past it. */
  readonly column: number;
  readonly endColumn: number;
  readonly text: ByteString;
  /** Never empty. The first is the main one. */
  readonly marks: readonly Mark[];
  /** Whether the focus was found; if not, the one mark covers the statement. */
  readonly focused: boolean;
}

const NEWLINE = 0x0a;
const RETURN = 0x0d;
const BACKSLASH = 0x5c;

/** A statement is searched only this far, so that a message about a huge line stays cheap. */
const LONGEST_STATEMENT = 20_000;

/** The text from an offset to the end of its line, with the lines that continue it. */
function statementAt(bytes: Uint8Array, offset: number): ByteString {
  const window = bytes.subarray(offset, offset + LONGEST_STATEMENT);
  let end = window.indexOf(NEWLINE);
  while (end > 0 && window[end - (window[end - 1] === RETURN ? 2 : 1)] === BACKSLASH) {
    end = window.indexOf(NEWLINE, end + 1);
  }
  return toByteString(window, 0, end < 0 ? window.length : end);
}

function findMarks(statement: LexedStatement, focus: readonly Focus[]): Mark[] {
  const spans = findFocus(statement, focus);
  if (spans[0] === undefined) return [];
  return spans.flatMap((span, i) =>
    span === undefined ? [] : { start: span.start, end: span.end, label: focus[i].label },
  );
}

export function excerptAt(sources: SourceMap, at: Position, focus: readonly Focus[] = []): Excerpt | undefined {
  const position = writtenAt(sources, at);
  const file = locate(sources, position)?.file;
  if (file === undefined) return undefined;
  const offset = position - file.base;
  const source = statementAt(file.bytes, offset);
  const statement = readStatement(sources, source);
  const found = findMarks(statement, focus);
  const marks = found.length > 0 ? found : [{ ...statement.span, label: undefined }];

  // Of a continued statement, only the line with the main mark is shown.
  const main = offset + marks[0].start;
  const start = main === 0 ? 0 : file.bytes.lastIndexOf(NEWLINE, main - 1) + 1;
  const newline = file.bytes.indexOf(NEWLINE, main);
  const end = Math.min(newline < 0 ? file.bytes.length : newline, main + LONGEST_STATEMENT);
  const text = toByteString(file.bytes, start, end > main && file.bytes[end - 1] === RETURN ? end - 1 : end);
  const shift = offset - start;
  const shown = marks
    .map((mark) => ({ ...mark, start: mark.start + shift, end: Math.min(mark.end + shift, text.length) }))
    .filter((mark) => mark.start >= 0 && mark.start <= text.length);
  const { name, line } = locate(sources, file.base + start) ?? { name: file.name, line: 1 };
  const [column, endColumn] = [shown[0].start, shown[0].end].map((edge) => countCharacters(text.slice(0, edge)) + 1);
  return { at: file.base + start, file: name, line, column, endColumn, text, marks: shown, focused: found.length > 0 };
}

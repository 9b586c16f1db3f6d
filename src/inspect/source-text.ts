import type { Span, WrittenStatement, WrittenToken } from "../../grammar/written.js";
import { type ByteString, toByteString } from "../primitives/bytes.js";
import { countLeading } from "../source/locate.js";
import type { Location, Point, Range } from "./places.js";
import type { StatementCache } from "./statement-cache.js";

/** A line of a file, with any lines that a backslash or an open block comment joins to it. */
export interface LogicalLine {
  /** The numbers of its first line, and of the one after its last. */
  readonly first: number;
  readonly end: number;
  /** Where it starts in the file. The spans of its statements count from here. */
  readonly offset: number;
  readonly text: ByteString;
  readonly statements: readonly WrittenStatement[];
}

/** A token in its surroundings. */
export interface TokenInFile {
  readonly file: SourceText;
  readonly line: LogicalLine;
  readonly statement: WrittenStatement;
  readonly token: WrittenToken;
}

/** One UTF-8 sequence, or else any one byte. */
const CHARACTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\s\S]/g;
const BEYOND_ASCII = /[\x80-\xff]/;

/** A sequence of four bytes is beyond the BMP, and so takes two UTF-16 code units. */
const unitsOf = (character: ByteString): number => (character.length === 4 ? 2 : 1);

/** How many byte-order marks a text starts with. The assembler drops them, but an editor counts each as a column. */
export const countByteOrderMarks = (text: string): number => text.search(/[^\ufeff]|$/);

/** The decoded text of one file. It converts between offsets in its bytes and an editor's points, and parses lines. */
export class SourceText {
  readonly text: ByteString;
  private readonly starts = [0];
  /** For each line that is joined to the one before it, the number of the line that they start at. */
  private readonly joinedTo = new Map<number, number>();

  constructor(
    readonly path: string,
    bytes: Uint8Array,
    private readonly cache: StatementCache,
    /** The editor's column for the first byte. It is past the byte-order mark, if the editor's text has one. */
    private readonly firstColumn: number,
  ) {
    const text = toByteString(bytes);
    this.text = text;
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.starts.push(at + 1);
    if (cache.syntax === "nasm") this.joinContinuedLines();
    else this.joinCommentedLines();
  }

  get lineCount(): number {
    return this.starts.length;
  }

  lineOf(offset: number): number {
    return countLeading(this.starts.length, (index) => this.starts[index] <= offset) - 1;
  }

  /** The number of the line at which the logical line that holds an offset starts. */
  logicalLineOf(offset: number): number {
    const line = this.lineOf(offset);
    return this.joinedTo.get(line) ?? line;
  }

  startOf(line: number): number {
    return this.starts[line] ?? this.text.length;
  }

  endOf(line: number): number {
    return line + 1 < this.starts.length ? this.starts[line + 1] - 1 : this.text.length;
  }

  pointAt(offset: number): Point {
    const line = this.lineOf(offset);
    const before = this.text.slice(this.starts[line], offset);
    const margin = this.marginOf(line);
    if (!BEYOND_ASCII.test(before)) return { line, character: margin + before.length };
    const characters = before.match(CHARACTER) ?? [];
    return { line, character: characters.reduce((sum: number, each) => sum + unitsOf(each), margin) };
  }

  /** A point beyond the end of its line stands for that end. */
  offsetAt({ line, character }: Point): number {
    let [offset, units] = [this.startOf(line), this.marginOf(line)];
    for (const [each] of this.text.slice(offset, this.endOf(line)).matchAll(CHARACTER)) {
      if (units >= character) break;
      units += unitsOf(each);
      offset += each.length;
    }
    return offset;
  }

  /** `base` is the offset that the span counts from. */
  rangeOf({ start, end }: Span, base = 0): Range {
    return { start: this.pointAt(base + start), end: this.pointAt(base + end) };
  }

  locationOf(span: Span, base = 0): Location {
    return { path: this.path, range: this.rangeOf(span, base) };
  }

  /** The logical line that the line of this number is a part of. */
  line(number: number): LogicalLine {
    const first = this.joinedTo.get(number) ?? Math.min(number, this.lineCount - 1);
    let end = first + 1;
    while (this.joinedTo.has(end)) end++;
    const text = this.text.slice(this.startOf(first), this.endOf(end - 1));
    return { first, end, offset: this.startOf(first), text, statements: this.cache.statementsOf(text) };
  }

  *lines(): Generator<LogicalLine> {
    for (let number = 0; number < this.lineCount; ) {
      const line = this.line(number);
      yield line;
      number = line.end;
    }
  }

  /** The logical lines that hold a text, in any letter case. */
  *linesWith(wanted: ByteString): Generator<LogicalLine> {
    const pattern = new RegExp(wanted.replace(/\W/g, "\\$&"), "gi");
    for (let found = pattern.exec(this.text); found !== null; found = pattern.exec(this.text)) {
      const line = this.line(this.lineOf(found.index));
      yield line;
      pattern.lastIndex = Math.max(this.startOf(line.end), found.index + 1);
    }
  }

  /** The token at a point. A cursor just after a word counts as in it, unless another word starts there. */
  tokenAt(point: Point): TokenInFile | undefined {
    const line = this.line(point.line);
    const at = this.offsetAt(point) - line.offset;
    const touching = line.statements.flatMap((statement) =>
      statement.tokens.filter(({ start, end }) => start <= at && at <= end).map((token) => ({ statement, token })),
    );
    const isWord = ({ token }: (typeof touching)[number]): boolean => !["punctuation", "operator"].includes(token.role);
    const found = touching.findLast(isWord) ?? touching.at(-1);
    return found && { file: this, line, ...found };
  }

  private marginOf(line: number): number {
    return line === 0 ? this.firstColumn : 0;
  }

  private join(line: number): void {
    this.joinedTo.set(line, this.joinedTo.get(line - 1) ?? line - 1);
  }

  private joinContinuedLines(): void {
    for (const { index } of this.text.matchAll(/\\\n/g)) this.join(this.lineOf(index) + 1);
  }

  /** Only the lexer can tell whether a `/*` opens a comment, since it may be within a string or another comment. */
  private joinCommentedLines(): void {
    const { text } = this;
    for (let open = text.indexOf("/*"); open >= 0; ) {
      const line = this.line(this.lineOf(open));
      const last = line.statements.at(-1)?.tokens.at(-1);
      let next = this.startOf(line.end);
      const lineEnd = line.offset + line.text.length;
      if (last?.role === "comment" && last.text.startsWith("/*") && !last.text.slice(2).endsWith("*/")) {
        const close = text.indexOf("*/", lineEnd);
        const lastLine = close < 0 ? this.lineCount - 1 : this.lineOf(close);
        for (let number = line.end; number <= lastLine; number++) this.join(number);
        next = close < 0 ? text.length : close + 2;
      }
      open = text.indexOf("/*", next);
    }
  }
}

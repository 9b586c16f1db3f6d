import { NasmLineReader } from "../../grammar/nasm/written.js";
import type { WrittenStatement } from "../../grammar/written.js";
import { gnuTextReader } from "../gnu/written.js";
import { LEXICON } from "../lexicon/nasm.js";
import type { ByteString } from "../primitives/bytes.js";

export type Syntax = "nasm" | "gnu";

/** Gives the statements of one line, with the lines that continue it. Their offsets count from its start. */
export type LineParser = (line: ByteString) => readonly WrittenStatement[];

/** No person writes a longer line, and only this much of one is parsed. */
const LONGEST_LINE = 20_000;
const MOST_LINES = 200_000;

export function createLineParser(syntax: Syntax, isMacro?: (name: ByteString) => boolean): LineParser {
  if (syntax === "gnu") {
    const reader = gnuTextReader(isMacro);
    return (line) => reader.read(line.slice(0, LONGEST_LINE)).map((statement) => statement.parse());
  }
  const reader = new NasmLineReader(LEXICON, isMacro);
  return (line) => (line === "" ? [] : [reader.read(line.slice(0, LONGEST_LINE)).parse()]);
}

/** Parsed lines by their text. An edit changes few lines, so most of a source need not be parsed again. */
export class StatementCache {
  private parse: LineParser;
  private readonly parsed = new Map<ByteString, readonly WrittenStatement[]>();

  constructor(readonly syntax: Syntax) {
    this.parse = createLineParser(syntax);
  }

  statementsOf(line: ByteString): readonly WrittenStatement[] {
    let statements = this.parsed.get(line);
    if (statements !== undefined) return statements;
    if (this.parsed.size >= MOST_LINES) {
      this.parsed.clear();
      this.parse = createLineParser(this.syntax);
    }
    // A part of a string keeps the whole file's text alive, and a copy made through JSON does not.
    const copy: ByteString = JSON.parse(JSON.stringify(line));
    statements = this.parse(copy);
    this.parsed.set(copy, statements);
    return statements;
  }
}

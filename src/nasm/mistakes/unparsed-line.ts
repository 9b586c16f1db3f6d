import { END } from "../../../grammar/nasm/lexeme.js";
import type { Mismatch } from "../../../grammar/nasm/rules.js";
import { Kind, type Token } from "../../../grammar/nasm/token.js";
import type { Code } from "../../diagnostics/catalogue/index.js";
import { type Focus, Problem } from "../../diagnostics/problem.js";

/** A line that did not parse, in the form that the functions which explain syntax errors work on. */
export class UnparsedLine {
  /** The line's tokens, with spaces and without `END`. */
  readonly tokens: readonly Token[];
  /** The line's tokens without spaces. Every index in this class counts these. */
  readonly words: readonly Token[];
  /** The index of the word at which parsing stopped. */
  readonly index: number;
  /** The index of the statement's first word: 2 after a label with a colon, and otherwise 0. */
  readonly start: number;

  constructor(
    line: readonly Token[],
    mismatch: Mismatch,
    /** As opposed to an expression within one. */ readonly isWholeLine: boolean,
  ) {
    const isWord = ({ kind }: Token): boolean => kind !== Kind.Space;
    const end = line.findIndex(({ kind }) => kind === Kind.End);
    this.tokens = line.slice(0, end);
    this.words = this.tokens.filter(isWord);
    this.index = this.tokens.slice(0, mismatch.index).filter(isWord).length;
    this.start = this.word(1).kind === Kind.Colon && this.index > 1 ? 2 : 0;
  }

  word(index: number): Token {
    return this.words[index] ?? END;
  }

  /** The text of the words from `from` up to `to`, spaced as written. */
  text(from: number, to: number = this.words.length): string {
    let [text, count] = ["", 0];
    for (const token of this.tokens) {
      if (token.kind !== Kind.Space) count++;
      if (count > from && count <= to) text += token.text;
    }
    return text.trim();
  }

  focus(index: number): Focus {
    const { kind, text } = this.word(index);
    if (kind === Kind.End) return { endOfLine: true };
    return { text, skip: this.words.slice(0, index).filter((word) => word.text === text).length };
  }

  problem(code: Code, index: number, message: string, help?: string): Problem {
    return new Problem(code, message, { focus: [this.focus(index)], help });
  }
}

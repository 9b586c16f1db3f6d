import type { ByteString } from "../src/primitives/bytes.js";

/**
 * Statements as they are written in a file, before any macro is expanded, with the offset of every part.
 * Underlines, the language server and highlighting use these; a build needs none of them.
 */

/** A range of offsets in the text that was read. The end is just past it. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export type TokenRole =
  /** A name that the statement defines by standing at its start. */
  | "label"
  /** Any other name that is no part of the language: a symbol, or a macro that the reader was not told of. */
  | "name"
  | "mnemonic"
  | "prefix"
  | "directive"
  /** A directive or a function of NASM's preprocessor. */
  | "preprocessor"
  /** The name in a call of a macro. */
  | "macro"
  /** A macro's parameter, such as `%1` or `\count`. */
  | "parameter"
  | "register"
  /** `dword`, `ptr`, `times`, `wrt` and their kin. */
  | "keyword"
  /** Braces and what they hold, as in `{k1}`. */
  | "decorator"
  | "number"
  | "string"
  | "operator"
  | "punctuation"
  | "comment"
  /** A character that starts no token. */
  | "stray";

export interface WrittenToken extends Span {
  readonly text: ByteString;
  readonly role: TokenRole;
}

/** A statement that the lexer has read. The grammar runs only if `parse` is called, since building it takes time. */
export interface LexedStatement {
  /** All but the blanks and the comments. */
  readonly span: Span;
  /** Without blanks, and with comments. Their roles are those that their text alone suggests. */
  readonly tokens: readonly WrittenToken[];
  parse(): WrittenStatement;
}

export interface WrittenStatement {
  readonly span: Span;
  /** The same tokens, with the roles that their places in the statement give them. */
  readonly tokens: readonly WrittenToken[];
  readonly labels: readonly Span[];
  /** The mnemonic, the directive, or the name of the macro that is called. */
  readonly keyword: Span | undefined;
  /** An operand that is left out, as after a last comma, has an empty span. */
  readonly operands: readonly Span[];
  /** Whether the grammar had to skip something: a mistake, or a macro that it cannot see through. */
  readonly recovered: boolean;
}

/** From the first to the last token that is no comment; if there is none, an empty span at `offset`. */
export function spanOfCode(tokens: readonly WrittenToken[], offset: number): Span {
  const isCode = ({ role }: WrittenToken): boolean => role !== "comment";
  return { start: tokens.find(isCode)?.start ?? offset, end: tokens.findLast(isCode)?.end ?? offset };
}

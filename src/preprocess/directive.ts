import type { Token } from "../../grammar/nasm/token.js";
import type { Preprocessor } from "./preprocessor.js";
import type { Tokens } from "./tokens.js";

/** What a line does to the order in which lines run. */
export const enum Role {
  /** No directive: a line for the assembler, or a macro call. */
  Statement,
  Command,
  /** `%assign`, which is a command but for being memoised. */
  Assign,
  If,
  Elif,
  Else,
  EndIf,
  Macro,
  EndMacro,
  Repeat,
  EndRepeat,
  /** `%line`, which takes effect where it is read, whatever is around it. */
  LineMark,
}

/** Takes the operands with parameters put in but macros not expanded, and the directive's token for messages. */
export type Handler<Result> = (pp: Preprocessor, operands: Tokens, keyword: Token) => Result;

/** The condition of a family of `%if`, `%elif` and `%is()`. */
export interface Test {
  readonly holds: Handler<boolean>;
  /** Whether the answer depends on nothing but the operands and the single-line macros that they mention. */
  readonly pure: boolean;
}

export interface Directive {
  readonly role: Role;
  readonly run: Handler<void> | undefined;
  readonly test: Test | undefined;
  /** The `n` of `%ifn…`. */
  readonly negated: boolean;
  /** The `i` of `%iassign` and `%imacro`. */
  readonly ignoresCase: boolean;
}

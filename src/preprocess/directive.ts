import type { Token } from "../../grammar/nasm/token.js";
import type { Preprocessor } from "./preprocessor.js";
import type { Tokens } from "./tokens.js";

/** How a line affects the preprocessor's flow of control. */
export const enum LineRole {
  /** The line has no directive: it is a macro call, or is meant for the assembler. */
  Statement,
  Command,
  /** `%assign` is like any other command, except that its value is memoised. */
  Assign,
  If,
  Elif,
  Else,
  EndIf,
  Macro,
  EndMacro,
  Repeat,
  EndRepeat,
  /** `%line` takes effect as soon as it is read, even inside a skipped branch or a macro's definition. */
  LineMark,
}

/**
 * The code of a directive. In `operands`, macro parameters have been substituted but single-line macros have not been
 * expanded. `keyword` is the directive's own token, for use in messages.
 */
export type DirectiveHandler<Result> = (pp: Preprocessor, operands: Tokens, keyword: Token) => Result;

/** A condition such as `def`, which is shared by `%ifdef`, `%elifdef`, `%isdef()` and their negations. */
export interface Condition {
  readonly holds: DirectiveHandler<boolean>;
  /** Whether the answer depends on nothing but the operands and the single-line macros that they mention. */
  readonly pure: boolean;
}

export interface Directive {
  readonly role: LineRole;
  readonly run: DirectiveHandler<void> | undefined;
  readonly condition: Condition | undefined;
  /** Whether the condition is negated, as in `%ifndef`. */
  readonly negated: boolean;
  /** Whether the macro being defined ignores case, as with `%iassign` and `%imacro`. */
  readonly ignoresCase: boolean;
}

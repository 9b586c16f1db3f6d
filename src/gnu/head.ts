import type { Shape } from "../../grammar/gnu/ast.js";
import type { Arguments } from "./arguments.js";
import type { Context } from "./context.js";

export const enum Role {
  /** A directive or a macro. */
  Directive,
  Instruction,
  /** It takes no arguments, and the statement goes on with another first word. */
  Prefix,
}

export type Action = (context: Context, args: Arguments) => void;

/** What a word does at the start of a statement. */
export interface Head {
  readonly role: Role;
  readonly shape: Shape;
  readonly run: Action;
}

/** Directives, by their names with blanks between. One that is only an action takes a list of expressions. */
export type Directives = Readonly<Record<string, Action | readonly [Shape, Action]>>;

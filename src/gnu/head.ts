import type { Shape } from "../../grammar/gnu/ast.js";
import type { Mnemonic } from "../x86/mnemonics.js";
import type { Arguments } from "./arguments.js";
import type { Context } from "./context.js";

export const enum Role {
  /** A directive or a macro. */
  Directive,
  Instruction,
  /** It takes no arguments, and the statement goes on with another first word. */
  Prefix,
}

/** Which part of `CompilerLines` can read a statement. The value for an integer of fixed size is its size in bytes. */
export const enum FastPath {
  None = 0,
  Byte = 1,
  Short = 2,
  Long = 4,
  Quad = 8,
  UnsignedLeb128,
  SignedLeb128,
  String,
  Ascii,
  Location,
  Branch,
}

export type Action = (context: Context, args: Arguments) => void;

/** What a word does at the start of a statement. */
export interface Head {
  readonly role: Role;
  readonly shape: Shape;
  readonly run: Action;
  readonly fastPath: FastPath;
  readonly mnemonic: Mnemonic | undefined;
}

export function makeHead(role: Role, shape: Shape, run: Action, fastPath = FastPath.None, mnemonic?: Mnemonic): Head {
  return { role, shape, run, fastPath, mnemonic };
}

/** Directives, by their names with blanks between. One that is only an action takes a list of expressions. */
export type Directives = Readonly<Record<string, Action | readonly [Shape, Action, FastPath?]>>;

import type { Shape } from "../../grammar/gnu/ast.js";
import type { Mnemonic } from "../x86/mnemonics.js";
import type { Arguments } from "./arguments.js";
import type { AssemblyState } from "./assembly-state.js";

export const enum StatementKind {
  /** A directive or a macro. */
  Directive,
  Instruction,
  /** A prefix takes no arguments. Another prefix or a mnemonic follows it. */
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

export type Action = (state: AssemblyState, args: Arguments) => void;

/** What a word does at the start of a statement. */
export interface Handler {
  readonly kind: StatementKind;
  readonly shape: Shape;
  readonly run: Action;
  readonly fastPath: FastPath;
  readonly mnemonic: Mnemonic | undefined;
}

export function makeHandler(
  kind: StatementKind,
  shape: Shape,
  run: Action,
  fastPath = FastPath.None,
  mnemonic?: Mnemonic,
): Handler {
  return { kind, shape, run, fastPath, mnemonic };
}

/**
 * A table of directives. A key lists synonyms with blanks between. A directive that gives no `Shape` takes a list of
 * expressions.
 */
export type Directives = Readonly<Record<string, Action | readonly [Shape, Action, FastPath?]>>;

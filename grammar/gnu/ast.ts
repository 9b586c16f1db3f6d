import type { ByteString } from "../../src/primitives/bytes.js";
import type { Int } from "../../src/primitives/integer.js";
import type { Word } from "./words.js";

/** An argument of a directive, or an operand: in GNU's syntax brackets, `ptr` and `:` are operators like any other. */
export type Expression = Int | Word | Leaf | Unary | Qualified | Binary;

export const enum Kind {
  Name,
  /** Nothing between two commas. */
  Empty,
  /** Its escapes are already decoded. */
  String,
  /** `@function` */
  Tag,
  /** `%rax`, `%function` */
  Percent,
  /** `{rn-sae}` */
  Brace,
  /** `2b` */
  Backward,
  /** `2f` */
  Forward,
  /** An integer of more than 63 bits, in decimal. An `Int` would make it negative, or cut it. */
  Wide,

  Negate,
  Complement,
  LogicalNot,
  Bracket,
  Offset,
  Short,
  /** `st(1)` */
  Stack,

  /** `dword ptr x` */
  Pointer,
  /** `dword bcst x` */
  Broadcast,
  /** `x@plt` */
  Suffixed,
  /** `x{k1}` */
  Decorated,

  Binary,
}

export interface Leaf {
  readonly kind:
    | Kind.Empty
    | Kind.String
    | Kind.Tag
    | Kind.Percent
    | Kind.Brace
    | Kind.Backward
    | Kind.Forward
    | Kind.Wide;
  readonly text: ByteString;
}

export interface Unary {
  readonly kind: Kind.Negate | Kind.Complement | Kind.LogicalNot | Kind.Bracket | Kind.Offset | Kind.Short | Kind.Stack;
  readonly operand: Expression;
}

export interface Qualified {
  readonly kind: Kind.Pointer | Kind.Broadcast | Kind.Suffixed | Kind.Decorated;
  readonly operand: Expression;
  readonly word: Word;
}

export interface Binary {
  readonly kind: Kind.Binary;
  readonly operator: Infix;
  readonly left: Expression;
  readonly right: Expression;
}

/** The high four bits are the precedence. Unlike C's, `|` binds more tightly than `+`, and `<<` as tightly as `*`. */
export const enum Infix {
  /** `8[rsp]`, whose right side starts with the bracket. */
  Index = 0x10,
  LogicalOr = 0x20,
  LogicalAnd = 0x30,
  Equal = 0x40,
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  Add = 0x50,
  Subtract,
  Or = 0x60,
  OrNot,
  Xor,
  And,
  Multiply = 0x70,
  Divide,
  Modulo,
  ShiftLeft,
  ShiftRight,
  /** After a segment. It binds more tightly than the prefix operators do. */
  Colon = 0x80,
}

export const precedence = (operator: Infix): number => operator >> 4;

export const leaf = (kind: Leaf["kind"], text: ByteString): Leaf => ({ kind, text });
export const unary = (kind: Unary["kind"], operand: Expression): Unary => ({ kind, operand });
export const qualified = (kind: Qualified["kind"], operand: Expression, word: Word): Qualified => ({
  kind,
  operand,
  word,
});
export const binary = (operator: Infix, left: Expression, right: Expression): Binary => ({
  kind: Kind.Binary,
  operator,
  left,
  right,
});

/** `-0` stays as written, since `.loc` gives it a meaning. */
export const negate = (operand: Expression): Expression =>
  typeof operand === "number" && operand !== 0 ? -operand : unary(Kind.Negate, operand);

export const EMPTY: Leaf = { kind: Kind.Empty, text: "" };

/** What follows a statement's first word. Each shape has a rule of the grammar. */
export const enum Shape {
  /** Expressions with commas between, any of which may be left out. Operands are such a list. */
  List,
  /** Terms with blanks or commas between, as after `.loc`. */
  Terms,
  /** A section's name, which may hold nearly any character, and then a list. */
  Section,
  /** Text that the statement reads for itself, such as a macro's arguments. It comes as one string. */
  Text,
}

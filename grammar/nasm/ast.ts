import { lowerCase } from "./characters.js";
import { END } from "./lexeme.js";
import { Kind, type Token } from "./token.js";
import { Role, type Word } from "./words.js";

/** A leaf is its token: a name, a literal, `$` or `$$`. No node has a position; a message finds its place by text. */
export type Expression = Token | Node;

export const enum NodeKind {
  Binary,
  /** The operator is a sign, `~`, `!`, or a name such as `seg` or `__?float32?__`. */
  Unary,
  /** Parentheses, which make a string a number. */
  Group,
  /** `left ? right : last` */
  Conditional,
  Wrt,
  /** Text in braces, as in `{dfv=of,cf}`; `operator` holds it. */
  Braced,
}

export class Node {
  constructor(
    readonly type: NodeKind,
    readonly operator: Token,
    readonly left: Expression,
    readonly right: Expression = END,
    readonly last: Expression = END,
  ) {}
}

/** The binary operators, from the loosest to the tightest. All group to the left. */
const LEVELS: readonly (readonly Kind[])[] = [
  [Kind.OrOr],
  [Kind.XorXor],
  [Kind.AndAnd],
  [Kind.Equal, Kind.NotEqual, Kind.Less, Kind.LessEqual, Kind.Greater, Kind.GreaterEqual, Kind.Compare],
  [Kind.Or],
  [Kind.Xor],
  [Kind.And],
  [Kind.ShiftLeft, Kind.ShiftRight, Kind.SignedShiftRight],
  [Kind.Plus, Kind.Minus],
  [Kind.Star, Kind.Slash, Kind.SignedSlash, Kind.Percent, Kind.SignedPercent],
];

/** Each binary operator's precedence, by its token's kind; 0 for any other kind. */
export const PRECEDENCE: Uint8Array = new Uint8Array(256);
for (const [level, kinds] of LEVELS.entries()) for (const kind of kinds) PRECEDENCE[kind] = level + 1;

export const NONE: readonly never[] = [];

/** An operand with more to it than an expression. */
export class Operand {
  /** The text of each pair of braces before it, and after it. */
  leading: readonly string[] = NONE;
  trailing: readonly string[] = NONE;
  size = 0;
  /** The codes of its qualifiers, inside the brackets or out, joined as bits. */
  flags = 0;
  /** Whether a colon follows it, as in `jmp 8:start`. */
  colon = false;
  /** Whether `ptr` makes it a memory reference even without brackets. */
  ptr = false;
  segment: Token | undefined = undefined;
  /** What stands outside brackets. */
  value: Expression | undefined = undefined;
  displacementSize = 0;
  /** `a32` or its kin, inside the brackets. */
  prefix = 0;
  address: Expression | undefined = undefined;
  /** The part after the comma in `[base, index]`. */
  index: Expression | undefined = undefined;

  /** Applies a size, a qualifier or a prefix. As in NASM, the first size wins. */
  qualify({ role, code }: Word, inBrackets: boolean): void {
    if (role === Role.Qualifier) this.flags |= code;
    else if (role === Role.Prefix) this.prefix = code;
    else if (inBrackets) this.displacementSize ||= code;
    else this.size ||= code;
  }

  /** Gives the bare expression if the operand has nothing else, and otherwise the operand. */
  simplest(): Operand | Expression {
    const isBare = this.size === 0 && this.flags === 0 && !this.colon && !this.ptr && this.segment === undefined;
    const isAlone = this.address === undefined && this.leading.length === 0 && this.trailing.length === 0;
    return isBare && isAlone && this.value !== undefined ? this.value : this;
  }
}

/** An item of `db` and its kin: an expression, `?`, or a list. */
export type DataItem = Expression | DataList;

export class DataList {
  constructor(
    /** The count before `dup`. */
    readonly count: Expression | undefined,
    /** The size of each item in bytes, or 0 if it is that of the enclosing list or directive. */
    readonly width: number,
    readonly items: readonly DataItem[],
  ) {}
}

export const enum Statement {
  None,
  Instruction,
  Data,
  Reserve,
  Equ,
  Directive,
  /** A directive in brackets. */
  Primitive,
}

/** A parsed line. All kinds share one class, so that V8 sees one shape in the code that reads lines. */
export class Line {
  label: Token | undefined = undefined;
  colon = false;
  times: Expression | undefined = undefined;
  statement: Statement = Statement.None;
  /** Each prefix is a word, or the text between braces, as in `{vex}`. */
  prefixes: readonly (Token | string)[] = NONE;
  /** The mnemonic or the directive; undefined for prefixes alone. */
  keyword: Token | undefined = undefined;
  operands: readonly (Operand | Expression)[] = NONE;
  items: readonly DataItem[] = NONE;
  /** What `equ` and `resb` take. */
  value: Expression | undefined = undefined;
  /** A directive's arguments, with their spaces: each directive has a small syntax of its own. */
  tokens: readonly Token[] = NONE;
}

/** The tokens from `start` up to `end`, less the spaces at both ends. */
export function trimmed(tokens: readonly Token[], start: number, end: number): Token[] {
  let [from, to] = [start, end];
  while (from < to && tokens[from].kind === Kind.Space) from++;
  while (to > from && tokens[to - 1].kind === Kind.Space) to--;
  return tokens.slice(from, to);
}

/** The text between braces, in lower case and without spaces. */
export function bracedText(tokens: readonly Token[], start: number, end: number): string {
  let text = "";
  for (let i = start; i < end; i++) if (tokens[i].kind !== Kind.Space) text += tokens[i].text;
  return lowerCase(text);
}

import type { Expression, Line } from "./ast.js";
import { FastParser } from "./fast-parser.js";
import { createGrammar, type Grammar, Mismatch } from "./rules.js";
import { isUnaryOperator } from "./terminals.js";
import { Kind, type Token } from "./token.js";
import { type Lexicon, Role } from "./words.js";

/** Each level of nesting takes the grammar about fifteen frames of the stack, so it needs a lower limit. */
const DEEPEST_IN_GRAMMAR = 300;

/** Building the grammar is slow, and it keeps nothing from one line to the next, so all runs share it. */
let grammar: Grammar | undefined;

/** Parses a line with the fast path if it can, and otherwise with the grammar, which finds every error. */
export class Parser {
  private readonly fast: FastParser | undefined;

  constructor(
    private readonly lexicon: Lexicon,
    private readonly maxDepth: number,
    usesFastPath: boolean = true,
  ) {
    this.fast = usesFastPath ? new FastParser(lexicon, maxDepth) : undefined;
  }

  line(tokens: readonly Token[]): Line | Mismatch {
    return (
      this.fast?.line(tokens) ??
      nestsTooDeeply(this.lexicon, tokens, 0, this.maxDepth) ??
      theGrammar().parseLine(this.lexicon, tokens)
    );
  }

  expression(tokens: readonly Token[], start: number): Expression | Mismatch {
    return (
      this.fast?.wholeExpression(tokens, start) ??
      nestsTooDeeply(this.lexicon, tokens, start, this.maxDepth) ??
      theGrammar().parseExpression(this.lexicon, tokens, start)
    );
  }
}

/** Chevrotain does not survive running out of stack, so nesting of every kind is measured first. */
export function nestsTooDeeply(
  lexicon: Lexicon,
  tokens: readonly Token[],
  start: number,
  maxDepth: number,
): Mismatch | undefined {
  const limit = Math.min(maxDepth, DEEPEST_IN_GRAMMAR);
  /** For each open parenthesis, the depth before its signs, and inside it. */
  const open: { outside: number; inside: number }[] = [];
  let [depth, signs] = [0, 0];
  for (let i = start; tokens[i].kind !== Kind.End; i++) {
    const token = tokens[i];
    if (token.kind === Kind.Space) continue;
    if (token.kind === Kind.LeftParen) {
      open.push({ outside: depth, inside: depth + signs + 1 });
      depth += signs + 1;
    } else if (token.kind === Kind.RightParen) depth = open.pop()?.outside ?? 0;
    else if (token.kind === Kind.Comma) depth = open.at(-1)?.inside ?? 0;
    else if (token.kind === Kind.Question || [Role.Dup, Role.Size].includes(lexicon.roleOf(token))) depth++;
    signs = isUnaryOperator(token.kind, lexicon.roleOf(token)) ? signs + 1 : 0;
    if (depth + signs > limit) return new Mismatch(i, true);
  }
  return undefined;
}

export function theGrammar(): Grammar {
  grammar ??= createGrammar();
  return grammar;
}

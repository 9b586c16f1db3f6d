import type { Expression, Line } from "./ast.js";
import { FastParser } from "./fast-parser.js";
import { createGrammar, type Grammar, Mismatch } from "./rules.js";
import { Kind, type Token } from "./token.js";

/** Building the grammar takes longer than a small file does, and it keeps nothing from one line to the next. */
let grammar: Grammar | undefined;

/** Tries the fast path, and leaves all else, and every error, to the grammar. */
export class Parser {
  private readonly fast: FastParser;

  constructor(private readonly maxDepth: number) {
    this.fast = new FastParser(maxDepth);
  }

  line(tokens: readonly Token[]): Line | Mismatch {
    return this.fast.line(tokens) ?? this.tooDeep(tokens, 0) ?? theGrammar().parseLine(tokens);
  }

  expression(tokens: readonly Token[], start: number): Expression | Mismatch {
    return (
      this.fast.wholeExpression(tokens, start) ??
      this.tooDeep(tokens, start) ??
      theGrammar().parseExpression(tokens, start)
    );
  }

  private tooDeep(tokens: readonly Token[], start: number): Mismatch | undefined {
    let depth = 0;
    for (let i = start; tokens[i].kind !== Kind.End; i++) {
      if (tokens[i].kind === Kind.RightParen) depth--;
      else if (tokens[i].kind === Kind.LeftParen && ++depth > this.maxDepth) return new Mismatch(i, true);
    }
    return undefined;
  }
}

function theGrammar(): Grammar {
  grammar ??= createGrammar();
  return grammar;
}

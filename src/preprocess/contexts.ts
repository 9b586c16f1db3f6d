import { nameToken } from "../../grammar/nasm/lexeme.js";
import type { Token } from "../../grammar/nasm/token.js";
import type { ByteString } from "../bytes.js";
import { Problem } from "../diagnostics/problem.js";
import { plural } from "../diagnostics/wording.js";
import { focusOn } from "./tokens.js";

export interface Context {
  name: ByteString | undefined;
  /** What makes its labels unique. */
  readonly id: number;
  /** The tokens on which its single-line macros hang. */
  readonly holders: Map<ByteString, Token>;
}

/** How many contexts down a `%$name` looks: one for each dollar. */
function depthOf(local: Token): number {
  const text = local.value as ByteString;
  let depth = 1;
  while (text[depth] === "$") depth++;
  return depth;
}

const bareName = (local: Token): ByteString => (local.value as ByteString).slice(depthOf(local));

/** The stack of `%push`. */
export class Contexts {
  readonly stack: Context[] = [];

  findHolder(local: Token): Token | undefined {
    return this.stack.at(-depthOf(local))?.holders.get(bareName(local));
  }

  holderOf(local: Token): Token {
    const { holders } = this.contextOf(local);
    const name = bareName(local);
    const holder = holders.get(name) ?? nameToken(name);
    holders.set(name, holder);
    return holder;
  }

  /** The label that a `%$name` stands for where it is no macro. */
  labelOf(local: Token): ByteString {
    return `..@${this.contextOf(local).id}.${bareName(local)}`;
  }

  private contextOf(local: Token): Context {
    const depth = depthOf(local);
    const context = this.stack.at(-depth);
    if (context !== undefined) return context;
    const { length } = this.stack;
    const state =
      length === 0
        ? "no context is open"
        : `it needs ${depth} contexts, and the stack has ${plural(length, "context")}`;
    throw new Problem("no-context", `\`${local.text}\` is local to a context, but ${state}`, {
      ...focusOn(local),
      help: "`%push` opens a context",
    });
  }
}

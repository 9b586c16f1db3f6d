import { nameToken } from "../../grammar/nasm/lexeme.js";
import type { Token } from "../../grammar/nasm/token.js";
import { Problem } from "../diagnostics/problem.js";
import { plural } from "../diagnostics/wording.js";
import type { ByteString } from "../primitives/bytes.js";
import { Families, type Family } from "./families.js";
import type { Meaning } from "./meaning.js";
import { focusOn } from "./tokens.js";

export interface Context {
  name: ByteString | undefined;
  /** What makes its labels unique. */
  readonly id: number;
  /** The tokens on which its single-line macros hang. */
  readonly holders: Map<ByteString, Token>;
  /** Made when the first of its macros ignores case. */
  families?: Families;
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

  /** What a `%$name` means as a single-line macro. */
  meaningOf(local: Token): Meaning | undefined {
    const context = this.stack.at(-depthOf(local));
    const name = bareName(local);
    return context?.holders.get(name)?.meaning ?? context?.families?.find(name)?.holder.meaning;
  }

  holderOf(local: Token): Token {
    const { holders, families } = this.contextOf(local);
    const name = bareName(local);
    const holder = holders.get(name) ?? nameToken(name);
    holders.set(name, holder);
    families?.of(holder);
    return holder;
  }

  /** The spellings of a `%$name` within its context. */
  familyOf(local: Token): Family {
    const context = this.contextOf(local);
    if (context.families === undefined) {
      context.families = new Families();
      for (const holder of context.holders.values()) context.families.of(holder);
    }
    return context.families.of(this.holderOf(local));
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

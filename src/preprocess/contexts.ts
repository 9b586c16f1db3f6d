import { nameToken } from "../../grammar/nasm/lexeme.js";
import type { Token } from "../../grammar/nasm/token.js";
import { Problem } from "../diagnostics/problem.js";
import { plural } from "../diagnostics/wording.js";
import type { ByteString } from "../primitives/bytes.js";
import { CaseFamilies, type CaseFamily } from "./case-families.js";
import type { Meaning } from "./meaning.js";
import { focusOn } from "./tokens.js";

export interface MacroContext {
  name: ByteString | undefined;
  /** The number that makes the context's `%$name` labels differ from those of every other context. */
  readonly id: number;
  /** For each `%$name`, without its dollars, the token that stores its single-line macro. */
  readonly holders: Map<ByteString, Token>;
  /** The context's names grouped by case. This is created when the first macro that ignores case is defined. */
  families?: CaseFamilies;
}

/** Returns how far down the context stack a `%$name` refers: one context for each dollar sign. */
function depthOf(local: Token): number {
  const text = local.value as ByteString;
  let depth = 1;
  while (text[depth] === "$") depth++;
  return depth;
}

const bareName = (local: Token): ByteString => (local.value as ByteString).slice(depthOf(local));

/** The stack of contexts that `%push` and `%pop` work on. */
export class ContextStack {
  readonly stack: MacroContext[] = [];

  /** Returns the single-line macro that a `%$name` refers to, if there is one. */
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

  /** Returns the upper- and lower-case spellings of a `%$name` within its context. */
  familyOf(local: Token): CaseFamily {
    const context = this.contextOf(local);
    if (context.families === undefined) {
      context.families = new CaseFamilies();
      for (const holder of context.holders.values()) context.families.of(holder);
    }
    return context.families.of(this.holderOf(local));
  }

  /** Returns the label that a `%$name` stands for when it is not a macro. */
  labelOf(local: Token): ByteString {
    return `..@${this.contextOf(local).id}.${bareName(local)}`;
  }

  private contextOf(local: Token): MacroContext {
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

import { END, SPACE } from "../../grammar/nasm/lexeme.js";
import { Flag, Kind, TAKES_SHIFT, type Token } from "../../grammar/nasm/token.js";
import { chooseOverload, prepareArguments, readCall, takeArguments } from "./call-arguments.js";
import type { Definitions } from "./definitions.js";
import { isFinished } from "./finish.js";
import { limitExceeded, lineTooLong, nestedTooDeeply } from "./limits.js";
import type { Builtin, Definition, Meaning } from "./meaning.js";
import type { Trace } from "./memo.js";
import type { Preprocessor } from "./preprocessor.js";
import { LONG_LINE } from "./runaway-guard.js";
import { type Phrase, phraseOf, type Tokens, terminated } from "./tokens.js";

/** `copyBody` returns this when it meets a macro that cannot simply be copied, such as one with parameters. */
const NOT_PLAIN = -1;

/**
 * Expands single-line macros. A line is expanded and its tokens are pasted, repeatedly, until neither changes it.
 *
 * NASM expands a line from left to right but a macro's body from right to left, so a call within a body sees its
 * arguments expanded, and may take them from beyond the body's end. `expandOnStack` does the same, on a stack whose top
 * is the next token. Where no macro takes arguments the order cannot matter, and `copyBody` simply copies bodies.
 */
export class Expander {
  /** While a line's result is being memoised, this records every macro that is looked up. */
  trace: Trace | undefined = undefined;
  /** Whether the last expanded line is known to be ready for the assembler, so that `finish` can be skipped. */
  finished = false;
  /** The macros now being expanded, each as its `activeKey`. A macro is not expanded again within its own expansion. */
  private readonly active: (Token | Definition)[] = [END];
  private depth = 0;
  private produced = 0;
  private expanded = false;
  private readonly spare: Token[] = [END];
  private readonly definitions: Definitions;

  constructor(private readonly pp: Preprocessor) {
    this.definitions = pp.definitions;
  }

  get isExpanding(): boolean {
    return this.depth > 0;
  }

  /** Forgets an expansion that an error has cut short. */
  reset(): void {
    this.depth = 0;
    this.trace = undefined;
  }

  /** Expands a line from `start` into `out`, and returns `out`. A line with nothing to expand is returned uncopied. */
  expand(line: Tokens, start: number, out: Token[]): Tokens {
    if (start === 0 && this.trace === undefined && needsNoExpansion(line, this.definitions.lookUpFlags)) {
      this.finished = true;
      return line;
    }
    this.produced = 0;
    this.expandAndPaste(line, start, out, this.spare);
    if (this.produced > LONG_LINE) this.pp.runawayGuard.noteLongLine(this.produced);
    return out;
  }

  /** Like `expand`, but returns a new array, trimmed and without `END`. */
  expandLine(line: Tokens, start = 0): Token[] {
    return phraseOf(this.isExpanding ? this.expandWithin(line, start) : this.expand(line, start, []));
  }

  /** Expands a macro's argument while the expansion of its line is still in progress. */
  expandArgument(argument: Phrase): Token[] {
    return phraseOf(this.expandWithin(terminated(argument), 0));
  }

  expandWithin(line: Tokens, start: number): Tokens {
    const { expanded } = this;
    const out: Token[] = [];
    this.expandAndPaste(line, start, out, []);
    this.expanded = expanded;
    return out;
  }

  find(token: Token): Meaning | undefined {
    const meaning = this.definitions.find(token);
    this.trace?.note(token, meaning);
    return meaning;
  }

  private expandAndPaste(line: Tokens, start: number, out: Token[], spare: Token[]): void {
    this.expandOnce(line, start, out);
    for (let rounds = 0; ; rounds++) {
      this.finished = isFinished(out);
      if (this.finished || (rounds > 0 && !this.expanded) || !this.pp.paster.afterExpansion(out, spare)) return;
      if (rounds > this.pp.limits["macro-levels"]) {
        throw limitExceeded("macro-levels", `pasting still makes new macro calls after ${rounds - 1} rounds`);
      }
      this.expandOnce(spare, 0, out);
    }
  }

  private expandOnce(line: Tokens, start: number, out: Token[]): void {
    const lookUpAll = this.trace === undefined ? this.definitions.lookUpFlags : Flag.StartsWord | Flag.Preprocessor;
    this.expanded = false;
    let count = 0;
    for (let at = start, token = line[at]; token !== END; token = line[++at]) {
      const meaning = token.flags & lookUpAll ? this.find(token) : token.meaning;
      if (meaning === undefined) {
        out[count++] = token;
        continue;
      }
      const { expanded } = this;
      const copied = this.copyBody(token, meaning, out, count);
      if (copied === NOT_PLAIN) {
        this.expanded = expanded;
        count = this.expandOnStack(line, at, out, count);
        break;
      }
      count = copied;
    }
    out[count] = END;
    this.countTokens(count);
  }

  /** Writes the expansion of a macro without parameters into `out` at `start`, and returns the new length of `out`. */
  private copyBody(name: Token, meaning: Meaning, out: Token[], start: number): number {
    if (this.depth > 0 && this.isActive(name, meaning)) {
      out[start] = name;
      return start + 1;
    }
    this.expanded = true;
    let count = start;
    if (meaning.kind === undefined) {
      if (!meaning.plain) return NOT_PLAIN;
      const { body } = meaning;
      this.enter(name, meaning);
      for (let i = 0; i < body.length && count !== NOT_PLAIN; i++) {
        const inner = this.find(body[i]);
        if (inner === undefined) out[count++] = body[i];
        else count = this.copyBody(body[i], inner, out, count);
      }
      this.depth--;
      this.countTokens(body.length + 1);
      return count;
    }
    const inner = this.find(meaning);
    if (inner === undefined) {
      out[count] = meaning;
      return count + 1;
    }
    this.enter(name, meaning);
    count = this.copyBody(meaning, inner, out, count);
    this.depth--;
    return count;
  }

  private expandOnStack(line: Tokens, start: number, out: Token[], length: number): number {
    const stack = line.slice(start, line.indexOf(END, start)).reverse();
    let count = length;
    while (stack.length > 0) {
      const floor = this.push(stack.pop() as Token, stack);
      while (stack.length > floor) out[count++] = stack.pop() as Token;
    }
    return count;
  }

  /** Pushes a token's full expansion, and returns how many tokens of the stack lie below that expansion. */
  private push(name: Token, stack: Token[]): number {
    const meaning = this.find(name);
    if (meaning === undefined) return stack.push(name) - 1;
    if (meaning.kind !== undefined) return this.pushBody(name, meaning, [meaning], [], stack);
    if (meaning.builtin !== undefined && meaning.parameters === undefined)
      return this.pushBuiltin(name, meaning, meaning.builtin, stack);
    if (meaning.isAlias) {
      this.trace?.markUncacheable();
      if (!this.definitions.aliasesEnabled) return stack.push(name) - 1;
    }
    if (meaning.parameters === undefined) return this.pushBody(name, meaning, meaning.body, [], stack);
    const call = readCall(name, stack);
    const definition = call && chooseOverload(this.pp, name, meaning, call);
    if (call === undefined || definition === undefined) return stack.push(name) - 1;
    if (this.isActive(name, definition)) {
      this.pp.noteSelfCall(name);
      return stack.push(name) - 1;
    }
    const args = prepareArguments(this.pp, definition, call, stack);
    return this.pushBody(
      name,
      definition,
      definition.builtin?.run(this.pp, args, name) ?? definition.body,
      args,
      stack,
    );
  }

  private pushBuiltin(name: Token, definition: Definition, builtin: Builtin, stack: Token[]): number {
    this.trace?.markUncacheable();
    const call = builtin.arity && readCall(name, stack);
    if (builtin.arity !== undefined && call === undefined) return stack.push(name) - 1;
    const args = call === undefined ? [] : takeArguments(name, builtin, call, stack);
    // A function may be called within its own arguments and result, so it counts towards the nesting limit but is not
    // marked as active.
    this.enter(END, END);
    const result = builtin.run(this.pp, args, definition.name);
    let floor = stack.length;
    for (let i = result.length - 1; i >= 0; i--) floor = Math.min(floor, this.push(result[i], stack));
    this.depth--;
    this.expanded = true;
    this.countTokens(result.length + 1);
    return floor;
  }

  private pushBody(name: Token, meaning: Meaning, body: Phrase, args: readonly Phrase[], stack: Token[]): number {
    if (this.isActive(name, meaning)) return stack.push(name) - 1;
    this.enter(name, meaning);
    let floor = stack.length;
    // `%,` becomes a comma only if some token stands between it and the end of the next argument.
    let commaFloor = floor;
    for (let i = body.length - 1; i >= 0; i--) {
      const token = body[i];
      if (token.kind === Kind.Slot) {
        const argument = args[token.value as number] ?? [];
        commaFloor = stack.length;
        for (let j = argument.length - 1; j >= 0; j--) floor = Math.min(floor, this.push(argument[j], stack));
        this.countTokens(argument.length);
      } else if (token.kind === Kind.OptionalComma) {
        if (stack.slice(Math.min(commaFloor, stack.length)).some(isVisible)) stack.push(this.pp.names.intern(","));
      } else if (token.kind === Kind.DefineName || token.kind === Kind.MacroName) stack.push(name);
      else if (token.kind === Kind.DeclaredDefineName || token.kind === Kind.DeclaredMacroName)
        stack.push((meaning as Definition).name);
      else floor = Math.min(floor, this.push(token, stack));
    }
    this.depth--;
    this.expanded = true;
    this.countTokens(body.length + 1);
    return floor;
  }

  private isActive(name: Token, meaning: Meaning): boolean {
    const key = activeKey(name, meaning);
    for (let i = 0; i < this.depth; i++) if (this.active[i] === key) return true;
    return false;
  }

  private enter(name: Token, meaning: Meaning): void {
    if (this.depth >= this.pp.limits["macro-levels"]) throw nestedTooDeeply(this.pp.limits, name.text);
    this.active[this.depth++] = activeKey(name, meaning);
  }

  private countTokens(tokens: number): void {
    this.produced += tokens;
    if (this.produced > this.pp.limits["macro-tokens"]) throw lineTooLong(this.pp.limits);
  }
}

const isVisible = (token: Token): boolean => token !== SPACE;

/** Identifies a macro being expanded. Macros whose body is one token may share that token, so their name is used. */
const activeKey = (name: Token, meaning: Meaning): Token | Definition => (meaning.kind === undefined ? meaning : name);

/** Whether a line has no macro and also passes `isFinished`. Most lines need both checks, so one loop does both. */
function needsNoExpansion(line: Tokens, indirect: number): boolean {
  const special = indirect | Flag.Overflow;
  for (let at = 0, takes = 0, token = line[0]; token !== END; token = line[++at]) {
    if (token.meaning !== undefined || token.flags & (special | takes)) return false;
    takes = (token.flags >> TAKES_SHIFT) & Flag.Starts;
  }
  return true;
}

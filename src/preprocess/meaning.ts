import { Kind, type Token } from "../../grammar/nasm/token.js";
import type { Preprocessor } from "./preprocessor.js";
import type { Phrase } from "./tokens.js";

/** How a single-line macro takes one argument. */
export interface DefineParameter {
  readonly name?: string;
  /** For a parameter marked `=`, the argument is evaluated, and `formatNumber` writes it by these letters. */
  readonly format?: string;
  /** `&` quotes the argument; `&&` does so unless it is a string already. */
  readonly quote?: "always" | "unlessString";
  /** For a parameter marked `+`, the argument takes in all those that follow. */
  readonly greedy?: boolean;
  /** For a parameter marked `!`, the argument's blanks and braces are kept. */
  readonly verbatim?: boolean;
}

/** A single-line macro whose expansion is computed: a function such as `%eval()`, or a macro such as `__?LINE?__`. */
export interface Builtin {
  /** The least and greatest number of arguments, or undefined for a macro that is used without parentheses. */
  readonly arity?: readonly [number, number];
  /** Whether the last argument takes in all that follow. */
  readonly greedy?: boolean;
  /** Computes the expansion from the arguments, which have not been expanded. */
  readonly run: (pp: Preprocessor, args: readonly Phrase[], name: Token) => Phrase;
}

/** A single-line macro. It is immutable, so a `Memo` can rely on the same object always expanding in the same way. */
export class Definition {
  /** Every token has a kind, so this tells a definition from a token. The test is quicker than `instanceof`. */
  readonly kind = undefined;
  /** Whether the body can be copied from left to right: it takes no arguments and has no special tokens. */
  readonly plain: boolean;

  constructor(
    /** The name as it was spelt in the definition. */
    readonly name: Token,
    readonly body: Phrase,
    readonly parameters: readonly DefineParameter[] | undefined = undefined,
    /**
     * If a name has several definitions with parameters, this object only stands for them and lists them, newest first.
     */
    readonly overloads: readonly Definition[] | undefined = undefined,
    /**
     * Computes the expansion in place of `body`. With `parameters`, it is called and overloaded like a user's macro.
     */
    readonly builtin: Builtin | undefined = undefined,
    /** Whether this was made by `%defalias`. Defining or undefining an alias acts on the one name in its body. */
    readonly isAlias: boolean = false,
  ) {
    this.plain = parameters === undefined && builtin === undefined && !isAlias && body.every(isOrdinary);
  }
}

const isOrdinary = (token: Token): boolean => token.kind < Kind.Directive || token.kind === Kind.Paste;

export const aliasTo = (name: Token, target: Token): Definition =>
  new Definition(name, [target], undefined, undefined, undefined, true);

export const builtinDefinition = (name: Token, builtin: Builtin): Definition =>
  new Definition(name, [], undefined, undefined, builtin);

/** What a name stands for as a single-line macro. Most bodies are one token, and then only that token is stored. */
export type Meaning = Token | Definition;

export function meaningOf(name: Token, body: Phrase): Meaning {
  return body.length === 1 && body[0].kind < Kind.Directive ? body[0] : new Definition(name, body);
}

export const isAlias = (meaning: Meaning | undefined): meaning is Definition =>
  meaning instanceof Definition && meaning.isAlias;

export const parameterCount = (meaning: Meaning): number =>
  (meaning instanceof Definition && meaning.parameters?.length) || 0;

/** Returns the separate definitions that a meaning is made of, newest first. */
export function definitionsIn(meaning: Meaning | undefined): readonly Meaning[] {
  return meaning === undefined ? [] : (meaning instanceof Definition && meaning.overloads) || [meaning];
}

/**
 * Combines a name's definitions, given newest first, into one meaning. The newest decides whether it takes arguments.
 */
export function combine(definitions: readonly Meaning[]): Meaning | undefined {
  const [newest] = definitions;
  if (definitions.length <= 1 || parameterCount(newest) === 0) return newest;
  const overloads = definitions.filter((each) => parameterCount(each) > 0) as Definition[];
  return new Definition(overloads[0].name, [], overloads[0].parameters, overloads);
}

/** Returns the least and greatest number of arguments that a definition with parameters takes. */
export function argumentRange({ parameters = [] }: Definition): readonly [number, number] {
  const { length } = parameters;
  return parameters[length - 1].greedy ? [length - 1, Number.POSITIVE_INFINITY] : [length, length];
}

/** Whether two definitions conflict: either has no parameters, or the old one accepts the new one's argument count. */
export function conflicts(old: Meaning, fresh: Meaning): boolean {
  const count = parameterCount(fresh);
  if (count === 0 || parameterCount(old) === 0) return true;
  const [least, most] = argumentRange(old as Definition);
  return least <= count && count <= most;
}

/**
 * Whether a new definition replaces one that it conflicts with. An old greedy one with fewer parameters is only hidden.
 */
export function supersedes(fresh: Meaning, old: Meaning): boolean {
  return parameterCount(old) === 0 || parameterCount(fresh) <= parameterCount(old);
}

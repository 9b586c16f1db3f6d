import { Kind, type Token } from "../../grammar/nasm/token.js";
import type { Preprocessor } from "./preprocessor.js";
import type { Phrase } from "./tokens.js";

/** How a single-line macro takes one argument. */
export interface Parameter {
  /** `=`: the argument is evaluated, and written as these letters say. */
  readonly format?: string;
  /** `&` quotes the argument; `&&` does so unless it is a string already. */
  readonly quote?: "always" | "unlessString";
  /** `+`: the argument takes in all that follow. */
  readonly greedy?: boolean;
  /** `!`: blanks and braces are kept. */
  readonly verbatim?: boolean;
}

/** A macro whose expansion is worked out: a function, or the like of `__?LINE?__`. */
export interface Builtin {
  /** The least and most arguments; undefined for a macro that is used without parentheses. */
  readonly arity?: readonly [number, number];
  /** Whether the last argument takes in all that follow. */
  readonly greedy?: boolean;
  /** Takes the arguments unexpanded. */
  readonly run: (pp: Preprocessor, args: readonly Phrase[], name: Token) => Phrase;
}

/** A single-line macro. It never changes, so that the same object always expands in the same way. */
export class Definition {
  /** Having none tells it from a token, and on the hottest paths that test is quicker than `instanceof`. */
  readonly kind = undefined;
  /** Whether the body can be copied from left to right: it takes no arguments and has no special tokens. */
  readonly plain: boolean;

  constructor(
    /** As it was declared. */
    readonly name: Token,
    readonly body: Phrase,
    readonly parameters: readonly Parameter[] | undefined = undefined,
    /** Where a name has several definitions with parameters, this one only lists them, newest first. */
    readonly overloads: readonly Definition[] | undefined = undefined,
    /** Works out the expansion in place of `body`. Given `parameters`, it is called and overloaded as a user's macro is. */
    readonly builtin: Builtin | undefined = undefined,
    /** An alias passes definitions on to the one name in its body. */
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

/** Most macros stand for one token, and that token is then all that is kept. */
export type Meaning = Token | Definition;

export function meaningOf(name: Token, body: Phrase): Meaning {
  return body.length === 1 && body[0].kind < Kind.Directive ? body[0] : new Definition(name, body);
}

export const isAlias = (meaning: Meaning | undefined): meaning is Definition =>
  meaning instanceof Definition && meaning.isAlias;

export const parameterCount = (meaning: Meaning): number =>
  (meaning instanceof Definition && meaning.parameters?.length) || 0;

/** The definitions that a meaning is made of, newest first. */
export function definitionsIn(meaning: Meaning | undefined): readonly Meaning[] {
  return meaning === undefined ? [] : (meaning instanceof Definition && meaning.overloads) || [meaning];
}

/** What a name means when it has these definitions, newest first. The newest decides whether it takes arguments. */
export function combine(definitions: readonly Meaning[]): Meaning | undefined {
  const [newest] = definitions;
  if (definitions.length <= 1 || parameterCount(newest) === 0) return newest;
  const overloads = definitions.filter((each) => parameterCount(each) > 0) as Definition[];
  return new Definition(overloads[0].name, [], overloads[0].parameters, overloads);
}

/** The least and most arguments that a definition with parameters takes. */
export function argumentRange({ parameters = [] }: Definition): readonly [number, number] {
  const { length } = parameters;
  return parameters[length - 1].greedy ? [length - 1, Number.POSITIVE_INFINITY] : [length, length];
}

/** Whether an old definition stands in a new one's way: only one has parameters, or the old takes the new one's calls. */
export function competes(old: Meaning, fresh: Meaning): boolean {
  const count = parameterCount(fresh);
  if (count === 0 || parameterCount(old) === 0) return true;
  const [least, most] = argumentRange(old as Definition);
  return least <= count && count <= most;
}

/** Whether a new definition replaces one that it competes with. A greedy one with fewer parameters is only hidden. */
export function supersedes(fresh: Meaning, old: Meaning): boolean {
  return parameterCount(old) === 0 || parameterCount(fresh) <= parameterCount(old);
}

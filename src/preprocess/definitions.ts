import { lowerCase } from "../../grammar/nasm/characters.js";
import { nameToken } from "../../grammar/nasm/lexeme.js";
import { Flag, Kind, type Token } from "../../grammar/nasm/token.js";
import type { ByteString } from "../bytes.js";
import type { Int } from "../integer.js";
import { findFunction } from "./functions.js";
import type { Preprocessor } from "./preprocessor.js";
import { focusOn, numeral, type Phrase } from "./tokens.js";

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
    /** The same name with another number of parameters. */
    readonly overload: Definition | undefined = undefined,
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

/** The spellings of one name in upper and lower case. */
export interface Family {
  /** Holds the macros that ignore case. No line contains it. */
  readonly holder: Token;
  readonly spellings: Token[];
}

const parametersOf = (meaning: Meaning): readonly Parameter[] | undefined =>
  meaning instanceof Definition ? meaning.parameters : undefined;

function withOverloads(newest: Definition, older: Definition | undefined): Definition {
  let kept: Definition | undefined;
  for (let old = older; old !== undefined; old = old.overload) {
    if (old.parameters?.length !== newest.parameters?.length)
      kept = new Definition(old.name, old.body, old.parameters, kept);
  }
  return new Definition(newest.name, newest.body, newest.parameters, kept);
}

/** Counters pass through millions of values; only so many keep their tokens. */
const MOST_CACHED_NUMBERS = 1 << 16;

/** The single-line macros. Each hangs on its name's token, or on a holder where the name is not one token. */
export class Definitions {
  aliasesEnabled = true;
  /** The flags of the tokens that may have a meaning although none hangs on them. */
  indirect: number = Flag.Preprocessor;
  private families: Map<ByteString, Family> | undefined = undefined;
  private readonly numbers = new Map<Int, Meaning>();

  constructor(private readonly pp: Preprocessor) {}

  find(name: Token): Meaning | undefined {
    const { meaning } = name;
    return meaning !== undefined || (name.flags & this.indirect) === 0 ? meaning : this.findIndirectly(name);
  }

  /** Whether the name is a macro, or an alias of one. */
  isDefined(name: Token): boolean {
    const meaning = this.find(this.target(name));
    return meaning !== undefined && !(meaning instanceof Definition && meaning.isAlias);
  }

  define(name: Token, meaning: Meaning, ignoreCase = false): void {
    if (!ignoreCase && this.isSimple(name) && (meaning.kind !== undefined || meaning.plain)) name.meaning = meaning;
    else this.defineInGeneral(name, meaning, ignoreCase);
  }

  undefine(name: Token): void {
    if (this.isSimple(name)) name.meaning = undefined;
    else this.remove(this.target(name));
  }

  /** Removes the name's own meaning, even if that is an alias. */
  remove(name: Token): void {
    this.holderOf(name).meaning = undefined;
    if (this.families !== undefined && name.kind === Kind.Name) this.familyOf(name).holder.meaning = undefined;
  }

  /** Removes those of the holders' meanings that are aliases, or those that are not. */
  clear(holders: Iterable<Token>, aliases: boolean): void {
    for (const holder of holders) {
      const { meaning } = holder;
      const isAlias = meaning instanceof Definition && meaning.isAlias;
      if (isAlias === aliases && holder.kind !== Kind.Directive) holder.meaning = undefined;
    }
  }

  /** Every token on which a global macro of either kind can hang. */
  globalHolders(): Token[] {
    return [...this.pp.names.all(), ...Array.from(this.families?.values() ?? [], (family) => family.holder)];
  }

  /** What `%assign` makes a name stand for. Equal numbers give one object, which memos depend on. */
  number(value: Int): Meaning {
    let meaning = this.numbers.get(value);
    if (meaning === undefined) {
      const digits = numeral(value < 0 ? -value : value);
      meaning = value < 0 ? new Definition(digits, [this.pp.names.intern("-"), digits]) : digits;
      if (this.numbers.size < MOST_CACHED_NUMBERS) this.numbers.set(value, meaning);
    }
    return meaning;
  }

  /** From the first call on, every name is also looked up in its family. */
  familyOf(name: Token): Family {
    if (name.family !== undefined) return name.family;
    if (this.families === undefined) {
      this.families = new Map();
      this.indirect |= Flag.StartsWord;
      for (const token of this.pp.names.all()) if (token.meaning !== undefined && token !== name) this.familyOf(token);
    }
    const key = lowerCase(name.text);
    const family = this.families.get(key) ?? { holder: nameToken(key), spellings: [] };
    this.families.set(key, family);
    family.spellings.push(name);
    name.family = family;
    return family;
  }

  /** The name at the end of a chain of aliases. */
  target(name: Token): Token {
    let current = name;
    let seen: Set<Token> | undefined;
    for (;;) {
      const meaning = this.find(current);
      if (!(meaning instanceof Definition && meaning.isAlias && this.aliasesEnabled) || seen?.has(current))
        return current;
      seen = (seen ?? new Set<Token>()).add(current);
      current = meaning.body[0];
    }
  }

  /** Whether all that the name means hangs on it, and can just be replaced. */
  private isSimple({ flags, meaning }: Token): boolean {
    return (flags & this.indirect) === 0 && (meaning === undefined || meaning.kind !== undefined || meaning.plain);
  }

  private findIndirectly(name: Token): Meaning | undefined {
    if (name.kind === Kind.Name) return this.familyOf(name).holder.meaning;
    if (name.kind === Kind.ContextLocal) return this.pp.contexts.findHolder(name)?.meaning;
    const builtin = name.kind === Kind.Directive ? findFunction(name) : undefined;
    if (builtin !== undefined) name.meaning = builtinDefinition(name, builtin);
    return name.meaning;
  }

  private holderOf(name: Token): Token {
    return name.kind === Kind.ContextLocal ? this.pp.contexts.holderOf(name) : name;
  }

  private defineInGeneral(written: Token, meaning: Meaning, ignoreCase: boolean): void {
    const name = meaning instanceof Definition && meaning.isAlias ? written : this.target(written);
    const old = this.find(name);
    let holder = this.holderOf(name);
    if (ignoreCase && name.kind === Kind.Name) {
      const family = this.familyOf(name);
      // The newer definition wins, and a look-up would find these first.
      for (const spelling of family.spellings) spelling.meaning = undefined;
      holder = family.holder;
    }
    const overloads = old !== undefined && parametersOf(old) !== undefined;
    if (old !== undefined && overloads !== (parametersOf(meaning) !== undefined)) {
      const message = `\`${name.text}\` is defined both with and without parameters`;
      this.pp.report("define-parameters-conflict", message, focusOn(written));
    } else if (overloads) {
      holder.meaning = withOverloads(meaning as Definition, old as Definition);
      return;
    }
    holder.meaning = meaning;
  }
}

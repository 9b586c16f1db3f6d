import { Flag, Kind, type Token } from "../../grammar/nasm/token.js";
import type { Int } from "../primitives/integer.js";
import { Families, type Family } from "./families.js";
import { findFunction } from "./functions.js";
import {
  builtinDefinition,
  combine,
  competes,
  Definition,
  definitionsIn,
  isAlias,
  type Meaning,
  parameterCount,
  supersedes,
} from "./meaning.js";
import type { Preprocessor } from "./preprocessor.js";
import { focusOn, numeral } from "./tokens.js";

/** Counters pass through millions of values; only so many keep their tokens. */
const MOST_CACHED_NUMBERS = 1 << 16;

/** The single-line macros. Each hangs on its name's token, or on a holder where the name is not one token. */
export class Definitions {
  aliasesEnabled = true;
  /** The flags of the tokens that may have a meaning although none hangs on them. */
  indirect: number = Flag.Preprocessor;
  private families: Families | undefined = undefined;
  private readonly numbers = new Map<Int, Meaning>();

  constructor(private readonly pp: Preprocessor) {}

  find(name: Token): Meaning | undefined {
    const { meaning } = name;
    return meaning !== undefined || (name.flags & this.indirect) === 0 ? meaning : this.findIndirectly(name);
  }

  /** Whether the name is a macro, or an alias of one. */
  isDefined(name: Token): boolean {
    const meaning = this.find(this.target(name));
    return meaning !== undefined && !isAlias(meaning);
  }

  define(name: Token, meaning: Meaning, ignoreCase = false): void {
    if (!ignoreCase && this.isSimple(name) && (meaning.kind !== undefined || meaning.plain)) name.meaning = meaning;
    else this.defineInGeneral(name, meaning, ignoreCase);
  }

  undefine(name: Token): void {
    if (this.isSimple(name)) name.meaning = undefined;
    else this.undefineThroughAliases(name, new Set());
  }

  /** Each alias that the name answers to stays, and passes the removal on to its target. */
  private undefineThroughAliases(name: Token, seen: Set<Token>): void {
    const holder = this.holderOf(name);
    const family = this.orderedFamily(name, holder);
    const aliases = (family?.definitionsOf(holder) ?? definitionsIn(holder.meaning)).filter(isAlias);
    if (aliases.length === 0 || !this.aliasesEnabled || seen.has(name)) {
      this.remove(name);
      return;
    }
    seen.add(name);
    family?.undefine(holder, aliases);
    for (const alias of aliases) this.undefineThroughAliases(alias.body[0], seen);
  }

  /** Removes every definition that the name answers to, even one that is an alias. */
  remove(name: Token): void {
    const holder = this.holderOf(name);
    const family = this.orderedFamily(name, holder);
    if (family === undefined) holder.meaning = undefined;
    else family.undefine(holder);
  }

  /** Removes those of the holders' definitions that are aliases, or those that are not. */
  clear(holders: Iterable<Token>, aliases: boolean): void {
    const goes = (meaning: Meaning | undefined): boolean => isAlias(meaning) === aliases;
    for (const holder of holders) {
      if (holder.family?.isOrdered) holder.family.removeIf(goes);
      else if (goes(holder.meaning) && holder.kind !== Kind.Directive) holder.meaning = undefined;
    }
  }

  /** Every token on which a global macro of either kind can hang. */
  globalHolders(): Token[] {
    return [...this.pp.names.all(), ...(this.families?.holders() ?? [])];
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
      this.families = new Families();
      this.indirect |= Flag.StartsWord;
      for (const token of this.pp.names.all()) if (token.meaning !== undefined) this.families.of(token);
    }
    return this.families.of(name);
  }

  /** The name at the end of a chain of aliases. With `ignoreCase`, an alias in any spelling is followed. */
  target(name: Token, ignoreCase = false): Token {
    let current = name;
    let seen: Set<Token> | undefined;
    for (;;) {
      const meaning = (ignoreCase ? this.scopedFamily(current).newest : undefined) ?? this.find(current);
      if (!isAlias(meaning) || !this.aliasesEnabled || seen?.has(current)) return current;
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
    if (name.kind === Kind.ContextLocal) return this.pp.contexts.meaningOf(name);
    const builtin = name.kind === Kind.Directive ? findFunction(name) : undefined;
    if (builtin !== undefined) name.meaning = builtinDefinition(name, builtin);
    return name.meaning;
  }

  private holderOf(name: Token): Token {
    return name.kind === Kind.ContextLocal ? this.pp.contexts.holderOf(name) : name;
  }

  private scopedFamily(name: Token): Family {
    return name.kind === Kind.ContextLocal ? this.pp.contexts.familyOf(name) : this.familyOf(name);
  }

  /** The name's family, if it keeps the definitions of all its spellings. */
  private orderedFamily(name: Token, holder: Token): Family | undefined {
    const family = name.kind === Kind.Name && this.families !== undefined ? this.familyOf(name) : holder.family;
    return family?.isOrdered ? family : undefined;
  }

  private defineInGeneral(written: Token, meaning: Meaning, ignoreCase: boolean): void {
    const name = isAlias(meaning) ? written : this.target(written, ignoreCase);
    const holder = this.holderOf(name);
    const family = ignoreCase || isAlias(meaning) ? this.scopedFamily(name) : this.orderedFamily(name, holder);
    const replaced = family === undefined ? redefine(holder, meaning) : family.define(holder, meaning, ignoreCase);
    if (replaced !== undefined && (parameterCount(replaced) === 0) !== (parameterCount(meaning) === 0)) {
      const message = `\`${name.text}\` is defined both with and without parameters`;
      this.pp.report("define-parameters-conflict", message, focusOn(written));
    }
  }
}

/** Defines a name that no macro shares by ignoring case, and returns the definition that is replaced. */
function redefine(holder: Token, meaning: Meaning): Meaning | undefined {
  const definitions = definitionsIn(holder.meaning);
  const index = definitions.findIndex((old) => competes(old, meaning));
  const replaces = index >= 0 && supersedes(meaning, definitions[index]);
  holder.meaning = combine(replaces ? definitions.with(index, meaning) : [meaning, ...definitions]);
  return replaces ? definitions[index] : undefined;
}

import { Flag, Kind, type Token } from "../../grammar/nasm/token.js";
import type { Int } from "../primitives/integer.js";
import { CaseFamilies, type CaseFamily } from "./case-families.js";
import { findFunction } from "./functions.js";
import { describeDefinition } from "./macro-events.js";
import {
  builtinDefinition,
  combine,
  conflicts,
  Definition,
  definitionsIn,
  isAlias,
  type Meaning,
  parameterCount,
  supersedes,
} from "./meaning.js";
import type { Preprocessor } from "./preprocessor.js";
import { focusOn, numeral } from "./tokens.js";

/** A loop's counter passes through millions of values, so the cache of number tokens is bounded. */
const MOST_CACHED_NUMBERS = 1 << 16;

/**
 * Defines, removes and looks up single-line macros. A macro is stored in the `meaning` field of a token, called its
 * holder. That is the name's own token, except for a `%$name` or a macro that ignores case, which have a separate one.
 */
export class Definitions {
  aliasesEnabled = true;
  /** A token with any of these flags may be a macro even though its own `meaning` is unset, so it needs `find`. */
  lookUpFlags: number = Flag.Preprocessor;
  private families: CaseFamilies | undefined = undefined;
  private readonly numbers = new Map<Int, Meaning>();

  constructor(private readonly pp: Preprocessor) {}

  find(name: Token): Meaning | undefined {
    const { meaning } = name;
    return meaning !== undefined || (name.flags & this.lookUpFlags) === 0 ? meaning : this.findIndirectly(name);
  }

  /** Whether the name is a macro, or an alias of one. */
  isDefined(name: Token): boolean {
    const meaning = this.find(this.resolveAlias(name));
    return meaning !== undefined && !isAlias(meaning);
  }

  define(name: Token, meaning: Meaning, ignoreCase = false): void {
    this.pp.observer.macroDefinition?.(describeDefinition(name, meaning, ignoreCase, this.pp.frames.writtenAt()));
    if (!ignoreCase && this.isSimple(name) && (meaning.kind !== undefined || meaning.plain)) name.meaning = meaning;
    else this.defineInGeneral(name, meaning, ignoreCase);
  }

  undefine(name: Token): void {
    if (this.isSimple(name)) name.meaning = undefined;
    else this.undefineThroughAliases(name, new Set());
  }

  /** Undefines the target of each alias of this name and keeps the aliases. A name with no alias is itself removed. */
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

  /** Removes every definition that matches the name, including aliases. */
  remove(name: Token): void {
    const holder = this.holderOf(name);
    const family = this.orderedFamily(name, holder);
    if (family === undefined) holder.meaning = undefined;
    else family.undefine(holder);
  }

  /** Removes the aliases stored on the given tokens if `aliases` is set, and otherwise their other definitions. */
  clear(holders: Iterable<Token>, aliases: boolean): void {
    const goes = (meaning: Meaning | undefined): boolean => isAlias(meaning) === aliases;
    for (const holder of holders) {
      if (holder.family?.isOrdered) holder.family.removeIf(goes);
      else if (goes(holder.meaning) && holder.kind !== Kind.Directive) holder.meaning = undefined;
    }
  }

  /** Returns every token that can store a single-line or multi-line macro outside a context. */
  globalHolders(): Token[] {
    return [...this.pp.names.all(), ...(this.families?.holders() ?? [])];
  }

  /**
   * Returns the body that `%assign` gives a macro. Equal numbers share one object, since a `Memo` compares identities.
   */
  numberBody(value: Int): Meaning {
    let meaning = this.numbers.get(value);
    if (meaning === undefined) {
      const digits = numeral(value < 0 ? -value : value);
      meaning = value < 0 ? new Definition(digits, [this.pp.names.intern("-"), digits]) : digits;
      if (this.numbers.size < MOST_CACHED_NUMBERS) this.numbers.set(value, meaning);
    }
    return meaning;
  }

  /** Returns a name's spellings in all cases. The first call turns on case-insensitive look-up for every name. */
  familyOf(name: Token): CaseFamily {
    if (name.family !== undefined) return name.family;
    if (this.families === undefined) {
      this.families = new CaseFamilies();
      this.lookUpFlags |= Flag.StartsWord;
      for (const token of this.pp.names.all()) if (token.meaning !== undefined) this.families.of(token);
    }
    return this.families.of(name);
  }

  /** Follows a chain of aliases and returns the last name. With `ignoreCase`, an alias in any case is followed. */
  resolveAlias(name: Token, ignoreCase = false): Token {
    let current = name;
    let seen: Set<Token> | undefined;
    for (;;) {
      const meaning = (ignoreCase ? this.scopedFamily(current).newest : undefined) ?? this.find(current);
      if (!isAlias(meaning) || !this.aliasesEnabled || seen?.has(current)) return current;
      seen = (seen ?? new Set<Token>()).add(current);
      current = meaning.body[0];
    }
  }

  /** Whether the name's `meaning` field holds its only definition, so that overwriting the field redefines it. */
  private isSimple({ flags, meaning }: Token): boolean {
    return (flags & this.lookUpFlags) === 0 && (meaning === undefined || meaning.kind !== undefined || meaning.plain);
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

  private scopedFamily(name: Token): CaseFamily {
    return name.kind === Kind.ContextLocal ? this.pp.contexts.familyOf(name) : this.familyOf(name);
  }

  /**
   * Returns the name's family if that keeps the definitions of all its spellings, so that changes must go through it.
   */
  private orderedFamily(name: Token, holder: Token): CaseFamily | undefined {
    const family = name.kind === Kind.Name && this.families !== undefined ? this.familyOf(name) : holder.family;
    return family?.isOrdered ? family : undefined;
  }

  private defineInGeneral(written: Token, meaning: Meaning, ignoreCase: boolean): void {
    const name = isAlias(meaning) ? written : this.resolveAlias(written, ignoreCase);
    const holder = this.holderOf(name);
    const family = ignoreCase || isAlias(meaning) ? this.scopedFamily(name) : this.orderedFamily(name, holder);
    const replaced = family === undefined ? redefine(holder, meaning) : family.define(holder, meaning, ignoreCase);
    if (replaced !== undefined && (parameterCount(replaced) === 0) !== (parameterCount(meaning) === 0)) {
      const message = `\`${name.text}\` is defined both with and without parameters`;
      this.pp.report("define-parameters-conflict", message, focusOn(written));
    }
  }
}

/** Defines a name for which no case-insensitive macro exists, and returns the definition that was replaced. */
function redefine(holder: Token, meaning: Meaning): Meaning | undefined {
  const definitions = definitionsIn(holder.meaning);
  const index = definitions.findIndex((old) => conflicts(old, meaning));
  const replaces = index >= 0 && supersedes(meaning, definitions[index]);
  holder.meaning = combine(replaces ? definitions.with(index, meaning) : [meaning, ...definitions]);
  return replaces ? definitions[index] : undefined;
}

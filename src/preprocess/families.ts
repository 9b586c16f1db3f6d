import { lowerCase } from "../../grammar/nasm/characters.js";
import { nameToken } from "../../grammar/nasm/lexeme.js";
import type { Token } from "../../grammar/nasm/token.js";
import type { ByteString } from "../primitives/bytes.js";
import { combine, competes, Definition, definitionsIn, isAlias, type Meaning, supersedes } from "./meaning.js";

/** One definition of a single-line macro. */
interface Entry {
  /** The one spelling that it answers to; undefined if it ignores case. */
  readonly spelling: Token | undefined;
  readonly meaning: Meaning;
}

const answersTo = (entry: Entry, spelling: Token): boolean =>
  entry.spelling === undefined || entry.spelling === spelling;

/**
 * The spellings of one name in upper and lower case.
 *
 * A macro that ignores case and one that heeds it do not replace each other: the newer hides the older, which comes
 * back if the newer is removed. So while any macro in the family ignores case, the family lists all its definitions
 * in order, and after each change works out what hangs on each spelling. A look-up stays a field read. It does the
 * same while it has an alias, because `%idefine` goes through an alias that is the newest of all the spellings.
 */
export class Family {
  /** Holds the macros that ignore case. No line contains it. */
  readonly holder: Token;
  readonly spellings: Token[] = [];
  /** Newest first. Empty while the order cannot matter: each spelling then keeps its own definitions. */
  private entries: Entry[] = [];

  constructor(lowerCaseName: ByteString) {
    this.holder = nameToken(lowerCaseName);
  }

  /** The latest definition in any spelling, where the order is kept. */
  get newest(): Meaning | undefined {
    return this.entries[0]?.meaning;
  }

  /** Whether the family lists its definitions, so that every change must go through it. */
  get isOrdered(): boolean {
    return this.entries.length > 0;
  }

  /** Returns the definition that the new one replaces, if it replaces one. */
  define(name: Token, meaning: Meaning, ignoreCase: boolean): Meaning | undefined {
    if (!this.isOrdered) {
      // The order among different spellings has not been kept until now, so that of their first mention stands in. It
      // matters only if one of them is made an alias, and a macro that ignores case is then defined.
      this.entries = this.spellings
        .toReversed()
        .flatMap((spelling) => definitionsIn(spelling.meaning).map((own) => ({ spelling, meaning: own })));
    }
    // A bare token is known by the name that led to it, which would let each spelling expand within the others.
    const entry = ignoreCase
      ? { spelling: undefined, meaning: meaning instanceof Definition ? meaning : new Definition(name, [meaning]) }
      : { spelling: name, meaning };
    const index = this.entries.findIndex(
      (old) => (ignoreCase || answersTo(old, name)) && competes(old.meaning, meaning),
    );
    const old = this.entries[index];
    const replaces = index >= 0 && old.spelling === entry.spelling && supersedes(meaning, old.meaning);
    if (replaces) this.entries[index] = entry;
    else this.entries.unshift(entry);
    this.publish();
    return replaces ? old.meaning : undefined;
  }

  /** All that a spelling answers to, newest first. */
  definitionsOf(name: Token): Meaning[] {
    return this.entries.filter((entry) => answersTo(entry, name)).map(({ meaning }) => meaning);
  }

  /** Removes all that a spelling answers to, except for some. */
  undefine(name: Token, kept: readonly Meaning[] = []): void {
    this.entries = this.entries.filter((entry) => !answersTo(entry, name) || kept.includes(entry.meaning));
    this.publish();
  }

  removeIf(goes: (meaning: Meaning) => boolean): void {
    this.entries = this.entries.filter(({ meaning }) => !goes(meaning));
    this.publish();
  }

  private publish(): void {
    const { entries, holder } = this;
    const meaningFor = (spelling: Token): Meaning | undefined => combine(this.definitionsOf(spelling));
    holder.meaning = meaningFor(holder);
    for (const spelling of this.spellings) {
      spelling.meaning = entries.some((entry) => entry.spelling === spelling) ? meaningFor(spelling) : undefined;
    }
    if (holder.meaning === undefined && !entries.some(({ meaning }) => isAlias(meaning))) this.entries = [];
  }
}

/** The families of one scope: the whole source, or one context. */
export class Families {
  private readonly byLowerCase = new Map<ByteString, Family>();

  /** The family of a name, which joins it if it has not yet. */
  of(name: Token): Family {
    if (name.family !== undefined) return name.family;
    const key = lowerCase(name.text);
    const family = this.byLowerCase.get(key) ?? new Family(key);
    this.byLowerCase.set(key, family);
    family.spellings.push(name);
    name.family = family;
    return family;
  }

  find(text: ByteString): Family | undefined {
    return this.byLowerCase.get(lowerCase(text));
  }

  holders(): Token[] {
    return Array.from(this.byLowerCase.values(), (family) => family.holder);
  }
}

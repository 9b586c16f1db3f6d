import { lowerCase } from "../../grammar/nasm/characters.js";
import { nameToken } from "../../grammar/nasm/lexeme.js";
import type { Token } from "../../grammar/nasm/token.js";
import type { ByteString } from "../primitives/bytes.js";
import { combine, conflicts, Definition, definitionsIn, isAlias, type Meaning, supersedes } from "./meaning.js";

/** One definition of a single-line macro. */
interface FamilyDefinition {
  /** The only spelling that this definition matches, or undefined if it ignores case. */
  readonly spelling: Token | undefined;
  readonly meaning: Meaning;
}

const matchesSpelling = (entry: FamilyDefinition, spelling: Token): boolean =>
  entry.spelling === undefined || entry.spelling === spelling;

/**
 * The upper- and lower-case spellings of one name.
 *
 * A case-insensitive macro and a case-sensitive one do not replace each other: the newer hides the older, which comes
 * back if the newer is removed. So while any macro in the family ignores case, the family lists all its definitions in
 * order, and after each change updates the `meaning` of each spelling's token. A look-up thus stays a field read. The
 * list is also kept while the family has an alias, because `%idefine` follows an alias if that is the newest definition
 * in any spelling.
 */
export class CaseFamily {
  /** The token that stores the family's case-insensitive macros. It never appears in a line. */
  readonly holder: Token;
  readonly spellings: Token[] = [];
  /** All definitions, newest first. This is empty while their order cannot matter; each token then keeps its own. */
  private entries: FamilyDefinition[] = [];

  constructor(lowerCaseName: ByteString) {
    this.holder = nameToken(lowerCaseName);
  }

  /** The latest definition in any spelling, or undefined if the family does not list its definitions. */
  get newest(): Meaning | undefined {
    return this.entries[0]?.meaning;
  }

  /** Whether the family lists its definitions, so that every change must go through it. */
  get isOrdered(): boolean {
    return this.entries.length > 0;
  }

  /** Adds a definition, and returns the one that it replaces, if any. */
  define(name: Token, meaning: Meaning, ignoreCase: boolean): Meaning | undefined {
    if (!this.isOrdered) {
      // The order of definitions across spellings was not recorded until now, so the order in which the spellings first
      // appeared is used instead. It matters only if one of them becomes an alias and a macro that ignores case is then
      // defined.
      this.entries = this.spellings
        .toReversed()
        .flatMap((spelling) => definitionsIn(spelling.meaning).map((own) => ({ spelling, meaning: own })));
    }
    // A one-token body is wrapped in a `Definition`. Otherwise the expander would identify the macro by the spelling
    // that called it, and would expand it again, in another spelling, within its own expansion.
    const entry = ignoreCase
      ? { spelling: undefined, meaning: meaning instanceof Definition ? meaning : new Definition(name, [meaning]) }
      : { spelling: name, meaning };
    const index = this.entries.findIndex(
      (old) => (ignoreCase || matchesSpelling(old, name)) && conflicts(old.meaning, meaning),
    );
    const old = this.entries[index];
    const replaces = index >= 0 && old.spelling === entry.spelling && supersedes(meaning, old.meaning);
    if (replaces) this.entries[index] = entry;
    else this.entries.unshift(entry);
    this.updateTokens();
    return replaces ? old.meaning : undefined;
  }

  /** Returns the definitions that match a spelling, newest first. */
  definitionsOf(name: Token): Meaning[] {
    return this.entries.filter((entry) => matchesSpelling(entry, name)).map(({ meaning }) => meaning);
  }

  /** Removes the definitions that match a spelling, except those in `kept`. */
  undefine(name: Token, kept: readonly Meaning[] = []): void {
    this.entries = this.entries.filter((entry) => !matchesSpelling(entry, name) || kept.includes(entry.meaning));
    this.updateTokens();
  }

  removeIf(goes: (meaning: Meaning) => boolean): void {
    this.entries = this.entries.filter(({ meaning }) => !goes(meaning));
    this.updateTokens();
  }

  private updateTokens(): void {
    const { entries, holder } = this;
    const meaningFor = (spelling: Token): Meaning | undefined => combine(this.definitionsOf(spelling));
    holder.meaning = meaningFor(holder);
    for (const spelling of this.spellings) {
      spelling.meaning = entries.some((entry) => entry.spelling === spelling) ? meaningFor(spelling) : undefined;
    }
    if (holder.meaning === undefined && !entries.some(({ meaning }) => isAlias(meaning))) this.entries = [];
  }
}

/** The case families of one scope, which is the whole source or one `%push` context. */
export class CaseFamilies {
  private readonly byLowerCase = new Map<ByteString, CaseFamily>();

  /** Returns a name's family, and adds the name to it on first use. */
  of(name: Token): CaseFamily {
    if (name.family !== undefined) return name.family;
    const key = lowerCase(name.text);
    const family = this.byLowerCase.get(key) ?? new CaseFamily(key);
    this.byLowerCase.set(key, family);
    family.spellings.push(name);
    name.family = family;
    return family;
  }

  find(text: ByteString): CaseFamily | undefined {
    return this.byLowerCase.get(lowerCase(text));
  }

  holders(): Token[] {
    return Array.from(this.byLowerCase.values(), (family) => family.holder);
  }
}

import type { Span } from "../../grammar/written.js";
import type { ByteString } from "../primitives/bytes.js";
import { countLeading } from "../source/locate.js";
import type { MacroDefinition } from "../source/macro-observer.js";
import type { Sym } from "../unit/symbol.js";
import type { ObservedRun, Place } from "./observed-run.js";
import type { SourceText, TokenInFile } from "./source-text.js";
import { keywordOf, type NameKind, standsAlone } from "./written-definitions.js";

/** A line that defines a name. */
export interface Site extends Place {
  /** Where the line is in a macro's body, the line outside any macro that has called it. */
  readonly origin?: Place;
  readonly macro?: MacroDefinition;
}

/** A symbol or a macro. All the definitions of one name are one entity. */
export class Entity {
  /** Undefined for a symbol that is used but nowhere defined. */
  kind: NameKind | undefined = undefined;
  readonly sites: Site[] = [];
  symbol: Sym | undefined = undefined;
  /** The name that this one is made from: `f` for the local label `f.loop`, and `point` for `point_size`. */
  parent: Entity | undefined = undefined;
  /** For a `%%name`, all such names that its macro has. */
  siblings: ReadonlySet<ByteString> | undefined = undefined;

  constructor(readonly name: ByteString) {}

  /** The name as it is usually written: `.loop` for `f.loop`, and `again` for a macro's `%%again`. */
  get ownName(): ByteString {
    if (this.parent !== undefined) return this.name.slice(this.parent.name.length);
    return GENERATED_LOCAL.exec(this.name)?.[1] ?? this.name;
  }
}

/** What a token stands for. A token in a macro's body may stand for another symbol in each call. */
export interface Meaning {
  readonly entities: readonly Entity[];
  /** For a macro, the definition that was in force when the line ran, if it did run. */
  readonly macro?: MacroDefinition;
}

/** The symbols that NASM's `%%name` and `%$name` become. */
const GENERATED_LOCAL = /^\.\.@\d+\.(.+)/;

/** A token's text without the marks around the name itself: `$`, `%%`, `%$` or quotes. */
export function bareName(text: ByteString): Span & { name: ByteString } {
  const start = /^(?:%%|%\$+|"|\$(?=[^$]))?/.exec(text)?.[0].length ?? 0;
  const end = text[0] === '"' ? text.length - 1 : text.length;
  return { start, end, name: text.slice(start, end) };
}

/** Sections have names of their own, which a label may share. */
const isSectionName = ({ statement, token }: TokenInFile): boolean =>
  /^(?:segment|\.?section|\.pushsection)$/.test(keywordOf(statement)) && token.start === statement.operands[0]?.start;

export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, create: () => Value): Value {
  const value = map.get(key) ?? create();
  map.set(key, value);
  return value;
}

/** What the run has shown of one file. */
class FileNames {
  /** By line, and then by spelling. */
  readonly meanings = new Map<number, Map<ByteString, { entities: Entity[]; macro?: MacroDefinition }>>();
  /** The labels that local names belong to, in the order of their lines. */
  readonly scopes: { readonly line: number; readonly entity: Entity }[] = [];
}

/**
 * Says which symbol or macro each token stands for. The run knows that exactly for the lines that it assembled, even
 * through macros. Other lines, such as skipped branches and broken lines, are resolved by their names.
 */
export class NameIndex {
  readonly symbols = new Map<ByteString, Entity>();
  readonly macros = new Map<ByteString, Entity>();
  private readonly files = new Map<SourceText, FileNames>();

  constructor(readonly run: ObservedRun) {}

  macroNamed(name: ByteString): Entity | undefined {
    const caseless = this.macros.get(name.toLowerCase());
    return this.macros.get(name) ?? (caseless?.sites.some(({ macro }) => macro?.ignoresCase) ? caseless : undefined);
  }

  /** The label that a local name on this line belongs to. */
  scopeAt(file: SourceText, line: number): Entity | undefined {
    const { scopes } = this.namesOf(file);
    return scopes[countLeading(scopes.length, (index) => scopes[index].line <= line) - 1]?.entity;
  }

  meaningOf(found: TokenInFile): Meaning | undefined {
    const { file, line, statement, token } = found;
    if (token.role === "comment" || this.isParameter(found)) return undefined;
    const observed = this.noted(file, line.first, token.text);
    if (observed !== undefined) return observed;
    if (!["name", "label", "macro", "mnemonic"].includes(token.role) || !standsAlone(statement, token))
      return undefined;
    const macro = this.macroNamed(token.text);
    const mayBeSymbol = token.role !== "mnemonic" && !isSectionName(found);
    const entity = macro ?? (mayBeSymbol ? this.symbolNamed(token.text, file, line.first) : undefined);
    return entity && { entities: [entity] };
  }

  /** Whether a token is a parameter's name on the line that defines a macro. */
  isParameter({ statement, token }: TokenInFile): boolean {
    const { tokens } = statement;
    const keyword = keywordOf(statement);
    if (keyword === ".macro") {
      const index = tokens.indexOf(token);
      return token.role === "name" && token.start > statement.operands[0]?.start && tokens[index - 1].text !== "=";
    }
    if (!keyword.endsWith("define") || tokens[2]?.text !== "(" || tokens[2].start !== tokens[1].end) return false;
    const close = tokens.findIndex(({ text }) => text === ")");
    const isDeclared = tokens.slice(3, close).some(({ text }) => text === token.text);
    return isDeclared && token !== tokens[1] && /^[\w.?@]/.test(token.text);
  }

  private symbolNamed(text: ByteString, file: SourceText, line: number): Entity | undefined {
    return this.symbols.get(this.fullName(text, file, line));
  }

  fullName(text: ByteString, file: SourceText, line: number): ByteString {
    if (this.run.syntax === "gnu" || text[0] === "%") return text;
    const { name } = bareName(text);
    return /^\.[^.]/.test(name) ? (this.scopeAt(file, line)?.name ?? "") + name : name;
  }

  noted(file: SourceText, line: number, spelling: ByteString): Meaning | undefined {
    return this.namesOf(file).meanings.get(line)?.get(spelling);
  }

  /** Records that the local names from a line on belong to a label. */
  addScope(file: SourceText, line: number, entity: Entity): void {
    const { scopes } = this.namesOf(file);
    const index = countLeading(scopes.length, (each) => scopes[each].line <= line);
    scopes.splice(index, 0, { line, entity });
  }

  private namesOf(file: SourceText): FileNames {
    return entryOf(this.files, file, () => new FileNames());
  }

  /** Records that a spelling on a line stands for an entity. */
  note({ file, line }: Place, spelling: ByteString, entity: Entity, macro?: MacroDefinition): void {
    const spellings = entryOf(this.namesOf(file).meanings, line, () => new Map());
    const meaning = entryOf(spellings, spelling, () => ({ entities: [], macro }));
    // A macro is expanded before any symbol of its name is looked for.
    if (meaning.macro !== undefined && macro === undefined) return;
    if (!meaning.entities.includes(entity)) meaning.entities.push(entity);
  }
}

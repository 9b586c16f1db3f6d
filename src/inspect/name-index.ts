import type { Span } from "../../grammar/written.js";
import type { ByteString } from "../primitives/bytes.js";
import { countLeading } from "../source/locate.js";
import type { MacroDefinition } from "../source/macro-observer.js";
import type { Position } from "../source/positions.js";
import type { Sym } from "../unit/symbol.js";
import type { ObservedRun, Place } from "./observed-run.js";
import type { SymbolEvent } from "./recorder.js";
import type { SourceText, TokenInFile } from "./source-text.js";
import { keywordOf, type NameKind, standsAlone, writtenDefinitions } from "./written-definitions.js";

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

function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, create: () => Value): Value {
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
  private readonly numbered = new Map<Sym, Entity>();
  private readonly files = new Map<SourceText, FileNames>();
  private readonly places = new Map<Position, Place | undefined>();

  constructor(readonly run: ObservedRun) {
    this.addMacros();
    this.addSymbols(run.record.symbolEvents);
    for (const file of run.files) this.addWrittenDefinitions(file);
  }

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
    const observed = this.namesOf(file).meanings.get(line.first)?.get(token.text);
    if (observed !== undefined) return observed;
    if (!["name", "label", "macro", "mnemonic"].includes(token.role) || !standsAlone(statement, token))
      return undefined;
    const macro = this.macroNamed(token.text);
    const entity = macro ?? (token.role === "mnemonic" ? undefined : this.symbolNamed(token.text, file, line.first));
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

  private fullName(text: ByteString, file: SourceText, line: number): ByteString {
    if (this.run.syntax === "gnu" || text[0] === "%") return text;
    const { name } = bareName(text);
    return /^\.[^.]/.test(name) ? (this.scopeAt(file, line)?.name ?? "") + name : name;
  }

  private namesOf(file: SourceText): FileNames {
    return entryOf(this.files, file, () => new FileNames());
  }

  private placeOf(at: Position): Place | undefined {
    return entryOf(this.places, at, () => this.run.placeOf(at));
  }

  private note({ file, line }: Place, spelling: ByteString, entity: Entity, macro?: MacroDefinition): void {
    const spellings = entryOf(this.namesOf(file).meanings, line, () => new Map());
    const meaning = entryOf(spellings, spelling, () => ({ entities: [], macro }));
    // A macro is expanded before any symbol of its name is looked for.
    if (meaning.macro !== undefined && macro === undefined) return;
    if (!meaning.entities.includes(entity)) meaning.entities.push(entity);
  }

  private addMacros(): void {
    const { macros, macroUses } = this.run.record;
    for (const [name, definitions] of macros) {
      const entity = entryOf(this.macros, name, () => new Entity(name));
      entity.kind = "macro";
      for (const macro of definitions.values()) {
        const place = this.placeOf(macro.at);
        if (place === undefined) continue;
        entity.sites.push({ ...place, macro });
        this.note(place, macro.name, entity, macro);
      }
    }
    for (const { at, spelling, definition } of macroUses) {
      const [place, entity] = [this.placeOf(at), this.macroNamed(spelling)];
      if (place !== undefined && entity !== undefined) this.note(place, spelling, entity, definition);
    }
  }

  private entityOf({ symbol, name }: SymbolEvent): Entity {
    // GNU's `1:` is another label each time.
    if (/^\d/.test(name)) return entryOf(this.numbered, symbol, () => new Entity(name));
    return entryOf(this.symbols, name, () => new Entity(name));
  }

  private addSymbols(events: readonly SymbolEvent[]): void {
    const bySymbol = new Map(events.map((event) => [event.symbol, this.entityOf(event)]));
    for (const event of events) if (event.kind !== undefined) this.addDefinition(event, bySymbol);
    for (const event of events) {
      const entity = this.entityOf(event);
      const { name, ownName, parent } = entity;
      const spellings = new Set([event.spelling, name, `$${name}`, `"${name}"`]);
      // In `at .x`, the directive makes the field's full name from the local one that is written.
      const mayBeLocal =
        parent !== undefined && ownName[0] === "." && (event.kind !== undefined || this.keywordAt(event.at) === "at");
      if (mayBeLocal) spellings.add(ownName);
      else if (parent === undefined && ownName !== name) spellings.add(`%%${ownName}`).add(`%$${ownName}`);
      // A name may be written in any of the calls that have passed it down.
      for (const at of this.run.chainOf(event.at)) {
        const place = this.placeOf(at);
        if (place !== undefined) for (const spelling of spellings) this.note(place, spelling, entity);
      }
    }
  }

  private keywordAt(at: Position): ByteString | undefined {
    const place = this.placeOf(this.run.chainOf(at)[0]);
    const statement = place?.file.line(place.line).statements.at(0);
    return statement && keywordOf(statement);
  }

  private addDefinition(event: SymbolEvent, bySymbol: ReadonlyMap<Sym, Entity>): void {
    const { symbol, at, kind } = event;
    const entity = this.entityOf(event);
    const [place, origin] = [this.placeOf(this.run.chainOf(at)[0]), this.placeOf(this.run.originOf(at))];
    const keyword = this.keywordAt(at);
    entity.symbol = symbol;
    entity.kind = keyword === "struc" ? "structure" : kind === "common" ? "extern" : kind;
    const scope = symbol.scope && bySymbol.get(symbol.scope);
    if (keyword === "endstruc") entity.parent = this.symbols.get(entity.name.replace(/_size$/, ""));
    else if (scope !== undefined && entity.name.startsWith(`${scope.name}.`)) entity.parent = scope;
    const last = entity.sites.at(-1);
    if (place !== undefined && (last?.file !== place.file || last.line !== place.line))
      entity.sites.push({ ...place, origin });
    if (origin !== undefined && symbol.scope === symbol) this.addScope(origin.file, origin.line, entity);
  }

  private addScope(file: SourceText, line: number, entity: Entity): void {
    const { scopes } = this.namesOf(file);
    scopes.splice(
      countLeading(scopes.length, (index) => scopes[index].line <= line),
      0,
      { line, entity },
    );
  }

  /** Adds the definitions on lines that the run has skipped, has failed on, or has not reached. */
  private addWrittenDefinitions(file: SourceText): void {
    const { meanings } = this.namesOf(file);
    let macroDepth = 0;
    for (const { first: line, offset, statements } of file.lines()) {
      for (const statement of statements) {
        for (const { token, kind } of writtenDefinitions(statement)) {
          const isMacro = kind === "macro";
          const isLocal = this.run.syntax === "nasm" && token.text[0] === ".";
          const observed = meanings.get(line)?.get(token.text)?.entities[0];
          if (observed?.kind !== undefined || (!isMacro && this.macroNamed(token.text) !== undefined)) continue;
          // In a macro that is never called, nothing shows which label a local one would belong to.
          if (isLocal && macroDepth > 0) continue;
          const name = isMacro ? token.text : this.fullName(token.text, file, line);
          const entity = entryOf(isMacro ? this.macros : this.symbols, name, () => new Entity(name));
          if (entity.kind === undefined && isLocal) entity.parent = this.scopeAt(file, line);
          entity.kind ??= kind;
          entity.sites.push({ file, line, offset });
          const opensScope = this.run.syntax === "nasm" && (kind === "label" || kind === "structure") && !isLocal;
          if (opensScope && macroDepth === 0) this.addScope(file, line, entity);
        }
        const keyword = keywordOf(statement);
        if (/^%i?r?macro$/.test(keyword)) macroDepth++;
        else if (/^%endm(?:acro)?$/.test(keyword)) macroDepth = Math.max(0, macroDepth - 1);
      }
    }
  }
}

import type { ByteString } from "../primitives/bytes.js";
import type { Position } from "../source/positions.js";
import type { Sym } from "../unit/symbol.js";
import { Entity, entryOf, type NameIndex } from "./name-index.js";
import type { Place } from "./observed-run.js";
import type { SymbolEvent } from "./recorder.js";
import { keywordOf } from "./written-definitions.js";

interface WrittenLine extends Place {
  readonly text: ByteString;
  /** That of its first statement, in lower case. */
  readonly keyword: ByteString;
}

/** Fills an index with the definitions and the references that a run has been told of. */
export class ObservedNames {
  private readonly numbered = new Map<Sym, Entity>();
  /** By written position. Macros bring the same few lines up again and again. */
  private readonly lines = new Map<Position, WrittenLine | undefined>();

  constructor(private readonly names: NameIndex) {}

  addAll(): void {
    this.addMacros();
    const events = this.names.run.record.symbolEvents;
    const bySymbol = new Map(events.map((event) => [event.symbol, this.entityOf(event)]));
    for (const event of events) if (event.kind !== undefined) this.addDefinition(event, bySymbol);
    for (const event of events) this.addMention(event);
  }

  private lineAt(written: Position): WrittenLine | undefined {
    return entryOf(this.lines, written, () => {
      const place = this.names.run.placeOf(written);
      if (place === undefined) return undefined;
      const { text, statements } = place.file.line(place.line);
      return { ...place, text, keyword: statements.length === 0 ? "" : keywordOf(statements[0]) };
    });
  }

  private addMacros(): void {
    const { names } = this;
    const { macros, macroUses } = names.run.record;
    for (const [name, definitions] of macros) {
      const entity = entryOf(names.macros, name, () => new Entity(name));
      entity.kind = "macro";
      for (const macro of definitions.values()) {
        const place = this.lineAt(macro.at);
        if (place === undefined) continue;
        entity.sites.push({ ...place, macro });
        if (place.text.includes(macro.name)) names.note(place, macro.name, entity, macro);
      }
    }
    for (const { at, spelling, definition } of macroUses) {
      const [place, entity] = [this.lineAt(at), names.macroNamed(spelling)];
      if (place !== undefined && entity !== undefined) names.note(place, spelling, entity, definition);
    }
  }

  private entityOf({ symbol, name }: SymbolEvent): Entity {
    // GNU's `1:` is another label each time.
    if (/^\d/.test(name)) return entryOf(this.numbered, symbol, () => new Entity(name));
    return entryOf(this.names.symbols, name, () => new Entity(name));
  }

  private addDefinition(event: SymbolEvent, bySymbol: ReadonlyMap<Sym, Entity>): void {
    const { names } = this;
    const { symbol, at, kind } = event;
    const entity = this.entityOf(event);
    const [place, origin] = [this.lineAt(names.run.chainOf(at)[0]), this.lineAt(names.run.originOf(at))];
    entity.symbol = symbol;
    entity.kind = place?.keyword === "struc" ? "structure" : kind === "common" ? "extern" : kind;
    const scope = symbol.scope && bySymbol.get(symbol.scope);
    if (place?.keyword === "endstruc") entity.parent = names.symbols.get(entity.name.replace(/_size$/, ""));
    else if (scope !== undefined && entity.name.startsWith(`${scope.name}.`)) entity.parent = scope;
    const last = entity.sites.at(-1);
    if (place !== undefined && (last?.file !== place.file || last.line !== place.line))
      entity.sites.push({ ...place, origin });
    if (origin !== undefined && symbol.scope === symbol) names.addScope(origin.file, origin.line, entity);
  }

  /** A name may be written on the event's own line, or in any of the calls that have passed it down. */
  private addMention(event: SymbolEvent): void {
    const entity = this.entityOf(event);
    const { name, ownName, parent } = entity;
    for (const written of this.names.run.chainOf(event.at)) {
      const place = this.lineAt(written);
      if (place === undefined || !place.text.includes(ownName)) continue;
      const spellings = [event.spelling, name, `$${name}`, `"${name}"`];
      // In `at .x`, the directive makes the field's full name from the local one that is written.
      const mayBeLocal = event.kind !== undefined || place.keyword === "at";
      if (parent !== undefined && ownName[0] === "." && mayBeLocal) spellings.push(ownName);
      else if (parent === undefined && ownName !== name) spellings.push(`%%${ownName}`, `%$${ownName}`);
      for (const spelling of spellings) if (place.text.includes(spelling)) this.names.note(place, spelling, entity);
    }
  }
}

import type { Span } from "../../grammar/written.js";
import { decodeUtf8 } from "../primitives/bytes.js";
import { bareName, type Entity, type Meaning, type NameIndex, type Site } from "./name-index.js";
import type { Place } from "./observed-run.js";
import { comparePoints, type Location, type Range, withoutDuplicates } from "./places.js";
import type { SourceText, TokenInFile } from "./source-text.js";
import { keywordOf, type NameKind } from "./written-definitions.js";

/** A place where a name is written. */
export interface Occurrence extends Location {
  readonly isDefinition: boolean;
  /** What else the same token stands for, in other calls of the macro that it is in. */
  readonly entities: readonly Entity[];
}

export interface OutlineItem {
  readonly name: string;
  readonly kind: NameKind;
  /** The name itself, and all the lines that belong to it. */
  readonly nameRange: Range;
  readonly range: Range;
  readonly children: readonly OutlineItem[];
}

/** The part of a token that is this entity's own name. In `f.loop`, `f` is the label's and `.loop` the local label's. */
export function ownSpan({ token }: TokenInFile, entity: Entity, syntax: string): Span {
  const isPlain = syntax === "gnu" && token.text[0] !== '"';
  const { start, end, name } = isPlain ? { start: 0, end: token.text.length, name: token.text } : bareName(token.text);
  const skipped = entity.parent !== undefined && name === entity.name ? entity.parent.name.length : 0;
  return { start: token.start + start + skipped, end: token.start + end };
}

export function* tokensIn(file: SourceText, line: TokenInFile["line"]): Generator<TokenInFile> {
  for (const statement of line.statements) for (const token of statement.tokens) yield { file, line, statement, token };
}

function nameOn(names: NameIndex, { file, line }: Place, entity: Entity): Location | undefined {
  const tokens = [...tokensIn(file, file.line(line))].filter((each) =>
    names.meaningOf(each)?.entities.includes(entity),
  );
  const found = tokens.find(({ token }) => token.role === "label") ?? tokens[0];
  return found && file.locationOf(found.token, found.line.offset);
}

function wholeLine({ file, line }: Place): Location {
  const { statements, offset } = file.line(line);
  return file.locationOf(statements[0]?.span ?? { start: 0, end: 0 }, offset);
}

/** The name in a definition. Where a macro has made a symbol, it is in the call, or else that whole call. */
export function locationOfSite(names: NameIndex, entity: Entity, site: Site): Location {
  const origin = site.origin ?? site;
  return nameOn(names, site, entity) ?? nameOn(names, origin, entity) ?? wholeLine(origin);
}

export function definitionsOf(names: NameIndex, { entities, macro }: Meaning): Location[] {
  const locations = entities.flatMap((entity) => {
    // A single-line macro may be defined hundreds of times, and only one definition was in force at the line.
    const inForce = macro?.isMultiLine === false ? entity.sites.filter((site) => site.macro?.at === macro.at) : [];
    return (inForce.length > 0 ? inForce : entity.sites).map((site) => locationOfSite(names, entity, site));
  });
  return withoutDuplicates(locations);
}

/** Every place in the source's files where one of these names is written, even as the start of another. */
export function occurrencesOf(names: NameIndex, entities: readonly Entity[]): Occurrence[] {
  const found: Occurrence[] = [];
  const { syntax, files } = names.run;
  const wanted = new Set(entities);
  for (const spelling of new Set(entities.map(({ ownName }) => ownName))) {
    for (const file of files) {
      for (const line of file.linesWith(spelling)) {
        for (const each of tokensIn(file, line)) {
          const meant = names.meaningOf(each)?.entities ?? [];
          const entity = meant.find((one) => wanted.has(one));
          const child = meant.find(({ parent }) => parent !== undefined && wanted.has(parent));
          if (entity !== undefined) {
            const location = file.locationOf(ownSpan(each, entity, syntax), line.offset);
            const site = entity.sites.find((one) =>
              [one, one.origin].some((at) => at?.file === file && at.line === line.first),
            );
            const definition = site && locationOfSite(names, entity, site).range.start;
            const isDefinition =
              definition !== undefined && comparePoints(definition, file.pointAt(line.offset + each.token.start)) === 0;
            found.push({ ...location, isDefinition, entities: meant });
          } else if (child !== undefined && bareName(each.token.text).name === child.name) {
            const span = {
              start: each.token.start + bareName(each.token.text).start,
              end: ownSpan(each, child, syntax).start,
            };
            found.push({ ...file.locationOf(span, line.offset), isDefinition: false, entities: [] });
          }
        }
      }
    }
  }
  return withoutDuplicates(found);
}

/** The line that closes a structure or a multi-line macro that opens on this one. */
function closingLine(file: SourceText, first: number): number | undefined {
  const keywordOn = (line: number): string => file.line(line).statements.map(keywordOf).at(0) ?? "";
  const opens = /^(?:%i?r?macro|\.macro|struc)$/;
  if (!opens.test(keywordOn(first))) return undefined;
  for (let [line, depth] = [first, 0]; line < file.lineCount; line = file.line(line).end) {
    if (opens.test(keywordOn(line))) depth++;
    else if (/^(?:%endm(?:acro)?|\.endm|endstruc)$/.test(keywordOn(line)) && --depth === 0) return line;
  }
  return undefined;
}

/** The names that a file defines, with local labels within their label, and fields within their structure. */
export function outlineOf(names: NameIndex, file: SourceText): OutlineItem[] {
  const listed = [...names.symbols.values(), ...names.macros.values()].flatMap((entity) => {
    const { kind, name, ownName, parent } = entity;
    if (kind === undefined || name.startsWith("..@") || (parent !== undefined && ownName === "_size")) return [];
    const isWritten = (site: Site): boolean => kind !== "macro" || nameOn(names, site, entity) !== undefined;
    const site = entity.sites.find((each) => (each.origin ?? each).file === file && isWritten(each));
    if (site === undefined) return [];
    const origin = site.origin ?? site;
    return { entity, line: origin.line, nameRange: (nameOn(names, origin, entity) ?? wholeLine(origin)).range };
  });
  listed.sort((a, b) => comparePoints(a.nameRange.start, b.nameRange.start));

  const isTemporary = ({ name }: Entity): boolean => names.run.syntax === "gnu" && name.startsWith(".L");
  const top: (OutlineItem & { range: Range; children: OutlineItem[] })[] = [];
  let owner: { entity: Entity; item: (typeof top)[number]; lastLine: number | undefined } | undefined;
  const endOf = (line: number): Range["end"] => file.pointAt(file.endOf(file.line(line).end - 1));
  for (const { entity, line, nameRange } of listed) {
    const lastLine = closingLine(file, line);
    const range = { start: { line, character: 0 }, end: endOf(lastLine ?? line) };
    const item = { name: decodeUtf8(entity.ownName), kind: entity.kind as NameKind, nameRange, range, children: [] };
    if (owner?.lastLine !== undefined && line > owner.lastLine) owner = undefined;
    const isInside = owner?.lastLine !== undefined || entity.parent === owner?.entity || isTemporary(entity);
    if (owner !== undefined && isInside) {
      owner.item.children.push(item);
      if (comparePoints(range.end, owner.item.range.end) > 0)
        owner.item.range = { ...owner.item.range, end: range.end };
    } else {
      top.push({
        ...item,
        name: decodeUtf8(entity.kind === "macro" ? (entity.sites[0].macro?.name ?? entity.name) : entity.name),
      });
      if (lastLine !== undefined || entity.kind === "label") owner = { entity, item: top[top.length - 1], lastLine };
    }
  }
  return top;
}

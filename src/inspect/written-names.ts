import type { WrittenStatement } from "../../grammar/written.js";
import type { ByteString } from "../primitives/bytes.js";
import { Entity, entryOf, type NameIndex } from "./name-index.js";
import type { Place } from "./observed-run.js";
import type { SourceText } from "./source-text.js";
import { keywordOf, type NameKind, standsAlone, writtenDefinitions } from "./written-definitions.js";

/** The lines of one macro's body that hold each `%%name`, with what they define it as, if they do. */
type MacroLocals = Map<ByteString, { place: Place; kind: NameKind | undefined }[]>;

function addDefinition(names: NameIndex, place: Place, text: ByteString, kind: NameKind, isInMacro: boolean): void {
  const { file, line } = place;
  const isMacro = kind === "macro";
  const isLocal = names.run.syntax === "nasm" && text[0] === "." && !isMacro;
  const isObserved = names.noted(file, line, text)?.entities[0].kind !== undefined;
  if (isObserved || (!isMacro && names.macroNamed(text) !== undefined)) return;
  // In a macro that is never called, nothing shows which label a local one would belong to.
  if (isLocal && isInMacro) return;
  const name = isMacro ? text : names.fullName(text, file, line);
  const entity = entryOf(isMacro ? names.macros : names.symbols, name, () => new Entity(name));
  if (entity.kind === undefined && isLocal) entity.parent = names.scopeAt(file, line);
  entity.kind ??= kind;
  entity.sites.push(place);
  const opensScope = names.run.syntax === "nasm" && (kind === "label" || kind === "structure") && !isLocal;
  if (opensScope && !isInMacro) names.addScope(file, line, entity);
}

function collectLocals(locals: MacroLocals, place: Place, statement: WrittenStatement): void {
  for (const token of statement.tokens) {
    if (!/^%%./.test(token.text) || !standsAlone(statement, token)) continue;
    const kind = writtenDefinitions(statement).find((each) => each.token === token)?.kind;
    entryOf(locals, token.text, () => []).push({ place, kind });
  }
}

/** A `%%name` is the same name throughout its macro's body, whether or not a call has run the line. */
function addLocals(names: NameIndex, locals: MacroLocals): void {
  const siblings = new Set([...locals.keys()].map((text) => text.slice("%%".length)));
  for (const [text, mentions] of locals) {
    const observed = mentions.flatMap(({ place }) => names.noted(place.file, place.line, text)?.entities ?? []);
    const entity = observed[0] ?? new Entity(`..@0.${text.slice("%%".length)}`);
    entity.siblings = siblings;
    for (const { place, kind } of mentions) {
      if (names.noted(place.file, place.line, text) === undefined) names.note(place, text, entity);
      if (kind === undefined || observed.length > 0) continue;
      entity.kind ??= kind;
      entity.sites.push(place);
    }
  }
}

/** Adds to an index the definitions on lines that the run has skipped, has failed on, or has not reached. */
export function addWrittenNames(names: NameIndex, file: SourceText): void {
  const openMacros: MacroLocals[] = [];
  for (const { first: line, offset, statements } of file.lines()) {
    const place = { file, line, offset };
    for (const statement of statements) {
      for (const { token, kind } of writtenDefinitions(statement)) {
        if (token.text[0] !== "%") addDefinition(names, place, token.text, kind, openMacros.length > 0);
      }
      if (openMacros.length > 0) collectLocals(openMacros[openMacros.length - 1], place, statement);
      const keyword = keywordOf(statement);
      if (/^%i?r?macro$/.test(keyword)) openMacros.push(new Map());
      else if (/^%endm(?:acro)?$/.test(keyword)) addLocals(names, openMacros.pop() ?? new Map());
    }
  }
  for (const locals of openMacros) addLocals(names, locals);
}

import { decodeUtf8, encodeUtf8 } from "../primitives/bytes.js";
import { fingerprint } from "./code.js";
import type { Entity, NameIndex } from "./name-index.js";
import { type Occurrence, occurrencesOf, ownSpan, tokensIn } from "./navigation.js";
import type { ObservedRun } from "./observed-run.js";
import { type Edit, keyOf, type Location } from "./places.js";
import type { TokenInFile } from "./source-text.js";
import { createLineParser } from "./statement-cache.js";

/** Why a name cannot be renamed, as a sentence for the user. */
export class RenameRefusal {
  constructor(readonly reason: string) {}
}

export interface RenameTarget extends Location {
  readonly name: string;
}

/** With the entities that share a token with these, since renaming that token renames them too. */
function connectedOccurrences(
  names: NameIndex,
  start: readonly Entity[],
): { entities: Entity[]; occurrences: Occurrence[] } {
  for (let entities = [...start]; ; ) {
    const occurrences = occurrencesOf(names, entities);
    const all = new Set([...entities, ...occurrences.flatMap((each) => each.entities)]);
    if (all.size === entities.length) return { entities, occurrences };
    entities = [...all];
  }
}

/** What a cursor is on. In `point.x` or `point_size`, that may be the structure's part of the name. */
function entitiesAt(names: NameIndex, found: TokenInFile, offset: number): readonly Entity[] {
  const entities = names.meaningOf(found)?.entities ?? [];
  const parent = entities[0]?.parent;
  if (parent === undefined || !found.token.text.includes(entities[0].name)) return entities;
  const isOnParent = offset - found.line.offset < ownSpan(found, entities[0], names.run.syntax).start;
  return isOnParent || entities[0].ownName === "_size" ? [parent] : entities;
}

export function renameTarget(
  names: NameIndex,
  found: TokenInFile | undefined,
  offset: number,
): RenameTarget | RenameRefusal {
  const [entity] = found === undefined ? [] : entitiesAt(names, found, offset);
  if (found === undefined || entity === undefined)
    return new RenameRefusal("There is no label, constant or macro here.");
  const name = decodeUtf8(entity.ownName);
  if (/^\d/.test(name)) return new RenameRefusal("A numeric label has no name to change.");
  const occurrences = occurrencesOf(names, [entity]);
  const definitions = new Set(occurrences.filter(({ isDefinition }) => isDefinition).map(keyOf));
  if (definitions.size === 0) {
    const why = entity.sites.length > 0 ? "a macro makes its name from parts" : "no file of this source defines it";
    return new RenameRefusal(`\`${name}\` cannot be renamed: ${why}.`);
  }
  const { start, end } = found.file.rangeOf(found.token, found.line.offset);
  const here = occurrences.find(
    ({ path, range }) =>
      path === found.file.path &&
      range.start.line === start.line &&
      range.start.character >= start.character &&
      range.end.character <= end.character,
  );
  return { path: found.file.path, range: here?.range ?? { start, end }, name };
}

function checkNewName(names: NameIndex, entities: readonly Entity[], name: string): RenameRefusal | undefined {
  const { syntax } = names.run;
  const text = encodeUtf8(name);
  const tokens = createLineParser(syntax)(text).flatMap((statement) => statement.tokens);
  const [inOperand] = createLineParser(syntax)(`jmp ${text}`);
  if (tokens.length !== 1 || tokens[0].text !== text || text[0] === "%" || inOperand.tokens[1].role !== "name") {
    return new RenameRefusal(`\`${name}\` is not a name that a symbol or a macro can have.`);
  }
  for (const { kind, ownName, parent, siblings } of entities) {
    if (text === ownName) continue;
    if (syntax === "nasm" && kind !== "macro" && (ownName[0] === ".") !== (text[0] === ".")) {
      return new RenameRefusal("A dot at its start makes a label local, so a new name cannot add or drop one.");
    }
    const isTaken =
      siblings?.has(text) ??
      (names.symbols.get((parent?.name ?? "") + text)?.kind !== undefined || names.macroNamed(text) !== undefined);
    if (isTaken && !entities.includes(names.macroNamed(text) as Entity))
      return new RenameRefusal(`\`${name}\` is defined already.`);
  }
  return undefined;
}

/** How often the edited lines name a macro's parameter. It rises if the new name is that of a parameter there. */
function countParameters(names: NameIndex, run: ObservedRun, edits: readonly Edit[]): number {
  return edits.flatMap(({ path, range }) => {
    const file = run.file(path);
    const tokens = file === undefined ? [] : [...tokensIn(file, file.line(range.start.line))];
    return tokens.filter((each) => names.isParameter(each));
  }).length;
}

/**
 * The edits that rename what a token stands for. Macros can paste and compare names in ways that no index shows, so
 * the edited source is assembled, and the rename is refused if its code differs.
 */
export function rename(
  names: NameIndex,
  found: TokenInFile | undefined,
  offset: number,
  wanted: string,
): Edit[] | RenameRefusal {
  const target = renameTarget(names, found, offset);
  if (target instanceof RenameRefusal) return target;
  const { run } = names;
  const { entities, occurrences } = connectedOccurrences(names, entitiesAt(names, found as TokenInFile, offset));
  // A local label may be given without its dot, and a macro's own label with its `%%`.
  const isLocal = run.syntax === "nasm" && target.name[0] === "." && wanted[0] !== ".";
  const name = isLocal ? `.${wanted}` : wanted.replace(entities[0].name.startsWith("..@") ? /^%[%$]/ : /^/, "");
  const refusal = checkNewName(names, entities, name);
  if (refusal !== undefined) return refusal;
  const edits = occurrences.map(({ path, range }) => ({ path, range, text: name }));
  const renamed = run.withEdits(edits);
  if (run.record.stopped !== undefined || renamed.record.stopped !== undefined) {
    return new RenameRefusal("The source could not be assembled to its end, so the rename could not be checked.");
  }
  if (countParameters(names, renamed, edits) > countParameters(names, run, edits))
    return new RenameRefusal(`\`${name}\` is a parameter of a macro that uses \`${target.name}\`.`);
  if (fingerprint(renamed) === fingerprint(run)) return edits;
  return new RenameRefusal(`Renaming \`${target.name}\` to \`${name}\` would change what the source assembles to.`);
}

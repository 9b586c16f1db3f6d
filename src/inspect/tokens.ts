import type { TokenRole } from "../../grammar/written.js";
import type { NameIndex } from "./name-index.js";
import type { ObservedRun } from "./observed-run.js";
import type { Range } from "./places.js";
import type { SourceText, TokenInFile } from "./source-text.js";
import type { NameKind } from "./written-definitions.js";

/** A token, with what the source has made of it. */
export interface RoledToken {
  /** It is always within one line: a token that spans several is split. */
  readonly range: Range;
  /** `name` is left only for a name that nothing defines. */
  readonly role: TokenRole | NameKind;
  readonly isDefinition: boolean;
  /** Whether it is in a branch of a conditional that is not taken. */
  readonly isSkipped: boolean;
}

/** The lines of a file that a conditional has skipped every time that the file was read. */
export function skippedLines(run: ObservedRun, file: SourceText): Set<number> {
  const counts = new Map<number, number>();
  for (const [opening, closing] of run.record.skips) {
    const [from, to] = [run.placeOf(opening), run.placeOf(closing)];
    if (from?.file !== file || to?.file !== file) continue;
    for (let line = file.line(from.line).end; line < to.line; line++) counts.set(line, (counts.get(line) ?? 0) + 1);
  }
  const inclusions = run.inclusions.filter((path) => path === file.path).length;
  return new Set([...counts].filter(([, count]) => count >= inclusions).map(([line]) => line));
}

function resolvedRole(names: NameIndex, found: TokenInFile): Pick<RoledToken, "role" | "isDefinition"> {
  const { file, line, statement, token } = found;
  // Layers such as x86inc make a macro of every instruction, which should still look like one.
  if (token.role === "mnemonic") return { role: token.role, isDefinition: false };
  if (token.role === "name" && names.isParameter(found)) return { role: "parameter", isDefinition: false };
  const entity = names.meaningOf(found)?.entities[0];
  if (entity?.kind === undefined) return { role: token.role, isDefinition: token.role === "label" };
  const isFirst = statement.tokens.find(({ text }) => text === token.text) === token;
  const isDefinition = isFirst && entity.sites.some((site) => site.file === file && site.line === line.first);
  return { role: entity.kind, isDefinition };
}

export function tokensOf(names: NameIndex, file: SourceText): RoledToken[] {
  const skipped = skippedLines(names.run, file);
  const tokens: RoledToken[] = [];
  for (const line of file.lines()) {
    const isSkipped = skipped.has(line.first);
    for (const statement of line.statements) {
      for (const token of statement.tokens) {
        const { role, isDefinition } = resolvedRole(names, { file, line, statement, token });
        for (let [start, end] = [line.offset + token.start, line.offset + token.end]; start < end; ) {
          const lineEnd = line.end === line.first + 1 ? end : Math.min(end, file.endOf(file.lineOf(start)));
          if (lineEnd > start)
            tokens.push({ range: file.rangeOf({ start, end: lineEnd }), role, isDefinition, isSkipped });
          start = lineEnd + 1;
        }
      }
    }
  }
  return tokens;
}

import type { Position, SourceFile, SourceMap } from "./positions.js";

export interface Location {
  readonly file: SourceFile;
  /** The file's name and the line's number as `%line` leaves them. */
  readonly name: string;
  readonly line: number;
}

/** The file and line of a position; within a macro, those of the line in its definition. */
export function locate(sources: SourceMap, at: Position): Location | undefined {
  const position = sources.expansionOf(at)?.line ?? at;
  const file = sources.files.findLast((candidate) => candidate.base <= position);
  if (file === undefined) return undefined;
  let line = 1;
  for (let i = 0; i < position - file.base; i++) if (file.bytes[i] === 0x0a) line++;
  return { file, name: file.name, line };
}

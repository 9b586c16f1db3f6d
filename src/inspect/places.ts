/** A place in a text as editors count it: lines from 0, and characters from 0 in UTF-16 code units. */
export interface Point {
  readonly line: number;
  readonly character: number;
}

/** The end is just past the range. */
export interface Range {
  readonly start: Point;
  readonly end: Point;
}

export interface Location {
  readonly path: string;
  readonly range: Range;
}

/** A change to a file: `text` takes the place of the range. */
export interface Edit extends Location {
  readonly text: string;
}

export const FILE_START: Range = { start: { line: 0, character: 0 }, end: { line: 0, character: 0 } };

export const comparePoints = (a: Point, b: Point): number => a.line - b.line || a.character - b.character;

export const keyOf = ({ path, range: { start } }: Location): string => `${start.line}:${start.character}:${path}`;

/** Keeps the first of the locations that start at one place. */
export function withoutDuplicates<T extends Location>(locations: readonly T[]): T[] {
  const seen = new Set<string>();
  return locations.filter((location) => !seen.has(keyOf(location)) && seen.add(keyOf(location)));
}

/** One line of the manual. docs/tables.md is the legend. */
export type Row = readonly [operands: string, operandEncoding: string, opcode: string, flags?: string];

/** Rows by lower-case mnemonic. The first row that fits the operands is used. */
export type Table = Readonly<Record<string, readonly Row[]>>;

/** What a table file exports. */
export interface Extension {
  /** The heading in the instruction reference. */
  readonly title: string;
  /** The CPU features, separated by spaces, of each row that names none itself; and any flags for all rows. */
  readonly feature: string;
  /** It is a function so that only the tables that a source uses are ever built. */
  readonly table: () => Table;
}

export const hex = (byte: number): string => (byte + 0x100).toString(16).slice(1).toUpperCase();

/** Joins tables. A mnemonic that is in several keeps all its rows, in order. */
export function merge(...tables: Table[]): Table {
  const merged: Record<string, readonly Row[]> = {};
  for (const table of tables) {
    for (const name in table) merged[name] = name in merged ? [...merged[name], ...table[name]] : table[name];
  }
  return merged;
}

/** Adds flags or features to rows. */
export function flagged(flags: string, rows: readonly Row[]): Row[] {
  return rows.map((row) => [row[0], row[1], row[2], row[3] ? `${row[3]} ${flags}` : flags]);
}

/** Adds flags or features to every row of a table. */
export function allFlagged(flags: string, table: Table): Table {
  return Object.fromEntries(Object.entries(table).map(([name, rows]) => [name, flagged(flags, rows)]));
}

/** The spellings of each condition, in the order of their codes. */
export const CONDITIONS: readonly (readonly string[])[] = [
  ["o"],
  ["no"],
  ["b", "c", "nae"],
  ["ae", "nb", "nc"],
  ["e", "z"],
  ["ne", "nz"],
  ["be", "na"],
  ["a", "nbe"],
  ["s"],
  ["ns"],
  ["p", "pe"],
  ["np", "po"],
  ["l", "nge"],
  ["ge", "nl"],
  ["le", "ng"],
  ["g", "nle"],
];

/** A mnemonic for each spelling of each condition, which stands in for the `*` of `pattern`. */
export function conditional(
  pattern: string,
  rows: (code: number) => readonly Row[],
  conditions: readonly (readonly string[])[] = CONDITIONS,
): Table {
  const [before, after] = pattern.split("*");
  const table: Record<string, readonly Row[]> = {};
  for (let code = 0; code < conditions.length; code++) {
    const shared = rows(code);
    for (const spelling of conditions[code]) table[before + spelling + after] = shared;
  }
  return table;
}

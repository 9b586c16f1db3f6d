import { lowerCase } from "../../../grammar/nasm/characters.js";
import type { Token } from "../../../grammar/nasm/token.js";
import { numeral, type Phrase } from "../tokens.js";
import type { Installer } from "./installer.js";

/** Each input's column in a truth table of eight rows, where `a` changes fastest. */
const COLUMNS: ReadonlyMap<string, string> = new Map(Object.entries({ a: "0xaa", b: "0xcc", c: "0xf0" }));

function columnOrSelf(token: Token): Token {
  const column = COLUMNS.get(lowerCase(token.text));
  return column === undefined ? token : numeral(column);
}

/**
 * `%use vtern` lets the last operand of a ternary logic instruction be a formula in `a`, `b` and `c`. Each input is
 * replaced by its column of the truth table, so the bitwise operators compute all eight rows, which are the immediate.
 */
export function vtern(installer: Installer): void {
  const run = ([first, second, third, formula]: readonly Phrase[], mnemonic: Token): Phrase[] => [
    installer.tokens`${mnemonic} ${first},${second},${third},(${formula.map(columnOrSelf)})`,
  ];
  for (const mnemonic of ["vpternlogd", "vpternlogq"]) {
    installer.statement(mnemonic, { least: 4, most: 4, greedy: false }, { takesLabel: false, run });
  }
}

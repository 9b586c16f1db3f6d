import type { RoledToken } from "../inspect/tokens.js";
import { TOKEN_MODIFIERS, TOKEN_TYPES } from "./semantic-legend.js";

type Style = readonly [type: (typeof TOKEN_TYPES)[number], ...modifiers: (typeof TOKEN_MODIFIERS)[number][]];

/** Punctuation, stray characters and undefined names are left to the editor. */
const STYLES: Readonly<Record<RoledToken["role"], Style | undefined>> = {
  label: ["function"],
  extern: ["function"],
  constant: ["variable", "readonly"],
  structure: ["struct"],
  field: ["property"],
  macro: ["macro"],
  parameter: ["parameter"],
  mnemonic: ["keyword"],
  prefix: ["modifier"],
  directive: ["keyword", "defaultLibrary"],
  preprocessor: ["macro", "defaultLibrary"],
  register: ["variable", "defaultLibrary"],
  keyword: ["type"],
  decorator: ["decorator"],
  number: ["number"],
  string: ["string"],
  operator: ["operator"],
  comment: ["comment"],
  name: undefined,
  punctuation: undefined,
  stray: undefined,
};

const SKIPPED: Style = ["comment", "inactive"];

/** The protocol's five numbers for each token, whose place counts from the token before it. */
export function encodeTokens(tokens: readonly RoledToken[]): number[] {
  const data: number[] = [];
  let last = { line: 0, character: 0 };
  for (const { range, role, isDefinition, isSkipped } of tokens) {
    const style = isSkipped ? SKIPPED : STYLES[role];
    if (style === undefined) continue;
    const { start, end } = range;
    const [type, ...modifiers] = style;
    if (isDefinition && !isSkipped) modifiers.push("definition");
    const bits = modifiers.reduce((sum, name) => sum | (1 << TOKEN_MODIFIERS.indexOf(name)), 0);
    const column = start.line === last.line ? start.character - last.character : start.character;
    data.push(start.line - last.line, column, end.character - start.character, TOKEN_TYPES.indexOf(type), bits);
    last = start;
  }
  return data;
}

import type { WrittenStatement, WrittenToken } from "../../grammar/written.js";
import type { ByteString } from "../primitives/bytes.js";

export type NameKind = "label" | "constant" | "structure" | "field" | "extern" | "macro";

/** The directives whose first operand is a name that they define. */
const DEFINERS: readonly (readonly [RegExp, NameKind])[] = [
  [/^(?:%i?(?:x?define|assign|r?macro|def(?:alias|str|tok))|%(?:strcat|strlen|substr|pathsearch)|\.macro)$/, "macro"],
  [/^(?:\.set|\.equ|\.equiv|\.eqv)$/, "constant"],
  [/^struc$/, "structure"],
  [/^(?:extern|common|\.l?comm)$/, "extern"],
];

/** The statement's keyword in lower case, or nothing if it has none, or one that is pasted from several tokens. */
export function keywordOf({ keyword, tokens }: WrittenStatement): ByteString {
  return tokens.find(({ start, end }) => start === keyword?.start && end === keyword.end)?.text.toLowerCase() ?? "";
}

/** Whether a token is a whole word, and not a part of one that a macro pastes together, as in `loop%1`. */
export function standsAlone({ tokens }: WrittenStatement, token: WrittenToken): boolean {
  const touches = (other: WrittenToken): boolean => other.end === token.start || other.start === token.end;
  return !tokens.some((other) => touches(other) && (other.role === "parameter" || other.text === "%["));
}

/** The names that a statement defines, as far as its text shows. This serves for lines that the run has not reached. */
export function writtenDefinitions(statement: WrittenStatement): { token: WrittenToken; kind: NameKind }[] {
  const { tokens, labels, operands } = statement;
  const keyword = keywordOf(statement);
  if (labels.length === 0 && !DEFINERS.some(([pattern]) => pattern.test(keyword))) return [];
  const labelKind: NameKind = /^(?:equ|==?)$/.test(keyword) ? "constant" : "label";
  const found = tokens.filter(({ role }) => role === "label").map((token) => ({ token, kind: labelKind as NameKind }));
  const kind = DEFINERS.find(([pattern]) => pattern.test(keyword))?.[1];
  const first = tokens.find(({ start }) => start === operands[0]?.start);
  if (kind !== undefined && first?.role === "name") found.push({ token: first, kind });
  return found.filter(({ token }) => !/^[\d"]/.test(token.text) && standsAlone(statement, token));
}

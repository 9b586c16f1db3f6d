import { plural } from "../diagnostics/wording.js";
import { decodeUtf8 } from "../primitives/bytes.js";
import type { Int } from "../primitives/integer.js";
import type { MacroDefinition } from "../source/macro-observer.js";
import { type Sym, SymbolState } from "../unit/symbol.js";
import { codeOf, hasCode, type StatementCode, type StatementWithCode } from "./code.js";
import { formsOf, formText } from "./instruction-forms.js";
import type { Entity, Meaning, NameIndex } from "./name-index.js";
import type { ObservedRun, Place } from "./observed-run.js";
import type { Range } from "./places.js";
import type { RecordedStatement } from "./recorder.js";
import type { TokenInFile } from "./source-text.js";

/** A paragraph of plain text, or lines to be shown as source code. */
export interface HoverPart {
  readonly isCode: boolean;
  readonly text: string;
}

export interface Hover {
  readonly range: Range;
  readonly parts: readonly HoverPart[];
}

const MOST_LINES = 24;
const MOST_BYTES = 16;

const prose = (text: string): HoverPart => ({ isCode: false, text });

/** `count` is how many lines there are in all, if more than are given. */
function code(lines: readonly string[], count = lines.length): HoverPart {
  const rest = count > MOST_LINES ? [`... and ${count - MOST_LINES} more`] : [];
  return { isCode: true, text: [...lines.slice(0, MOST_LINES), ...rest].join("\n") };
}

const hex = (value: Int): string => `${value < 0 ? "-" : ""}0x${(value < 0 ? -value : value).toString(16)}`;
const numberText = (value: Int): string => (value >= 0 && value < 10 ? `${value}` : `${value} (${hex(value)})`);

function bytesText({ bytes }: StatementCode): string {
  const shown = Array.from(bytes.subarray(0, MOST_BYTES), (byte) => byte.toString(16).padStart(2, "0"));
  return shown.join(" ") + (bytes.length > MOST_BYTES ? " ..." : "");
}

/** The comment that stands right above a line, without its marks. */
export function commentAbove({ file, line }: Place): string {
  const lines: string[] = [];
  for (let number = line - 1; number >= 0 && lines.length < MOST_LINES; ) {
    const { statements, first } = file.line(number);
    const tokens = statements.flatMap((statement) => statement.tokens);
    if (tokens.length !== 1 || tokens[0].role !== "comment") break;
    lines.unshift(decodeUtf8(tokens[0].text).replace(/^(?:\/\*|[;#/]+) ?|\s*\*\/$/g, ""));
    number = first - 1;
  }
  return lines
    .filter((text) => !/^[-=*#;\s]+$/.test(text))
    .join("\n")
    .trim();
}

/** The size that the source has declared, or else the distance to the next label that is not one of this one's own. */
function sizeOfLabel(names: NameIndex, entity: Entity, symbol: Sym): Int {
  if (symbol.size !== 0) return symbol.size;
  const isMinor = ({ parent, name }: Entity): boolean => parent !== undefined || /^(?:\.\.@|\.L|\d)/.test(name);
  let end = symbol.section?.size ?? 0;
  for (const other of names.symbols.values()) {
    if (other.symbol?.state !== SymbolState.Label || other.symbol.section !== symbol.section) continue;
    if (other.symbol.offset > symbol.offset && (isMinor(entity) || !isMinor(other)))
      end = Math.min(end, other.symbol.offset);
  }
  return Math.max(0, end - symbol.offset);
}

function describeSymbol(names: NameIndex, entity: Entity): string {
  const { symbol, kind } = entity;
  if (symbol === undefined) return kind === undefined ? "Not defined." : "Defined on a line that was not assembled.";
  if (symbol.state === SymbolState.Extern) return "Defined in another file.";
  if (symbol.state === SymbolState.Common) return `A common block of ${plural(Number(symbol.size), "byte")}.`;
  const { section, value } = symbol;
  if (kind === "structure") {
    const size = names.symbols.get(`${entity.name}_size`)?.symbol?.value;
    return size === undefined ? "A structure." : `A structure of ${plural(Number(size), "byte")}.`;
  }
  if (section === undefined) {
    if (symbol.state === SymbolState.Equate && symbol.estimate?.isNumber !== true)
      return "Its value is not a number before linking.";
    if (kind !== "field") return `= ${numberText(value)}`;
    const size = sizeOfField(names, entity);
    return `A field at offset ${numberText(value)}${size === undefined ? "" : `, ${plural(size, "byte")}`}.`;
  }
  const address = hex(names.run.addressOf(section) + BigInt(value));
  const size =
    symbol.state === SymbolState.Label ? `, ${plural(Number(sizeOfLabel(names, entity, symbol)), "byte")}` : "";
  return `At ${address} in ${decodeUtf8(section.name)}${size}.`;
}

/** The space that the field's line reserves. */
function sizeOfField({ run }: NameIndex, { symbol }: Entity): number | undefined {
  return run.record.statements.find(({ at }) => at === symbol?.at)?.span?.size || undefined;
}

/** The definition as it is written, or as the preprocessor has it if it was made by a macro or has been evaluated. */
function macroText(run: ObservedRun, macro: MacroDefinition): string[] {
  const { name, parameters, isMultiLine, argumentRange } = macro;
  const body = macro.body().split("\n").map(decodeUtf8);
  if (!isMultiLine) return [decodeUtf8(`%define ${name}${parameters ? `(${parameters.join(", ")})` : ""} `) + body[0]];
  const [least, most] = argumentRange;
  const count = least === most ? `${least}` : `${least}-${most === Number.POSITIVE_INFINITY ? "*" : most}`;
  const opening = run.syntax === "gnu" ? `.macro ${name} ${parameters?.join(", ")}` : `%macro ${name} ${count}`;
  return [
    decodeUtf8(opening).trimEnd(),
    ...body.map((line) => `    ${line.trim()}`),
    run.syntax === "gnu" ? ".endm" : "%endmacro",
  ];
}

/** The statements that came from the first run of the written statement that holds a token. */
function statementsFrom(
  run: ObservedRun,
  { file, line, statement }: TokenInFile,
): { first: RecordedStatement[]; isRepeated: boolean } {
  const { sources } = run.outcome;
  const index = line.statements.indexOf(statement);
  const verdicts = new Map<number, boolean>();
  const isHere = (written: number): boolean => {
    const place = run.placeOf(written);
    if (place?.file !== file || place.line !== line.first) return false;
    // In GNU's syntax, each statement after a semicolon has a position of its own.
    return line.statements.findIndex(({ span }) => line.offset + span.end > place.offset) === index;
  };
  /** The position of this line within whichever expansion ran it. */
  const runOf = (at: number): number | undefined => {
    for (let position = at; ; ) {
      const step = sources.expansionOf(position);
      const written = step?.line ?? position;
      if (!verdicts.has(written)) verdicts.set(written, isHere(written));
      if (verdicts.get(written)) return position;
      if (step === undefined) return undefined;
      position = step.calledAt;
    }
  };
  const all = run.record.statements
    .map((each) => ({ each, position: runOf(each.at) }))
    .filter(({ position }) => position !== undefined);
  const first = all.filter(({ position }) => position === all[0].position).map(({ each }) => each);
  return { first, isRepeated: first.length < all.length };
}

function describeCode(run: ObservedRun, statement: StatementWithCode): HoverPart[] {
  const made = codeOf(run, statement);
  const { instruction, size, address, section, bytes } = made;
  const where = `${plural(size, "byte")} at ${hex(address)} in ${section}.`;
  const parts = bytes.length > 0 ? [code([bytesText(made)]), prose(where)] : [prose(where)];
  if (instruction === undefined || instruction.form === "") return parts;
  const needs = instruction.features.length > 0 ? [prose(`Needs ${instruction.features.join(", ")}.`)] : [];
  return [...parts, code([`${instruction.form}    ${instruction.encoding}`]), ...needs];
}

function describeExpansion(run: ObservedRun, statements: readonly RecordedStatement[]): HoverPart[] {
  const rows = statements.slice(0, MOST_LINES).map((each) => ({
    text: decodeUtf8(each.text).trim(),
    bytes: hasCode(each) ? bytesText(codeOf(run, each)) : "",
  }));
  const width = Math.max(...rows.map(({ text, bytes }) => (bytes === "" ? 0 : text.length)));
  const mark = run.syntax === "gnu" ? "#" : ";";
  const lines = rows.map(({ text, bytes }) => (bytes === "" ? text : `${text.padEnd(width)}  ${mark} ${bytes}`));
  const size = statements.reduce((sum, each) => sum + (hasCode(each) ? each.span.size : 0), 0);
  return [
    prose(size === 0 ? "This expands to:" : `This expands to ${plural(size, "byte")}:`),
    code(lines, statements.length),
  ];
}

/** What the line has assembled to. `isExpanded` shows the lines too, as they are after a macro's expansion. */
function describeLine(run: ObservedRun, found: TokenInFile, isExpanded: boolean): HoverPart[] {
  const { first, isRepeated } = statementsFrom(run, found);
  const withCode = first.filter(hasCode);
  const parts = [
    ...(isExpanded && first.length > 0 ? describeExpansion(run, first) : []),
    ...(withCode.length === 1 && (!isExpanded || withCode[0].instructions.length === 1)
      ? describeCode(run, withCode[0])
      : []),
  ];
  return isRepeated && parts.length > 0
    ? [...parts, prose("The line runs more than once; this is the first time.")]
    : parts;
}

function describeMacro(run: ObservedRun, found: TokenInFile, { entities: [entity], macro }: Meaning): HoverPart[] {
  const site = entity.sites.findLast((each) => macro === undefined || each.macro?.at === macro.at);
  const definition = macro ?? site?.macro;
  const comment = site === undefined ? "" : commentAbove(site);
  const lines = definition ? macroText(run, definition) : [decodeUtf8(site?.file.line(site.line).text ?? entity.name)];
  const expansion = describeLine(run, found, true);
  const described = [code(lines), ...(comment === "" ? [] : [prose(comment)])];
  // For a macro that stands in for an instruction, the instruction is what the user wants to see first.
  return found.token.role === "mnemonic" ? [...expansion, ...described] : [...described, ...expansion];
}

function partsFor(names: NameIndex, found: TokenInFile): HoverPart[] {
  const { run } = names;
  const { token } = found;
  const meaning = names.meaningOf(found);
  const [entity] = meaning?.entities ?? [];
  if (meaning !== undefined && entity.kind === "macro") return describeMacro(run, found, meaning);
  if (entity !== undefined) {
    const comment = entity.sites.length === 0 ? "" : commentAbove(entity.sites[0].origin ?? entity.sites[0]);
    return [
      code([decodeUtf8(entity.name)]),
      prose(describeSymbol(names, entity)),
      ...(comment === "" ? [] : [prose(comment)]),
    ];
  }
  if (token.role === "comment" || token.role === "preprocessor") return [];
  const parts = describeLine(run, found, false);
  if (parts.length > 0 || token.role !== "mnemonic") return parts;
  return [code([...new Set(formsOf(token.text, run.syntax).map(formText))])];
}

export function hoverOf(names: NameIndex, found: TokenInFile): Hover | undefined {
  const parts = partsFor(names, found);
  return parts.length === 0 ? undefined : { range: found.file.rangeOf(found.token, found.line.offset), parts };
}

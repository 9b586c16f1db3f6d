import type { Span, WrittenStatement, WrittenToken } from "../../grammar/written.js";
import type { Diagnostic } from "../diagnostics/reporter.js";
import { decodeUtf8, encodeUtf8 } from "../primitives/bytes.js";
import { fingerprint } from "./code.js";
import type { Message } from "./messages.js";
import type { NameIndex } from "./name-index.js";
import type { ObservedRun } from "./observed-run.js";
import type { Edit } from "./places.js";
import type { LogicalLine, SourceText } from "./source-text.js";
import { createLineParser } from "./statement-cache.js";

export interface QuickFix {
  readonly title: string;
  readonly edit: Edit;
}

/** The statement that a message is about. Offsets count from the line's start. */
interface Target {
  readonly file: SourceText;
  readonly line: LogicalLine;
  readonly statement: WrittenStatement;
  readonly mark: Span;
  readonly syntax: ObservedRun["syntax"];
}

/** Makes the fix for one piece of code that a help text quotes. */
type Placer = (code: string, target: Target) => QuickFix | undefined;

function replace(title: string, span: Span, text: string, { file, line }: Target): QuickFix {
  return { title, edit: { ...file.locationOf(span, line.offset), text } };
}

const addLine = (title: string, line: number, text: string, file: SourceText): QuickFix => {
  const start = file.startOf(line);
  return { title, edit: { ...file.locationOf({ start, end: start }), text: `${text}\n` } };
};

const indentOf = ({ text }: LogicalLine): string => /^[ \t]*/.exec(text)?.[0] ?? "";

const keywordToken = ({ tokens, keyword }: WrittenStatement): WrittenToken | undefined =>
  tokens.find(({ start }) => start === keyword?.start);

const above: Placer = (code, { file, line }) =>
  addLine(`Add \`${code}\` above`, line.first, indentOf(line) + code, file);

const atTop: Placer = (code, { file }) => {
  for (const line of file.lines()) {
    if (line.statements.some(({ span }) => span.start < span.end)) {
      return addLine(`Add \`${code}\` at the top`, line.first, indentOf(line) + code, file);
    }
  }
  return undefined;
};

const beforeMark: Placer = (code, target) =>
  replace(`Add \`${code}\``, { start: target.mark.start, end: target.mark.start }, `${code} `, target);

const beforeKeyword: Placer = (code, target) => {
  const { start } = target.statement.keyword ?? target.statement.span;
  return replace(`Add \`${code}\``, { start, end: start }, `${code} `, target);
};

const remove: Placer = (code, target) => {
  const { text } = target.line;
  const { start, end } = target.statement.span;
  const at = text
    .slice(start, end)
    .toLowerCase()
    .search(new RegExp(`(?<![\\w.])${code.replace(/\W/g, "\\$&")}(?!\\w)`));
  if (at < 0) return undefined;
  const blanks = /^[ \t]*/.exec(text.slice(start + at + code.length, end))?.[0].length ?? 0;
  return replace(`Remove \`${code}\``, { start: start + at, end: start + at + code.length + blanks }, "", target);
};

function change(span: Span, code: string, target: Target): QuickFix {
  const old = decodeUtf8(target.line.text.slice(span.start, span.end));
  return replace(`Change \`${old}\` to \`${code}\``, span, code, target);
}

/** The underline may leave out a sign that the right spelling starts with, such as the `@` of `@PLT`. */
const respell: Placer = (code, target) => {
  const { start, end } = target.mark;
  const hasSign = /^\W/.test(code) && target.line.text[start - 1] === code[0];
  return change({ start: hasSign ? start - 1 : start, end }, code, target);
};

/** The share of their tokens that two pieces of code have in common, in the same order. */
function likeness(a: readonly string[], b: readonly string[]): number {
  let row = new Array<number>(b.length + 1).fill(0);
  for (const token of a) {
    const next = [0];
    for (let i = 0; i < b.length; i++) next.push(token === b[i] ? row[i] + 1 : Math.max(row[i + 1], next[i]));
    row = next;
  }
  return (2 * row[b.length]) / (a.length + b.length);
}

/** How many tokens on each side of the underline a quoted piece of code may stand for too. */
const REACH = 12;

/** Where a new statement takes over from the old one. The label, `times` and prefixes stay, unless it has its own. */
function startOfRewrite(written: WrittenStatement, { statement, mark }: Target): number {
  const { keyword, tokens, labels, span } = statement;
  const isBare = written.keyword?.start === written.span.start;
  const isInstruction = keywordToken(statement)?.role === "mnemonic";
  if (isBare && isInstruction) return (keyword as Span).start;
  const label = written.labels.length === 0 ? labels.at(-1) : undefined;
  const colon = label && tokens.find(({ start }) => start >= label.end);
  const first = colon?.text === ":" ? tokens.find(({ start }) => start >= colon.end) : undefined;
  return first?.start ?? (label !== undefined && label.end <= mark.start ? colon?.start : undefined) ?? span.start;
}

/** Puts code in place of the whole statement if it is one, and otherwise of the tokens that are most like it. */
const inPlace: Placer = (code, target) => {
  const { statement, mark, syntax } = target;
  const [written] = createLineParser(syntax)(encodeUtf8(code));
  if (written === undefined) return undefined;
  const [role, ownRole] = [keywordToken(written)?.role, keywordToken(statement)?.role];
  if (role === "directive" && written.tokens.length === 1 && ownRole === role)
    return change(statement.keyword as Span, code, target);
  if (written.operands.length > 0 && role !== "macro" && code[0] !== "[") {
    // A directive that helps an instruction goes before it, and must not take its place.
    if (role === "directive" && ownRole === "mnemonic") return above(code, target);
    const span = { start: startOfRewrite(written, target), end: statement.span.end };
    return replace(`Write \`${code}\``, span, code, target);
  }
  const tokens = statement.tokens.filter(({ role }) => role !== "comment");
  const starts = tokens.filter(({ start }) => start < mark.end).slice(-REACH);
  const ends = tokens.filter(({ end }) => end > mark.start).slice(0, REACH);
  const spans = starts.flatMap(({ start }) => ends.flatMap(({ end }) => (start < end ? { start, end } : [])));
  const textsOf = (list: readonly WrittenToken[]): string[] => list.map((token) => token.text.toLowerCase());
  const score = ({ start, end }: Span): number =>
    likeness(textsOf(tokens.filter((token) => token.start >= start && token.end <= end)), textsOf(written.tokens));
  const best = spans.reduce((a, b) => (score(b) > score(a) ? b : a), mark);
  return change(best, code, target);
};

/** One piece of code in backquotes, or several as alternatives. */
const CHOICES = "(`[^`]+`(?:(?:, | or )`[^`]+`)*)";

/** The wordings of help that say just what to write, and where. Each piece of code goes to the first that takes it. */
const WORDINGS: readonly (readonly [RegExp, Placer])[] = [
  [/did you mean (`[^`]+`)\?/g, respell],
  [/write (`extern [^`]+`)/g, atTop],
  [/put (`[^`]+`) at the top/g, atTop],
  [/or (`default rel`) once/g, atTop],
  [/write (`[^`]+`) above/g, above],
  [/write (`cpu [^`]+`)/g, above],
  [new RegExp(`write ${CHOICES}(?:, or [^\`]+,)? before it`, "g"), beforeMark],
  [/^add (`\w+`)$/g, beforeKeyword],
  [/(?:drop|leave out) (`[^`]+`)/g, remove],
  [new RegExp(`(?:write|it is) ${CHOICES}(?=$|;|, or )`, "g"), inPlace],
];

/** Code with these in it is a pattern for the user to fill in. */
const PLACEHOLDER = /\.\.\.|\b(?:NAME|VALUE|OFFSET|FOLDER|N)\b/;

function candidates(help: string, target: Target): QuickFix[] {
  const placed = new Map<string, QuickFix | undefined>();
  for (const [wording, place] of WORDINGS) {
    for (const [, choices] of help.matchAll(wording)) {
      for (const [, code] of choices.matchAll(/`([^`]+)`/g)) {
        if (!placed.has(code) && !PLACEHOLDER.test(code)) placed.set(code, place(code, target));
      }
    }
  }
  return [...placed.values()].flatMap((fix) => fix ?? []);
}

/**
 * Whether an edit would write over a macro, a parameter, a symbol or `times`, and not put it back. Help quotes code as
 * it is after expansion, which must not take the place of what the user wrote.
 */
function losesText(names: NameIndex, { range, text }: Edit, { file, line, statement, syntax }: Target): boolean {
  const [from, to] = [range.start, range.end].map((point) => file.offsetAt(point) - line.offset);
  const kept = createLineParser(syntax)(encodeUtf8(text)).flatMap(({ tokens }) => tokens.map((token) => token.text));
  return statement.tokens.some((token) => {
    if (token.end <= from || token.start >= to || kept.includes(token.text)) return false;
    if (token.role === "parameter" || token.text.toLowerCase() === "times") return true;
    const kind = names.meaningOf({ file, line, statement, token })?.entities[0].kind;
    return kind === "macro" ? token.role !== "mnemonic" : kind !== undefined && token.role === "name";
  });
}

/** In place of a fix that would lose text, a change of the mnemonic alone, if that gives the very same code. */
function withOperandsKept(run: ObservedRun, { edit }: QuickFix, target: Target): QuickFix[] {
  const [first] = createLineParser(target.syntax)(encodeUtf8(edit.text))[0]?.tokens ?? [];
  const old = keywordToken(target.statement);
  if (first?.role !== "mnemonic" || old?.role !== "mnemonic") return [];
  const fix = change(old, first.text, target);
  return fingerprint(run.withEdits([fix.edit])) === fingerprint(run.withEdits([edit])) ? [fix] : [];
}

/**
 * The edits that a message's help describes. Each is tried: it is offered only if the edited source has fewer
 * messages and none of a new kind, which rules out help that quotes an example and not the user's own code.
 */
export function quickFixes(names: NameIndex, { location, help }: Message): QuickFix[] {
  const { run } = names;
  const file = location && run.file(location.path);
  if (location === undefined || file === undefined || help === undefined || run.record.stopped !== undefined) return [];
  const line = file.line(location.range.start.line);
  const [start, end] = [location.range.start, location.range.end].map((point) => file.offsetAt(point) - line.offset);
  const statement = line.statements.findLast(({ span }) => span.start <= start);
  if (statement === undefined) return [];
  const target = { file, line, statement, mark: { start, end }, syntax: run.syntax };
  return candidates(help, target)
    .flatMap((fix) => (losesText(names, fix.edit, target) ? withOperandsKept(run, fix, target) : fix))
    .filter(({ edit }) => isBetter(run.withEdits([edit]), run));
}

function isBetter(fixed: ObservedRun, run: ObservedRun): boolean {
  const left = run.outcome.diagnostics.map(({ code }) => code);
  const isOld = ({ code }: Diagnostic): boolean => left.includes(code) && left.splice(left.indexOf(code), 1).length > 0;
  return fixed.record.stopped === undefined && fixed.outcome.diagnostics.every(isOld) && left.length > 0;
}

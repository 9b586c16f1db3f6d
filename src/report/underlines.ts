import { NasmLineReader } from "../../grammar/nasm/written.js";
import type { LexedStatement, Span, WrittenStatement, WrittenToken } from "../../grammar/written.js";
import type { Focus } from "../diagnostics/problem.js";
import { gnuTextReader } from "../gnu/written.js";
import { LEXICON } from "../lexicon/nasm.js";
import type { ByteString } from "../primitives/bytes.js";
import type { SourceMap } from "../source/positions.js";

type StatementReader = (text: ByteString) => LexedStatement;

/** A reader keeps the names that it has seen, so each lasts only as long as its sources do. */
const readers = new WeakMap<SourceMap, StatementReader>();

/** A line may start within a block comment that an earlier line opened. */
const REST_OF_COMMENT = /^(?:[^"#/]|\/(?!\*))*?\*\//;

function createReader(syntax: SourceMap["syntax"]): StatementReader {
  const nasm = new NasmLineReader(LEXICON);
  if (syntax === "nasm") return (text) => nasm.read(text.replace(/\r$/, ""));
  const gnu = gnuTextReader();
  return (text) => gnu.read(text.replace(REST_OF_COMMENT, (comment) => " ".repeat(comment.length)))[0] ?? nasm.read("");
}

/** The statement that starts a text, as the lexer of the sources' syntax reads it. */
export function readStatement(sources: SourceMap, text: ByteString): LexedStatement {
  const read = readers.get(sources) ?? createReader(sources.syntax);
  readers.set(sources, read);
  return read(text);
}

/** Where each focus stands in a statement; undefined for one that is not there, as when a macro hides it. */
export function findFocus(statement: LexedStatement, focus: readonly Focus[]): (Span | undefined)[] {
  let parsed: WrittenStatement | undefined;
  return focus.map((part) => {
    if ("text" in part) return findText(statement.tokens, part.text, part.skip ?? 0);
    if ("endOfLine" in part) return { start: statement.span.end, end: statement.span.end };
    parsed ??= statement.parse();
    if ("mnemonic" in part) return parsed.keyword ?? parsed.tokens.findLast(({ role }) => role === "prefix");
    const operand = parsed.operands.at(part.operand);
    return part.operand >= 0 && operand?.start !== operand?.end ? operand : undefined;
  });
}

/** Prefers whole tokens to a part of one, such as a name within a string, and the same letter case to another. */
function findText(tokens: readonly WrittenToken[], wanted: ByteString, skip: number): Span | undefined {
  if (wanted === "") return undefined;
  const lowerCase = tokens.map((token) => ({ ...token, text: token.text.toLowerCase() }));
  for (const search of [wholeTokens, partsOfTokens]) {
    const exact = search(tokens, wanted);
    const found = exact.length > 0 ? exact : search(lowerCase, wanted.toLowerCase());
    if (found.length > 0) return found[skip] ?? found.at(-1);
  }
  return undefined;
}

/** The runs of tokens that spell a text, whatever blanks stand between them. */
function wholeTokens(tokens: readonly WrittenToken[], wanted: ByteString): Span[] {
  return tokens.flatMap(({ start }, first) => {
    let rest = wanted;
    for (let at = first; at < tokens.length && rest.startsWith(tokens[at].text); at++) {
      rest = rest.slice(tokens[at].text.length).replace(/^[ \t]+/, "");
      if (rest === "") return { start, end: tokens[at].end };
    }
    return [];
  });
}

const isInWord = (character: string | undefined): boolean => character !== undefined && /[\w.]/.test(character);

/** Where a text stands within a token, other than as a part of a longer word or as a word in a comment. */
function partsOfTokens(tokens: readonly WrittenToken[], wanted: ByteString): Span[] {
  const spans: Span[] = [];
  for (const { text, start, role } of tokens) {
    if (role === "comment" && isInWord(wanted[0])) continue;
    for (let at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + 1)) {
      const startsWord = !isInWord(wanted[0]) || !isInWord(text[at - 1]);
      const endsWord = !isInWord(wanted.at(-1)) || !isInWord(text[at + wanted.length]);
      if (startsWord && endsWord) spans.push({ start: start + at, end: start + at + wanted.length });
    }
  }
  return spans;
}

import type { StatementCode } from "../../src/inspect/code.js";
import type { Inspection, Inspector } from "../../src/inspect/inspection.js";
import { countByteOrderMarks } from "../../src/inspect/source-text.js";
import type { ObjectFile } from "../../src/object/model.js";
import { FORMATS } from "../../src/output/formats.js";
import { decodeUtf8 } from "../../src/primitives/bytes.js";
import { defaultSettings, type Limits } from "../../src/settings/settings.js";
import type { Answer, LinkedField, Program, Row } from "../protocol.js";
import { adviceFor } from "./advice.js";

/** Far lower than a build's, since a source may come from a stranger's link, and runs on a phone. */
const LIMITS: Limits = {
  "include-levels": 10,
  "macro-levels": 200,
  "macro-tokens": 20_000,
  rep: 100_000,
  lines: 200_000,
  names: 50_000,
  macros: 10_000,
  contexts: 1000,
  includes: 100,
  eval: 200,
  output: 4 * 2 ** 20,
  items: 200_000,
  passes: 30,
  messages: 50,
};

const MOST_ROWS = 2000;
const MOST_BYTES_IN_A_ROW = 64;
const LONGEST_ROW_TEXT = 200;
/** Each fix is checked by assembling the source again, so only the first messages get any. */
const MESSAGES_WITH_FIXES = 5;

function linkedFields(object: ObjectFile | undefined, code: StatementCode): LinkedField[] {
  const section = object?.sections.find(({ name }) => decodeUtf8(name) === code.section);
  const start = Number(code.address);
  return (section?.relocations ?? [])
    .filter(({ offset }) => offset >= start && offset < start + Math.min(code.size, MOST_BYTES_IN_A_ROW))
    .map(({ offset, target }) => ({ offset: offset - start, symbol: decodeUtf8(target?.name ?? "") || undefined }));
}

function listingOf(inspection: Inspection, path: string, isLinked: boolean): Pick<Answer, "rows" | "omittedRows"> {
  const all = inspection.code(path).flatMap(({ line, statements }) => statements.map((code) => ({ line, code })));
  const rows = all.slice(0, MOST_ROWS).map(
    ({ line, code }): Row => ({
      ...code,
      line,
      text: code.text.slice(0, LONGEST_ROW_TEXT),
      // The bytes are a view of their whole section, all of which a message to the page would copy.
      bytes: code.bytes.slice(0, MOST_BYTES_IN_A_ROW),
      linked: isLinked ? linkedFields(inspection.outcome.object, code) : [],
    }),
  );
  return { rows, omittedRows: all.length - rows.length };
}

/** Assembles a program, for at most `seconds`. There are no files to include, and no environment variables. */
export function answer(inspector: Inspector, { source, dialect, bits, format }: Program, seconds: number): Answer {
  const path = dialect === "gnu" ? "playground.s" : "playground.asm";
  const deadline = performance.now() + seconds * 1000;
  const inspection = inspector.inspect({
    input: { name: path, bytes: new TextEncoder().encode(source) },
    settings: { ...defaultSettings(), syntax: dialect, bits, format, limits: LIMITS },
    read: () => undefined,
    byteOrderMarksIn: () => countByteOrderMarks(source),
    shouldStop: () => performance.now() > deadline,
  });
  const { outcome, stopped } = inspection;
  const reason = stopped === "asked" ? `took more than ${seconds} seconds` : "made too many statements";
  return {
    ...listingOf(inspection, path, FORMATS[format].isLinked),
    tokens: inspection.tokens(path),
    messages: inspection.messages().map((message, index) => ({
      ...message,
      ...adviceFor(message.help),
      fixes: index < MESSAGES_WITH_FIXES ? inspection.quickFixes(message) : [],
    })),
    object: outcome.ok && stopped === undefined ? outcome.bytes : undefined,
    failure: stopped && `The assembler was stopped, because the source ${reason}.`,
  };
}

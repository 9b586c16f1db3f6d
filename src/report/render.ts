import type { Diagnostic } from "../diagnostics/reporter.js";
import type { SourceMap } from "../source/positions.js";
import type { Excerpt } from "./excerpt.js";
import { type Explained, explain, printableName, type Remark } from "./explained.js";
import { plainDiagnostics } from "./plain-data.js";
import { type Paint, snippet } from "./snippet.js";

/** `gnu` and `vc` are NASM's two styles, with one line to a message or note. */
export const ERROR_FORMATS = ["human", "gnu", "vc", "json"] as const;
export type ErrorFormat = (typeof ERROR_FORMATS)[number];

export interface Style {
  readonly format: ErrorFormat;
  readonly colour: boolean;
  /** What stands before a message that is about no line: the command's name, or the input's. */
  readonly origin: string;
}

const COLOURS = { error: "1;31", warning: "1;35", note: "1;36", help: "1;32", gutter: "34", strong: "1" };

function painter(style: Style, colour: keyof typeof COLOURS): Paint {
  return (text) => (style.colour ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text);
}

function place({ file, line, column }: Excerpt, format: ErrorFormat): string {
  const name = printableName(file);
  return format === "vc" ? `${name}(${line}) :` : format === "gnu" ? `${name}:${line}:` : `${name}:${line}:${column}:`;
}

function renderOne(explained: Explained, style: Style): string[] {
  const { severity, code, message, notes, help } = explained;
  const strong = painter(style, "strong");
  const quotes = ({ excerpt, brief }: Remark): Excerpt[] =>
    style.format === "human" && excerpt !== undefined && !brief && excerpt.text.trim() !== "" ? [excerpt] : [];
  const gutterWidth = Math.max(...[explained, ...notes].flatMap(quotes).map(({ line }) => String(line).length));

  const block = (kind: typeof severity | "help", remark: Remark, fallback: string[]): string[] => {
    const main = painter(style, kind);
    const where = remark.excerpt === undefined ? fallback : [place(remark.excerpt, style.format)];
    const text = remark.message.replaceAll("\n", `\n${" ".repeat(kind.length + 2)}`);
    const colours = { main, other: painter(style, "note"), gutter: painter(style, "gutter") };
    return [
      [...where.map(strong), main(`${kind}:`), text].join(" "),
      ...quotes(remark).flatMap((excerpt) => snippet(excerpt, gutterWidth, colours)),
    ];
  };
  // A list, such as that of an instruction's forms, is for reference, and would bury the help.
  const lists = notes.filter((note) => note.excerpt === undefined && note.message.includes("\n"));
  return [
    ...block(severity, { ...explained, message: `${strong(message)} [${code}]` }, [`${printableName(style.origin)}:`]),
    ...notes.filter((note) => !lists.includes(note)).flatMap((note) => block("note", note, [])),
    ...(help === undefined ? [] : block("help", { message: help, excerpt: undefined }, [])),
    ...lists.flatMap((note) => block("note", note, [])),
  ];
}

/** The text of these messages, each line ended. In JSON, each is one object on a line of its own. */
export function render(diagnostics: readonly Diagnostic[], sources: SourceMap, style: Style): string {
  const lines =
    style.format === "json"
      ? plainDiagnostics(diagnostics, sources).map((plain) => JSON.stringify(plain))
      : diagnostics.flatMap((diagnostic) => renderOne(explain(diagnostic, sources), style));
  return lines.map((line) => `${line}\n`).join("");
}

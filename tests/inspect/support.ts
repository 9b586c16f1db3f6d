import { Inspector } from "../../src/inspect/inspection.js";
import type { Edit, Location } from "../../src/inspect/places.js";
import { defaultSettings, type Settings } from "../../src/settings/settings.js";
import { bytesOf, lines } from "../support/text.js";

export const MAIN = "main.asm";
export const gnu = (source: string) => `.intel_syntax noprefix\n${lines(source)}`;

const inspector = new Inspector();

/** Inspects a source in which ‸ may mark the cursor. Lines are separated as `lines` says. */
export function inspect(source: string, others: Record<string, string> = {}, settings: Partial<Settings> = {}) {
  const marked = Object.entries({ [MAIN]: source, ...others }).map(([path, text]) => [path, lines(text)]);
  const [path, withCursor] = marked.find(([, text]) => text.includes("‸")) ?? marked[0];
  const before = withCursor.split("‸")[0].split("\n");
  const point = { line: before.length - 1, character: before[before.length - 1].length };
  const files = Object.fromEntries(marked.map(([name, text]) => [name, text.replace("‸", "")]));
  const inspection = inspector.inspect({
    input: { name: MAIN, bytes: bytesOf(files[MAIN]) },
    settings: { ...defaultSettings(), ...settings },
    read: (name) => (name in files ? bytesOf(files[name]) : undefined),
  });
  /** As `2:text`, with lines from 1, and with the file's name first if it is not the main one. */
  const show = ({ path, range: { start, end } }: Location) =>
    `${path === MAIN ? "" : `${path}:`}${start.line + 1}:${files[path].split("\n")[start.line].slice(start.character, end.character)}`;
  /** A file after edits, with ` / ` between its lines. */
  const edited = (edits: readonly Edit[], name = MAIN) => {
    const text = files[name].split("\n");
    const own = edits.filter((edit) => edit.path === name);
    for (const { range, text: put } of own.sort((a, b) => b.range.start.character - a.range.start.character)) {
      const line = text[range.start.line];
      text[range.start.line] = line.slice(0, range.start.character) + put + line.slice(range.end.character);
    }
    return text.join("\n").trimEnd().replaceAll("\n", " / ");
  };
  return { inspection, at: [path, point] as const, show, edited };
}

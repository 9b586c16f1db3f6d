import { afterEach, expect } from "vitest";
import { Editor } from "../../bench/editor.js";
import { bin, scratch } from "../support/tools.js";

export async function startEditor(files: Record<string, string> = {}, params = {}): Promise<Editor> {
  const editor = new Editor([bin("jas-lsp")], scratch(files));
  await editor.initialize(params);
  return editor;
}

/** Gives a function like `startEditor`, whose servers are ended after each test. */
export function editorsForEachTest(): typeof startEditor {
  const running: Editor[] = [];
  afterEach(async () => {
    for (const editor of running.splice(0)) expect(await editor.quit()).toBe(0);
  });
  return async (files, params) => {
    running.push(await startEditor(files, params));
    return running[running.length - 1];
  };
}

/** The position of the ‸ in `marked`, which is a part of the text. */
export function positionOf(text: string, marked: string) {
  const at = text.indexOf(marked.replace("‸", ""));
  expect(at, marked).toBeGreaterThanOrEqual(0);
  const lines = text.slice(0, at + marked.indexOf("‸")).split(/\r?\n/);
  return { line: lines.length - 1, character: lines[lines.length - 1].length };
}

/** A range within one line, as its number from 1 and its text. */
export const shown = (text: string, { start, end }) =>
  `${start.line + 1}:${text.split(/\r?\n/)[start.line].slice(start.character, end.character)}`;

export function applied(text: string, edits): string {
  const lines = text.split(/(?<=\n)/);
  for (const { range, newText } of edits.toSorted((a, b) => b.range.start.character - a.range.start.character)) {
    const line = lines[range.start.line];
    lines[range.start.line] = line.slice(0, range.start.character) + newText + line.slice(range.end.character);
  }
  return lines.join("");
}

export const codes = (diagnostics) => diagnostics.map(({ code, message }) => code ?? message);

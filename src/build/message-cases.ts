import { readdirSync, readFileSync } from "node:fs";

/**
 * One case of `tests/messages/AREA.txt`:
 *
 *     === CODE FLAG...      the flags of `jas`; with none that names an input, it is test.asm
 *     the input's lines     `\u{feff}` stands for a character and `\x{ff}` for a byte
 *     --- file NAME         any number of other files
 *     --- output            the messages, as `UPDATE=AREA npx vitest run tests/messages` writes them
 */
export interface MessageCase {
  readonly code: string;
  readonly flags: string;
  readonly source: string;
  readonly files: readonly (readonly [name: string, text: string])[];
  readonly output: string;
}

export const CASES_FOLDER = "tests/messages";

function trimmed(text: string): string {
  return text.replace(/\n+$/, "\n").replace(/^\n$/, "");
}

function parseCase(text: string): MessageCase {
  const [, code, flags, rest] = /^(\S*) *(.*)\n?([\s\S]*)$/.exec(text) ?? [];
  const [inputs, output = ""] = rest.split(/^--- output\n/m);
  const [source, ...files] = inputs.split(/^--- file /m).map(trimmed);
  const named = (file: string): [string, string] => [
    file.slice(0, file.indexOf("\n")),
    file.slice(file.indexOf("\n") + 1),
  ];
  return { code, flags, source, files: files.map(named), output: trimmed(output) };
}

export function formatCase({ code, flags, source, files, output }: MessageCase): string {
  const others = files.map(([name, text]) => `--- file ${name}\n${text}`).join("");
  return `${`=== ${code} ${flags}`.trimEnd()}\n${source}${others}--- output\n${output}`;
}

/** Returns the test cases of each file in `tests/messages`, keyed by the file's name without its extension. */
export function readCases(): Map<string, MessageCase[]> {
  const names = readdirSync(CASES_FOLDER).filter((name) => name.endsWith(".txt"));
  return new Map(
    names.sort().map((name) => {
      const cases = readFileSync(`${CASES_FOLDER}/${name}`, "utf8").split(/^=== /m).slice(1);
      return [name.slice(0, -".txt".length), cases.map(parseCase)];
    }),
  );
}

import { type Code, catalogue } from "../diagnostics/catalogue/index.js";
import { describeLevel } from "../diagnostics/levels.js";
import { type MessageCase, readCases } from "./message-cases.js";

const HEADINGS: Readonly<Record<string, string>> = {
  syntax: "NASM's syntax",
  instruction: "Instructions",
  unit: "Symbols, values and sections",
  preprocess: "The preprocessor",
  gnu: "GNU's syntax",
  check: "Checks on functions",
  unwind: "Unwind tables",
  output: "Output formats",
  source: "Source files and warning control",
  command: "The command line",
};

const INTRODUCTION = `# Messages

<!-- Written by \`npm run docs\` from src/diagnostics/catalogue and tests/messages. -->

Each message ends with its name in brackets. \`jas --explain NAME\` prints its entry, and the
[warning flags](command-line.md#warnings) take the same names.
`;

function entry(code: Code, example: MessageCase | undefined): string {
  const shown = example === undefined ? "" : `\n\`\`\`text\n${example.output}\`\`\`\n`;
  return `### ${code}\n\n${catalogue[code].explanation}\n\n${describeLevel(code)}\n${shown}`;
}

/** Returns the text of docs/messages.md. Each message's first test case serves as its example. */
export function messagesPage(): string {
  const areas = readCases();
  for (const area of areas.keys()) {
    if (!(area in HEADINGS))
      throw new Error(`tests/messages/${area}.txt needs a heading in src/build/messages-page.ts`);
  }
  const areaOf = (code: Code): string =>
    Object.keys(HEADINGS).find((area) => areas.get(area)?.some((each) => each.code === code)) ?? "command";
  const codes = (Object.keys(catalogue) as Code[]).sort();
  const sections = Object.entries(HEADINGS).flatMap(([area, heading]) => [
    `## ${heading}\n`,
    ...codes
      .filter((code) => areaOf(code) === area)
      .map((code) =>
        entry(
          code,
          areas.get(area)?.find((each) => each.code === code),
        ),
      ),
  ]);
  return [INTRODUCTION, ...sections].join("\n");
}

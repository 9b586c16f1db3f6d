import { type Flag, flagNames, oneOf, type Syntax } from "./flags.js";
import type { CommandName } from "./invocation.js";
import { wrapLines } from "./wrap.js";

const WIDTH = 100;

export const isShown = ([, description]: Flag): boolean => description !== "";

/** Lays out pairs in two columns, of which the second wraps. */
function columns(rows: readonly (readonly [string, string, ...unknown[]])[], firstWidth: number): string[] {
  const indent = firstWidth + 4;
  return rows.map(
    ([first, second]) =>
      `  ${first}`.padEnd(indent) + wrapLines(second, WIDTH - indent).join(`\n${" ".repeat(indent)}`),
  );
}

const widest = (rows: readonly (readonly [string, ...unknown[]])[]): number =>
  Math.max(...rows.map(([first]) => first.length));

function commonOptions(command: CommandName, { groups, common }: Syntax): string[] {
  const all = Object.values(groups).flat();
  const flags = all.filter((flag) => flagNames(flag).some((name) => common.includes(name)));
  return [
    ["Common options:", ...columns(flags, widest(flags))].join("\n"),
    `\`${command} --help=all\` lists every option.`,
  ];
}

function allOptions({ groups, environment }: Syntax): string[] {
  const width = widest(Object.values(groups).flat().filter(isShown));
  return [
    ...Object.entries(groups).map(([heading, flags]) => [`${heading}:`, ...columns(flags.filter(isShown), width)]),
    ["Environment:", ...columns(environment, width)],
  ].map((lines) => lines.join("\n"));
}

/** The text of `--help`, which fits one screen, or of `--help=all`. */
export function helpText(command: CommandName, syntax: Syntax, topic: string): string {
  const isComplete = topic !== "" && oneOf("--help", topic, ["all"]) === "all";
  const { summary, examples } = syntax.introduce(command);
  const parts = [
    [`Usage: ${command} ${syntax.usage}`, ...wrapLines(summary, WIDTH)].join("\n"),
    ["Examples:", ...columns(examples, widest(examples))].join("\n"),
    ...(isComplete ? allOptions(syntax) : commonOptions(command, syntax)),
  ];
  return `${parts.join("\n\n")}\n`;
}

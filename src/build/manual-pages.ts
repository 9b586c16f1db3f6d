import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { AS_SYNTAX } from "../cli/as-flags.js";
import type { Explained, Flag } from "../cli/flags.js";
import { isShown } from "../cli/help.js";
import { COMMANDS, type CommandName } from "../cli/invocation.js";
import { NASM_SYNTAX } from "../cli/nasm-flags.js";

/** In roff, a plain hyphen may be printed as a dash, and a line that starts with a dot or a quote is a request. */
const escaped = (text: string): string => text.replaceAll("\\", "\\e").replaceAll("-", "\\-").replace(/^[.']/, "\\&$&");

const sentence = (text: string): string => `${text[0].toUpperCase()}${text.slice(1)}.`;

function entry([term, description]: Explained | Flag): string {
  const marked = escaped(term).replace(/<(.*?)>/g, "\\fI$1\\fB");
  // A description that starts with a name, such as that of a format, keeps its spelling.
  return `.TP\n\\fB${marked}\\fR\n${escaped(/^[a-z]+ /.test(description) ? sentence(description) : `${description}.`)}`;
}

/** A command's manual page, from the same definitions as its `--help`. */
export function manualPage(command: CommandName, version: string): string {
  const syntax = command === "jas-as" ? AS_SYNTAX : NASM_SYNTAX;
  const { title, summary, examples } = syntax.introduce(command);
  const others = COMMANDS.filter((other) => other !== command);
  const lines = [
    `.TH ${escaped(command.toUpperCase())} 1 "" "jas ${version}" "User Commands"`,
    `.SH NAME\n${escaped(command)} \\- ${escaped(title)}`,
    `.SH SYNOPSIS\n.B ${escaped(command)}\n${escaped(syntax.usage)}`,
    `.SH DESCRIPTION\n${escaped(summary)}`,
    ".SH EXAMPLES",
    ...examples.map(entry),
    ".SH OPTIONS",
    ...Object.entries(syntax.groups).flatMap(([heading, flags]) => [
      `.SS ${heading}`,
      ...flags.filter(isShown).map(entry),
    ]),
    ".SH ENVIRONMENT",
    ...syntax.environment.map(entry),
    ".SH EXIT STATUS\nThe status is 0 on success, and 1 after any error.",
    ".SH SEE ALSO",
    ...others.map((other) => `.BR ${escaped(other)} (1),`),
    "and the manual in the\n.I docs\nfolder of the package.",
  ];
  return `${lines.join("\n")}\n`;
}

export function buildManualPages(): void {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  mkdirSync("dist/man", { recursive: true });
  for (const command of COMMANDS) writeFileSync(`dist/man/${command}.1`, manualPage(command, version));
}

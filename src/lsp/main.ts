// The entry of `jas-lsp`. It is a bundle of its own, so that the other commands load none of it.
import { join } from "node:path";
import { createConnection } from "vscode-languageserver/node";
import { serve } from "./server.js";

declare const JAS_VERSION: string;

const HELP = `Usage: jas-lsp --stdio

Serves the Language Server Protocol on standard input and output, for sources in NASM's syntax and
GNU's Intel syntax. An editor starts it; docs/editors.md in jas's repository says how.

  --stdio        talk on standard input and output
  -v, --version  print the version
  -h, --help     print this help
`;

// Some editors add this, and vscode-languageserver reads it to exit when the editor does.
const args = process.argv.slice(2).filter((argument) => !/^--clientProcessId=\d+$/.test(argument));
const unknown = args.find((argument) => argument !== "--stdio");

if (args.includes("-h") || args.includes("--help")) process.stdout.write(HELP);
else if (args.includes("-v") || args.includes("--version")) process.stdout.write(`jas-lsp ${JAS_VERSION}\n`);
else if (unknown === undefined && args.length > 0) {
  serve(createConnection(process.stdin, process.stdout), join(__dirname, "lsp-worker.cjs"), JAS_VERSION);
} else {
  const problem = unknown === undefined ? "it needs `--stdio`" : `unknown option \`${unknown}\``;
  process.stderr.write(`jas-lsp: error: ${problem}\nhelp: \`jas-lsp --help\` shows the usage\n`);
  process.exitCode = 1;
}

import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { Bench, type Options } from "./bench.js";
import type { Row } from "./row.js";
import { rows } from "./rows/index.js";

function positive(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError("It must be a positive number.");
  return Number(text);
}

/** npm changes to the package's root, and keeps the user's folder in INIT_CWD. */
const userPath = (path: string): string => resolve(process.env.INIT_CWD ?? ".", path);

const projects: { folder: string; flags: string[] }[] = [];

function addProject(folder: string): void {
  projects.push({ folder: userPath(folder), flags: ["-f", "elf64"] });
}

function setFlags(flags: string): void {
  if (projects.length === 0) throw new InvalidArgumentError("It must follow --sources.");
  projects[projects.length - 1].flags = flags.split(/\s+/).filter(Boolean);
}

const program = new Command("npm run bench --")
  .description("Times whole processes side by side, after checking that they write the same code.")
  .argument("[rows...]", "rows or families of rows, such as `scaling` (default: all)")
  .option("--quick", "small inputs and one run each, to see that the rows work")
  .option("--runs <count>", "timed runs of each command (default: 5)", positive)
  .option("--limit <seconds>", "time that a peer gets for one process", positive, 60)
  .option("--sources <folder>", "a real project, whose assemblers run in this folder; may be repeated", addProject)
  .option("--flags <flags>", "NASM's flags for the project before it (default: -f elf64)", setFlags)
  .option("--reference <command>", "the NASM that the projects' objects are checked against", "nasm")
  .option("--keep <folder>", "leave the inputs and outputs here, for profiling", userPath)
  .addHelpText("after", `\nRows:\n${rows.map((row) => `  ${row.name.padEnd(20)} ${row.description}`).join("\n")}`)
  .parse();

const selects = (word: string, { name }: Row): boolean => name === word || name.startsWith(`${word}-`);

function chosenRows(words: readonly string[]): readonly Row[] {
  const unknown = words.find((word) => !rows.some((row) => selects(word, row)));
  if (unknown !== undefined) program.error(`no row is named ${unknown}; --help lists them`);
  return rows.filter((row) => words.length === 0 || words.some((word) => selects(word, row)));
}

async function runRow(row: Row, options: Options, root: string): Promise<void> {
  console.log(`\n${row.name}: ${row.description}${options.quick ? " (cut down)" : ""}`);
  const folder = join(root, row.name);
  mkdirSync(folder, { recursive: true });
  try {
    await row.run(new Bench(options, folder));
  } catch (error) {
    console.log(`  FAILED: ${error instanceof Error ? error.message : error}`);
    process.exitCode = 1;
  }
}

const { quick = false, runs = quick ? 1 : 5, limit, reference, keep } = program.opts();
const chosen = chosenRows(program.args);
const root = keep ?? mkdtempSync(join(tmpdir(), "jas-bench-"));
console.log(`${cpus().length} × ${cpus()[0]?.model}, Node.js ${process.version}`);
console.log("Each line has the median time, the peak memory, and the time over that of the row's first line.");
for (const row of chosen) await runRow(row, { quick, runs, limit, reference, projects }, root);
if (keep === undefined) rmSync(root, { recursive: true });

import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import type { Bench, Options } from "./bench.js";
import { isInstalled, runTimed } from "./process.js";

/** A real project, whose sources are assembled with one command each. */
export interface Project {
  /** The folder in which the commands run. */
  readonly folder: string;
  readonly sources: readonly string[];
  readonly flags: readonly string[];
}

const QUICK_FILES = 3;

/** The `.asm` files below a folder that none of the others includes. */
export function sourcesIn(folder: string): string[] {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".asm"));
  const included = new Set(
    files.flatMap((name) =>
      Array.from(readFileSync(join(folder, name), "latin1").matchAll(/^\s*%include\s+["'](.+?)["']/gm), ([, path]) =>
        basename(path),
      ),
    ),
  );
  return files.filter((name) => !included.has(basename(name))).sort();
}

/** Leaves out what NASM refuses, such as a source for another mode. One that is still running after a moment stays. */
function buildableSources(bench: Bench, { folder, flags, sources }: Project): string[] {
  if (!isInstalled("nasm")) return [...sources];
  const output = join(bench.folder, "trial.o");
  return sources.filter(
    (source) => runTimed(["nasm", ...flags, source, "-o", output], folder, 0.2).status !== "failed",
  );
}

export const sizeOf = (folder: string, source: string): number => statSync(join(folder, source)).size;

const smallestFirst = (folder: string, sources: readonly string[]): string[] =>
  sources.toSorted((a, b) => sizeOf(folder, a) - sizeOf(folder, b));

export const sourceOfMedianSize = (folder: string, sources: readonly string[]): string =>
  smallestFirst(folder, sources)[sources.length >> 1];

/** The projects that the user has named. If there are none, it prints that the row is skipped. */
export function namedProjects(bench: Bench): Options["projects"] {
  const { projects } = bench.options;
  if (projects.length === 0) bench.print("skipped: name each with --sources FOLDER --flags='-f elf64 -I…'");
  return projects;
}

/** Does a row's work on each project that the user has named. */
export function forEachProject(bench: Bench, work: (project: Project) => void): void {
  const { quick } = bench.options;
  for (const { folder, flags } of namedProjects(bench)) {
    const all = sourcesIn(folder);
    const buildable = buildableSources(bench, { folder, flags, sources: all });
    if (buildable.length === 0) throw new Error(`${folder} holds no .asm file that assembles`);
    const sources = quick ? smallestFirst(folder, buildable).slice(0, QUICK_FILES) : buildable;
    bench.print(`${folder}: ${sources.length} of ${all.length} files`);
    work({ folder, flags, sources });
  }
}

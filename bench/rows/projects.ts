import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import type { Bench } from "../bench.js";
import { type BuildTimes, type Project, raceBuilds } from "../make.js";
import { isInstalled, runTimed } from "../process.js";
import type { Row } from "../row.js";

const QUICK_FILES = 3;

/** A project whose sources are no longer than this on average is held to the targets for small files. */
const SMALL_FILE_BYTES = 4096;

type Targets = (bench: Bench, times: BuildTimes) => void;

/** The targets of well-known projects, by a part of the folder's path. */
const TARGETS: Readonly<Record<string, Targets>> = {
  rav1e(bench, { nasm, nasmInParallel, cold, coldInParallel }) {
    bench.target("speed-up over NASM, from cold, -j1", nasm, cold, "at least", 15);
    bench.target("speed-up over NASM, from cold, -j2", nasmInParallel, coldInParallel, "at least", 15);
  },
  "isa-l": (bench, { nasm, cold }) => bench.target("time over NASM's, from cold", cold, nasm, "at most", 1),
  "libjpeg-turbo": (bench, { nasm, warm }) => bench.target("time over NASM's, warm", warm, nasm, "at most", 0.7),
};

const smallFileTargets: Targets = (bench, { nasm, cold, warm }) => {
  bench.target("time over NASM's, from cold", cold, nasm, "at most", 1.5);
  bench.target("time over NASM's, warm", warm, nasm, "at most", 0.8);
};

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

function raceProject(bench: Bench, folder: string, flags: readonly string[]): void {
  const size = (source: string): number => statSync(join(folder, source)).size;
  const all = sourcesIn(folder);
  const buildable = buildableSources(bench, { folder, flags, sources: all });
  if (buildable.length === 0) throw new Error(`${folder} holds no .asm file that assembles`);
  const sources = bench.options.quick
    ? buildable.toSorted((a, b) => size(a) - size(b)).slice(0, QUICK_FILES)
    : buildable;
  bench.print(`${folder}: ${sources.length} of ${all.length} files`);
  const times = raceBuilds(bench, { folder, flags, sources });
  const isSmall = sources.reduce((sum, source) => sum + size(source), 0) <= SMALL_FILE_BYTES * sources.length;
  const named = Object.keys(TARGETS).find((name) => folder.includes(name));
  if (named !== undefined) TARGETS[named](bench, times);
  else if (isSmall) smallFileTargets(bench, times);
}

export const projects: Row = {
  name: "projects",
  description: "real projects, built by make with one command a file",
  run(bench: Bench): void {
    const { projects } = bench.options;
    if (projects.length === 0) bench.print("skipped: name each with --sources FOLDER --flags='-f elf64 -I…'");
    for (const { folder, flags } of projects) raceProject(bench, folder, flags);
  },
};

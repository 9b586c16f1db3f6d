import { mkdirSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join } from "node:path";
import { type Bench, type Contender, ours } from "../bench.js";
import type { Row } from "../row.js";
import { assertSameObject } from "../same.js";

const QUICK_FILES = 3;

/** The `.asm` files below a folder that none of the others includes. */
function sourcesIn(folder: string): string[] {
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

function race(bench: Bench, cwd: string, files: readonly string[]): void {
  const { flags } = bench.options;
  const object = (side: string, file: string): string => join(side, basename(file).replace(/\.asm$/, ".o"));
  const oneByOne = (name: string, program: string, side: string): Contender => ({
    name,
    cwd,
    commands: files.map((file) => [program, ...flags, file, "-o", join(bench.folder, object(side, file))]),
  });
  const check = (side: string, other: string) => (): void => {
    for (const file of files) assertSameObject(bench.read(object(side, file)), bench.read(object(other, file)), file);
  };
  for (const side of ["each", "batch", "nasm"]) mkdirSync(join(bench.folder, side), { recursive: true });
  const [each, batch, nasm] = bench.race([
    oneByOne("jas, a process a file", ours("jas-nasm"), "each"),
    {
      name: "jas, one call, -j 2",
      cwd,
      commands: [[ours("jas-nasm"), ...flags, ...files, "--out-dir", join(bench.folder, "batch"), "-j", "2"]],
      check: check("batch", "each"),
    },
    { ...oneByOne("NASM", "nasm", "nasm"), peer: true, check: check("each", "nasm") },
  ]);
  bench.target("speed-up over NASM, a process a file", nasm.seconds, each.seconds, "at least", 5);
  bench.target("speed-up over NASM, in one call", nasm.seconds, batch.seconds, "at least", 12);
}

export const macros: Row = {
  name: "macros",
  description: "a real project's macro-heavy sources",
  run(bench: Bench): void {
    const { sources, quick } = bench.options;
    if (sources === undefined) {
      bench.print("skipped: name the project with --sources FOLDER --flags='-f elf64 -I…'");
      return;
    }
    const all = sourcesIn(sources);
    if (all.length === 0) throw new Error(`${sources} holds no .asm files`);
    const size = (file: string): number => statSync(join(sources, file)).size;
    const files = quick ? all.toSorted((a, b) => size(a) - size(b)).slice(0, QUICK_FILES) : all;
    bench.print(`${files.length} of ${all.length} files`);
    race(bench, sources, files);
  },
};

import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Bench, type Contender, ours } from "./bench.js";
import { runTimed } from "./process.js";
import { assertSameObject } from "./same.js";

/** Sources that are assembled with one command each. */
export interface Project {
  /** The folder in which the commands run. */
  readonly folder: string;
  readonly sources: readonly string[];
  readonly flags: readonly string[];
}

/** The seconds that a whole build takes, in each of the ways that are timed. */
export interface BuildTimes {
  readonly nasm: number | undefined;
  readonly nasmInParallel: number | undefined;
  /** No helper is running when make starts. */
  readonly cold: number | undefined;
  readonly coldInParallel: number | undefined;
  /** The helper has just served the same build. */
  readonly warm: number | undefined;
}

/** V8 needs a few builds of a small project before it has optimised all that they use. */
const WARMING_BUILDS = 3;

const objectName = (index: number): string => `${index}.o`;

/** make runs these recipes without a shell, as it does those of most Makefiles. */
function makefile({ sources, flags }: Project): string {
  const objects = sources.map((_, index) => `$(OUT)/${objectName(index)}`);
  const rules = sources.map((source, index) => `${objects[index]}: ${source}\n\t$(AS) ${flags.join(" ")} $< -o $@\n`);
  return `all: ${objects.join(" ")}\n${rules.join("")}`;
}

/** Builds a project with make, by NASM and by `jas-nasm`, and checks that the objects are the same. */
export function raceBuilds(bench: Bench, project: Project, runs: number = bench.options.runs): BuildTimes {
  const jas = ours("jas-nasm");
  // With a folder of its own for the socket, the benchmark neither uses nor stops the user's helper.
  const sockets = mkdtempSync(join(tmpdir(), "jas-"));
  const environment = ["JAS_RESIDENT=1", `XDG_RUNTIME_DIR=${sockets}`];
  bench.write("Makefile", makefile(project));
  const build = (name: string, assembler: string, side: string, jobs: number): Contender => {
    mkdirSync(join(bench.folder, side), { recursive: true });
    const variables = [`AS=${assembler}`, `OUT=${join(bench.folder, side)}`, ...environment];
    const make = ["make", "-srB", `-j${jobs}`, "-f", join(bench.folder, "Makefile"), ...variables];
    return { name, cwd: project.folder, commands: [make], startsOthers: true };
  };
  const sameAs = (side: string, other: string) => (): void => {
    project.sources.forEach((source, index) => {
      const [ours, theirs] = [side, other].map((folder) => bench.read(join(folder, objectName(index))));
      assertSameObject(ours, theirs, source);
    });
  };
  const stopHelper = (): void => {
    runTimed(["env", `XDG_RUNTIME_DIR=${sockets}`, jas, "--resident-stop"], bench.folder);
    // This also removes the trace of recent runs, which would start the next helper one run sooner.
    rmSync(sockets, { recursive: true });
    mkdirSync(sockets);
  };
  const warmBuild = build("jas, warm, -j1", jas, "warm", 1);
  const warmUp = (): void => {
    for (let count = 0; count < WARMING_BUILDS; count++) runTimed(warmBuild.commands[0], project.folder);
  };
  const checkAgainstReference = (): void => {
    const { reference } = bench.options;
    if (reference !== "nasm") runTimed(build("reference", reference, "reference", 2).commands[0], project.folder);
    sameAs("cold", reference === "nasm" ? "nasm" : "reference")();
  };
  const results = bench.race(
    [
      { ...build("NASM, -j1", "nasm", "nasm", 1), peer: true, check: checkAgainstReference },
      { ...build("NASM, -j2", "nasm", "nasm", 2), peer: true },
      { ...build("jas, from cold, -j2", jas, "parallel", 2), prepare: stopHelper, check: sameAs("parallel", "cold") },
      { ...build("jas, from cold, -j1", jas, "cold", 1), prepare: stopHelper },
      { ...warmBuild, prepare: warmUp, check: sameAs("warm", "cold") },
    ],
    runs,
  );
  stopHelper();
  rmSync(sockets, { recursive: true });
  const [nasm, nasmInParallel, coldInParallel, cold, warm] = results.map(({ seconds }) => seconds);
  return { nasm, nasmInParallel, cold, coldInParallel, warm };
}

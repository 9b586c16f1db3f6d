import { join } from "node:path";
import { type Bench, type Contender, ours, type Result } from "../bench.js";
import { Builds } from "../make.js";
import { forEachProject, type Project, sourceOfMedianSize } from "../project.js";
import type { Row } from "../row.js";

/** So short a run is noisy, and cheap to repeat. */
const MORE_LONE_RUNS = 6;

/** `jas-nasm` runs the analysis only when asked, whereas `jas` also needs it for the sizes of symbols. */
const WITH_CHECKS = "-Wcheck";

function printCost(bench: Bench, what: string, [plain, checked]: Result[]): void {
  bench.target(`time with the checks over time without, ${what}`, checked.seconds, plain.seconds, "at most", 1.1);
}

function raceLoneRuns(bench: Bench, { folder, sources, flags }: Project): void {
  const source = sourceOfMedianSize(folder, sources);
  const run = (name: string, ...more: string[]): Contender => ({
    name,
    cwd: folder,
    commands: [[ours("jas-nasm"), ...flags, ...more, source, "-o", join(bench.folder, "lone.o")]],
  });
  const runs = [run("median file"), run("with the checks", WITH_CHECKS)];
  printCost(bench, "alone", bench.race(runs, MORE_LONE_RUNS * bench.options.runs));
}

function raceWarmBuilds(bench: Bench, project: Project): void {
  const jas = ours("jas-nasm");
  const builds = new Builds(bench, project);
  try {
    const both = [
      builds.by("warm build", jas, "plain"),
      builds.by("with the checks", `${jas} ${WITH_CHECKS}`, "checked"),
    ];
    printCost(bench, "warm", bench.race(both.map((build) => builds.warm(build))));
  } finally {
    builds.close();
  }
}

export const checks: Row = {
  name: "checks",
  description: "what the checks add to a real project's time",
  run: (bench) =>
    forEachProject(bench, (project) => {
      raceLoneRuns(bench, project);
      raceWarmBuilds(bench, project);
    }),
};

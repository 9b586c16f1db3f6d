import { type Bench, ours } from "../bench.js";
import { Builds } from "../make.js";
import { forEachProject, type Project, sizeOf } from "../project.js";
import type { Row } from "../row.js";

/** The seconds that a whole build takes, in each of the ways that are timed. */
type BuildTimes = Readonly<Record<"nasm" | "nasmInParallel" | "cold" | "coldInParallel" | "warm", number | undefined>>;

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

/** Builds a project by NASM and by `jas-nasm`, and checks that the objects are the same. */
function raceBuilds(bench: Bench, builds: Builds): BuildTimes {
  const jas = ours("jas-nasm");
  const { reference } = bench.options;
  const expected = reference === "nasm" ? "nasm" : "reference";
  const check = (): void => {
    if (expected === "reference") builds.run(builds.by("reference", reference, expected, 2));
    for (const output of ["parallel", "cold", "warm"]) builds.assertSameObjects(output, expected);
  };
  const results = bench.race([
    { ...builds.by("NASM, -j1", "nasm", "nasm"), peer: true, check },
    { ...builds.by("NASM, -j2", "nasm", "nasm", 2), peer: true },
    builds.fromCold(builds.by("jas, from cold, -j2", jas, "parallel", 2)),
    builds.fromCold(builds.by("jas, from cold, -j1", jas, "cold")),
    builds.warm(builds.by("jas, warm, -j1", jas, "warm")),
  ]);
  const [nasm, nasmInParallel, coldInParallel, cold, warm] = results.map(({ seconds }) => seconds);
  return { nasm, nasmInParallel, cold, coldInParallel, warm };
}

function targetsOf({ folder, sources }: Project): Targets | undefined {
  const named = Object.keys(TARGETS).find((name) => folder.includes(name));
  if (named !== undefined) return TARGETS[named];
  const bytes = sources.reduce((sum, source) => sum + sizeOf(folder, source), 0);
  return bytes <= SMALL_FILE_BYTES * sources.length ? smallFileTargets : undefined;
}

export const projects: Row = {
  name: "projects",
  description: "real projects, built by make with one command a file",
  run: (bench) =>
    forEachProject(bench, (project) => {
      const builds = new Builds(bench, project);
      try {
        const times = raceBuilds(bench, builds);
        targetsOf(project)?.(bench, times);
      } finally {
        builds.close();
      }
    }),
};

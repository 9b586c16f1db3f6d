import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Bench, type Contender, ours } from "./bench.js";
import { runTimed } from "./process.js";
import type { Project } from "./project.js";
import { assertSameObject } from "./same.js";

/** V8 needs a few builds of a small project before it has optimised all that they use. */
const WARMING_BUILDS = 3;

const objectName = (index: number): string => `${index}.o`;

/** make runs these recipes without a shell, as it does those of most Makefiles. */
function makefile({ sources, flags }: Project): string {
  const objects = sources.map((_, index) => `$(OUT)/${objectName(index)}`);
  const rules = sources.map((source, index) => `${objects[index]}: ${source}\n\t$(AS) ${flags.join(" ")} $< -o $@\n`);
  return `all: ${objects.join(" ")}\n${rules.join("")}`;
}

/** A project's builds by make, with one command a file. Each puts its objects into a folder of the given name. */
export class Builds {
  /** With a folder of its own for the socket, the benchmark neither uses nor stops the user's helper. */
  private readonly sockets = mkdtempSync(join(tmpdir(), "jas-"));

  constructor(
    private readonly bench: Bench,
    private readonly project: Project,
  ) {
    bench.write("Makefile", makefile(project));
  }

  by(name: string, assembler: string, output: string, jobs = 1): Contender {
    const { folder } = this.bench;
    mkdirSync(join(folder, output), { recursive: true });
    const variables = { AS: assembler, OUT: join(folder, output), JAS_RESIDENT: 1, XDG_RUNTIME_DIR: this.sockets };
    const assignments = Object.entries(variables).map((pair) => pair.join("="));
    const make = ["make", "-srB", `-j${jobs}`, "-f", join(folder, "Makefile"), ...assignments];
    return { name, cwd: this.project.folder, commands: [make], startsOthers: true };
  }

  run({ commands: [make] }: Contender): void {
    runTimed(make, this.project.folder);
  }

  /** The same build, with no helper running when make starts. */
  fromCold(build: Contender): Contender {
    return { ...build, prepare: () => this.stopHelper() };
  }

  /** The same build, by a helper that has just served it. */
  warm(build: Contender): Contender {
    const prepare = (): void => {
      for (let count = 0; count < WARMING_BUILDS; count++) this.run(build);
    };
    return { ...build, prepare };
  }

  assertSameObjects(output: string, expected: string): void {
    this.project.sources.forEach((source, index) => {
      const [actual, wanted] = [output, expected].map((folder) => this.bench.read(join(folder, objectName(index))));
      assertSameObject(actual, wanted, source);
    });
  }

  close(): void {
    this.stopHelper();
    rmSync(this.sockets, { recursive: true });
  }

  private stopHelper(): void {
    runTimed(["env", `XDG_RUNTIME_DIR=${this.sockets}`, ours("jas"), "--resident-stop"], this.bench.folder);
    // This also removes the trace of recent runs, which would start the next helper one run sooner.
    rmSync(this.sockets, { recursive: true });
    mkdirSync(this.sockets);
  }
}

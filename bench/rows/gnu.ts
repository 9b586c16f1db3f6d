import { spawnSync } from "node:child_process";
import { type Bench, ours } from "../bench.js";
import type { Row } from "../row.js";
import { assertSameObject } from "../same.js";
import { CPP_PROGRAMS, type CppProgram, QUICK_PROGRAM } from "../sources/cpp-programs.js";

const COMPILER_FLAGS = [["-O0"], ["-O0", "-g"], ["-O2"], ["-O2", "-g"]];

/** The targets hold for sources of at least this size. In a smaller one, starting Node.js counts for too much. */
const LARGE_MEGABYTES = 7;

/** What g++ really prints, assembled by `jas-as` and by GNU as. */
function gnuRow({ name, description, text }: CppProgram, flags: readonly string[]): Row {
  return {
    name: `gnu-${name}${flags.join("")}`,
    description: `what \`g++ ${flags.join(" ")}\` prints for ${description}`,
    run(bench: Bench): void {
      bench.write("program.cc", bench.options.quick ? QUICK_PROGRAM : text);
      if (spawnSync("g++", ["-S", "-masm=intel", ...flags, "program.cc"], { cwd: bench.folder }).status !== 0) {
        bench.print("not measured: it needs g++ and nlohmann-json3-dev");
        return;
      }
      const megabytes = bench.read("program.s").length / 1e6;
      bench.print(`${megabytes.toFixed(1)} MB of assembly`);
      const [jas, gas] = bench.race([
        { name: "jas-as", commands: [[ours("jas-as"), "program.s", "-o", "jas.o"]] },
        {
          name: "GNU as",
          peer: true,
          commands: [["as", "program.s", "-o", "as.o"]],
          check: () => assertSameObject(bench.read("jas.o"), bench.read("as.o"), "GNU as"),
        },
      ]);
      if (megabytes < LARGE_MEGABYTES) return;
      bench.target("time, jas-as over GNU as", jas.seconds, gas.seconds, "at most", 0.8);
      bench.target("memory, jas-as over GNU as", jas.megabytes, gas.megabytes, "at most", 1);
    },
  };
}

export const gnu: Row[] = CPP_PROGRAMS.flatMap((program) => COMPILER_FLAGS.map((flags) => gnuRow(program, flags)));

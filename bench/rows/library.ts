import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { buildSync } from "esbuild";
import { type Bench, median } from "../bench.js";
import type { Row } from "../row.js";

/** Compiles a program of bench/library to a place inside the package, from which it can import `jas`. */
function program(name: string): string {
  const outfile = resolve(`dist/tools/bench-${name}.mjs`);
  const entryPoints = [`bench/library/${name}.ts`];
  buildSync({
    entryPoints,
    outfile,
    bundle: true,
    platform: "node",
    target: "node20",
    format: "esm",
    packages: "external",
  });
  return outfile;
}

function assertSame(bench: Bench, one: string, other: string): void {
  if (bench.read(one).length === 0 || !bench.read(one).equals(bench.read(other)))
    throw new Error(`${one} and ${other} differ`);
}

/** A process's first run also pays for V8's compiling and for its heap; a program that goes on building does not. */
const builder = (row: string, kind: "recurring" | "varied"): Row => ({
  name: row,
  description: `1,000,000 instructions with ${kind} numbers, through the library's calls and as text`,
  run(bench: Bench): void {
    const [script, count] = [program("assemble"), bench.size(1_000_000)];
    const paths = ["builder", "text"].map((name) => ({ name, first: [] as number[], later: [] as number[] }));
    for (let round = 0; round < bench.options.runs; round++) {
      for (const { name, first, later } of paths) {
        const printed = execFileSync(process.execPath, [script, name, `${count}`, name, kind], { cwd: bench.folder });
        const [cold, ...warm] = `${printed}`.trim().split("\n").map(Number);
        first.push(cold);
        later.push(...warm);
      }
      assertSame(bench, "builder", "text");
    }
    for (const runs of ["later", "first"] as const) {
      const [calls, text] = paths.map((path) => count / median(path[runs]) / 1e6);
      bench.print(`${runs} runs in a process: builder ${calls.toFixed(2)}, text ${text.toFixed(2)} million a second`);
      bench.target(`${runs} runs, builder over text`, calls, text, "at least", 2);
    }
  },
});

/** Four nested loops, whose innermost spreads a cell over two others. Each outer turn prints a sum. */
const nestedLoops = (turns: number): string =>
  `${"+".repeat(turns)}[>-[>-[>${"+".repeat(20)}[>+>+++<<-]>>+<<<-]<-]>>>>.<<<<<-]`;

const brainfuck: Row = {
  name: "brainfuck",
  description: "a Brainfuck program of nested loops, compiled by the example and interpreted in JavaScript",
  run(bench: Bench): void {
    const script = program("brainfuck");
    bench.write("loops.bf", nestedLoops(bench.size(50)));
    bench.race([
      { name: "JIT", commands: [["node", script, "jit", "loops.bf", "jit.out"]] },
      {
        name: "interpreter",
        commands: [["node", script, "interpreter", "loops.bf", "interpreter.out"]],
        check: () => assertSame(bench, "jit.out", "interpreter.out"),
      },
    ]);
  },
};

export const library: Row[] = [builder("builder", "recurring"), builder("builder-varied", "varied"), brainfuck];

import { type Bench, ours } from "../bench.js";
import { isInstalled, runTimed } from "../process.js";
import type { Row } from "../row.js";
import { assertSameObject } from "../same.js";
import { SHAPES, type Shape } from "../sources/shapes.js";

/** NASM's time grows with the square of some of these inputs, so it checks each shape at this size. */
const CHECKED_COUNT = 500;

const assemble = (program: string, name: string, output: string): string[] => [
  program,
  "-f",
  "elf64",
  name,
  "-o",
  output,
];

function checkAgainstNasm(bench: Bench, shape: Shape): void {
  if (!isInstalled("nasm")) {
    bench.print("NASM is not installed, so the output is not checked");
    return;
  }
  bench.write("sample.asm", shape.source(CHECKED_COUNT));
  for (const command of [assemble(ours("jas-nasm"), "sample.asm", "jas.o"), assemble("nasm", "sample.asm", "nasm.o")]) {
    const { status, stderr } = runTimed(command, bench.folder, bench.options.limit);
    if (status !== "done") throw new Error(`${command[0]}: ${status}\n${stderr}`);
  }
  assertSameObject(bench.read("jas.o"), bench.read("nasm.o"), "NASM");
}

export const scaling: Row[] = Object.entries(SHAPES).map(([name, shape]) => ({
  name: `scaling-${name}`,
  description: `ten times as many ${shape.unit}`,
  run(bench: Bench): void {
    checkAgainstNasm(bench, shape);
    const [one, ten] = bench.race(
      [bench.size(shape.count), 10 * bench.size(shape.count)].map((count) => {
        bench.write(`${count}.asm`, shape.source(count));
        const commands = [assemble(ours("jas-nasm"), `${count}.asm`, "jas.o")];
        return { name: `jas, ${count.toLocaleString("en")}`, commands };
      }),
    );
    bench.target("growth in time", ten.seconds, one.seconds, "at most", 12);
    bench.target("growth in memory", ten.megabytes, one.megabytes, "at most", 12);
  },
}));

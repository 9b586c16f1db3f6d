import { type Bench, type Contender, ours } from "../bench.js";
import type { Row } from "../row.js";
import { assertSameCode } from "../same.js";
import { compiledCode } from "../sources/compiled.js";
import { GNU, NASM } from "../sources/dialects.js";

/** The same program in each assembler's own syntax. */
function compiledRow(name: string, lines: number, hasTargets: boolean): Row {
  return {
    name,
    description: `${lines.toLocaleString("en")} lines of compiler-like code`,
    run(bench: Bench): void {
      bench.write("code.asm", compiledCode(bench.size(lines), NASM));
      bench.write("code.s", compiledCode(bench.size(lines), GNU));
      const peer = (label: string, ...command: string[]): Contender => ({
        name: label,
        peer: true,
        commands: [[...command, "-o", `${command[0]}.o`]],
        check: () => assertSameCode(bench.read("jas.o"), bench.read(`${command[0]}.o`), label),
      });
      const [jas, jasAs, gas] = bench.race([
        { name: "jas", commands: [[ours("jas"), "code.asm", "-o", "jas.o"]] },
        {
          name: "jas-as",
          commands: [[ours("jas-as"), "code.s", "-o", "jas-as.o"]],
          check: () => assertSameCode(bench.read("jas.o"), bench.read("jas-as.o"), "jas-as"),
        },
        peer("GNU as", "as", "--64", "code.s"),
        peer("yasm", "yasm", "-f", "elf64", "code.asm"),
        peer("NASM", "nasm", "-f", "elf64", "code.asm"),
      ]);
      if (!hasTargets) return;
      for (const { name, seconds, megabytes } of [jas, jasAs]) {
        bench.target(`time, ${name} over GNU as`, seconds, gas.seconds, "at most", 0.5);
        bench.target(`memory, ${name} over GNU as`, megabytes, gas.megabytes, "at most", 1);
      }
    },
  };
}

export const compiled: Row[] = [
  compiledRow("compiled-100k", 100_000, false),
  compiledRow("compiled-1m", 1_000_000, true),
];

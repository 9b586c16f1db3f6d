import { compiledCode } from "./compiled.js";
import { NASM } from "./dialects.js";
import { Random } from "./random.js";

/** A source that stresses one part of the assembler, at any size. */
export interface Shape {
  readonly unit: string;
  /** The smaller of the two sizes: large enough that Node's start does not hide the growth. */
  readonly count: number;
  source(count: number): string;
}

const repeat = (count: number, line: (index: number) => string): string =>
  Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");

function labels(count: number): string {
  const random = new Random(2);
  return repeat(count, (i) => `label${i}: lea rax, [rel label${random.below(count)}]`);
}

function sections(count: number): string {
  return repeat(count, (i) => `section .text.f${i} exec\nglobal f${i}\nf${i}: call f${i >> 1}\nret`);
}

function macroCalls(count: number): string {
  const definitions = `
%define slot(n) [rsp + 8 * (n)]
%macro clamp 2-3 255
  %if %3 > 127
    cmp %1, %3
  %else
    cmp %1, byte %3
  %endif
    jbe %%inside
    mov %1, slot(%2)
%%inside:
%endmacro
`;
  return definitions + repeat(count, (i) => `clamp r${8 + (i % 8)}, ${i % 30}${i % 3 ? `, ${i % 200}` : ""}`);
}

function data(count: number): string {
  const random = new Random(3);
  return `section .data\n${repeat(count, () => `db ${Array.from({ length: 16 }, () => random.below(256)).join(", ")}`)}`;
}

function times(count: number): string {
  return repeat(count, (i) => `s${i}: times ${1 + (i % 7)} inc eax\ntimes 32 - ($ - s${i}) db 0xcc`);
}

/**
 * Each jump just reaches past the next while that one is short, and the last is long. So they widen one by
 * one from the end, and an assembler that sweeps from the start makes a sweep for each.
 */
function jumpChain(count: number): string {
  return `${repeat(count, (i) => `jmp over${i + 1}\nover${i}: times 125 nop`)}times 200 nop\nover${count}: ret\n`;
}

export const SHAPES: Readonly<Record<string, Shape>> = {
  code: { unit: "lines of compiler-like code", count: 100_000, source: (count) => compiledCode(count, NASM) },
  labels: { unit: "labels", count: 50_000, source: labels },
  sections: { unit: "sections", count: 10_000, source: sections },
  macros: { unit: "macro calls", count: 30_000, source: macroCalls },
  data: { unit: "lines of db", count: 50_000, source: data },
  times: { unit: "pairs of times", count: 30_000, source: times },
  chain: { unit: "chained jumps", count: 20_000, source: jumpChain },
};

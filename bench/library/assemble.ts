// Assembles the workload a few times, and prints the seconds of each: assemble.ts builder|text COUNT OUT [varied]
import { writeFileSync } from "node:fs";
import { Assembler, assemble, type Label } from "jas";
import { addFunction, type Choices, choicesFor, functionText, INSTRUCTIONS_EACH } from "./workload.js";

const ROUNDS = 4;

const [path, instructions, out, kind] = process.argv.slice(2);
const count = Math.ceil(Number(instructions) / INSTRUCTIONS_EACH);
const choices = (n: number): Choices => choicesFor(n, kind === "varied");

function byBuilder(): Uint8Array {
  const a = new Assembler();
  const starts: Label[] = [];
  for (let n = 0; n < count; n++) {
    starts.push(a.label());
    addFunction(a, choices(n), starts[n >> 1]);
  }
  return a.toBytes();
}

/** Making the text is not timed. */
function fromText(): () => Uint8Array {
  const functions = Array.from({ length: count }, (_, n) => `f${n}:\n${functionText(choices(n), `f${n >> 1}`)}`);
  const source = new TextEncoder().encode(functions.join(""));
  return () => assemble(source, { format: "bin", bits: 64 }).bytes;
}

const work = path === "builder" ? byBuilder : fromText();
for (let round = 0; round < ROUNDS; round++) {
  const start = performance.now();
  const bytes = work();
  console.log(`${(performance.now() - start) / 1000}`);
  if (round === 0) writeFileSync(out, bytes);
}

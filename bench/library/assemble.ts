// Assembles the workload once, in a cold process, and prints the seconds that took: assemble.ts builder|text COUNT OUT
import { writeFileSync } from "node:fs";
import { Assembler, assemble } from "jas";
import { addFunction, functionText, INSTRUCTIONS_EACH } from "./workload.js";

const [path, instructions, out] = process.argv.slice(2);
const count = Math.ceil(Number(instructions) / INSTRUCTIONS_EACH);

function byBuilder(): Uint8Array {
  const a = new Assembler();
  const starts = Array.from({ length: count }, () => a.newLabel());
  for (let n = 0; n < count; n++) {
    a.label(starts[n]);
    addFunction(a, n, starts[n >> 1]);
  }
  return a.toBytes();
}

/** Making the text is not timed. */
function fromText(): () => Uint8Array {
  const functions = Array.from({ length: count }, (_, n) => `f${n}:\n${functionText(n, `f${n >> 1}`)}`);
  const source = new TextEncoder().encode(functions.join(""));
  return () => assemble(source, { format: "bin", bits: 64 }).bytes;
}

const work = path === "builder" ? byBuilder : fromText();
const start = performance.now();
const bytes = work();
console.log((performance.now() - start) / 1000);
writeFileSync(out, bytes);

// npm run mutate -- [COUNT [FIRST-SEED]]
import { Mutator } from "./mutate.js";

const [count = 100_000, first = 0] = process.argv.slice(2).map(Number);
const SLOW_MILLISECONDS = 2000;

const mutator = new Mutator();
const seen = new Set<string>();
let faults = 0;

/** The fewest lines that still fail in the same place. */
function shrink(seed: number, place: string): string {
  const mutant = mutator.mutant(seed);
  let lines = mutant.text.split("\n");
  for (let i = Math.min(lines.length, 500) - 1; i >= 0; i--) {
    const fewer = lines.toSpliced(i, 1);
    if (placeOf(mutator.fault({ ...mutant, text: fewer.join("\n") })) === place) lines = fewer;
  }
  const { format, optimization, goal, strict, debug, listing } = mutant.settings;
  const settings = JSON.stringify({ format, optimization, goal, strict, debug, listing });
  return `${mutant.name} ${settings}\n${lines.join("\n").slice(0, 600)}`;
}

function placeOf(fault = ""): string {
  return /^\s+at .*/m.exec(fault)?.[0] ?? fault.slice(0, 20);
}

for (let seed = first; seed < first + count; seed++) {
  const started = performance.now();
  const fault = mutator.fault(mutator.mutant(seed));
  const taken = Math.round(performance.now() - started);
  if (taken > SLOW_MILLISECONDS) console.log(`seed ${seed} took ${taken} ms`);
  if (fault === undefined) continue;
  faults++;
  const place = placeOf(fault);
  if (!seen.has(place)) console.log(`== seed ${seed}: ${shrink(seed, place)}\n${fault.split("\n", 5).join("\n")}\n`);
  seen.add(place);
}
console.log(`${count} mutants, ${faults} faults`);
process.exitCode = faults === 0 ? 0 : 1;

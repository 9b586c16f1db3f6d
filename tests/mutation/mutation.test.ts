import { expect, it } from "vitest";
import { Mutator } from "./mutate.js";

it("gives an object or diagnostics for every mutant", () => {
  const mutator = new Mutator();
  for (let seed = 0; seed < 1500; seed++) {
    expect(mutator.fault(mutator.mutant(seed)), `npm run mutate -- 1 ${seed}`).toBeUndefined();
  }
});

import fc from "fast-check";

// The pieces from which the random comparisons with NASM build their sources.

export const pick = (...choices: string[]) => fc.constantFrom(...choices);

export const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((texts) => texts.join(""));

export const several = (part: fc.Arbitrary<string>, separator: string, maxLength: number) =>
  fc.array(part, { minLength: 1, maxLength, size: "max" }).map((texts) => texts.join(separator));

/** The same sources on every run, unless `SEED` and `RUNS` in the environment ask for others, or for more. */
export const sample = (source: fc.Arbitrary<string>, runs: number) =>
  fc.sample(source, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? runs) });

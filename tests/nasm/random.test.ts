import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { NASM_DEFAULTS } from "../../src/settings/settings.js";
import { output } from "../support/assemble.js";
import { essence } from "../support/elf.js";
import { hex } from "../support/text.js";
import { has, nasm } from "../support/tools.js";
import { addresses, alignments, localLabels, type Program } from "./random-programs.js";

function sameAsNasm({ format, source }: Program) {
  const contents = format === "bin" ? hex : essence;
  const ours = output(source, { ...NASM_DEFAULTS, format });
  expect(contents(ours)).toEqual(contents(nasm(source, ["-f", format])));
}

describe.skipIf(!has("nasm"))("gives NASM's output for random programs of", () => {
  it.each([
    ["local labels in directives", localLabels],
    ["alignments", alignments],
    ["addresses with label arithmetic", addresses],
  ])("%s", (_, programs) => fc.assert(fc.property(programs(), sameAsNasm), { seed: 1, numRuns: 80, unbiased: true }));
});

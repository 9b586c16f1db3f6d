import { expect, it } from "vitest";
import { JitAssembler } from "../../src/jit/index.js";
import * as jas from "../../src/library/index.js";
import { mnemonicNames } from "../../src/x86/mnemonics.js";
import { jasEach } from "../rows/batch.js";
import { MODES } from "../rows/walk.js";
import { hex } from "../support/text.js";
import { callOf, offeredForms, samplesOfEveryForm } from "./calls.js";

function builderEach(calls: string[], options: jas.AssemblerOptions): string[] {
  const a = new jas.Assembler(options);
  const steps = new Function("a", ...Object.keys(jas), `return [${calls.map((call) => `(here) => {${call}}`)}]`);
  const results = steps(a, ...Object.values(jas)).map((step) => {
    const start = a.offset;
    try {
      step(a.label());
      return [start, a.offset];
    } catch (error) {
      return String(error);
    }
  });
  const bytes = a.toBytes();
  return results.map((result) => (typeof result === "string" ? result : hex(bytes.subarray(...result))));
}

it("gives the text's bytes for every row", () => {
  const samples = samplesOfEveryForm();
  const differences: string[] = [];
  // A few rows are only for a processor that lacks a better one.
  const settings = MODES.flatMap((bits) => [undefined, "8086"].map((cpu) => ({ bits, cpu })));
  for (const { bits, cpu } of settings) {
    const some = samples.filter(
      (each) => each.bits === bits && (each.settings?.cpu.name === "8086") === (cpu === "8086"),
    );
    const calls = some.map(({ statement }) => callOf(statement));
    const texts = some.map(({ text }) => text);
    const built = builderEach(calls, { bits, cpu });
    for (const [i, { bytes, message }] of jasEach(texts, bits, { cpu }).entries()) {
      const wanted = bytes ? hex(bytes) : message;
      if (built[i] !== wanted) differences.push(`${bits}: ${texts[i]} → ${wanted}; ${calls[i]} → ${built[i]}`);
    }
  }
  expect(differences.slice(0, 20)).toEqual([]);
  expect(samples.length).toBeGreaterThan(2 * offeredForms().length);
});

it("has no member of its own with a mnemonic's name", () => {
  for (const a of [new jas.Assembler(), new JitAssembler()]) {
    const prefixed = Object.getPrototypeOf(a.lock);
    expect(mnemonicNames().filter((name) => a[name] !== prefixed[name] || prefixed[name].length !== 0)).toEqual([]);
  }
  expect(mnemonicNames().filter((name) => ["with", "lock", "rep", "repe", "repne"].includes(name))).toEqual([]);
});

import { expect, it } from "vitest";
import * as jas from "../../src/index.js";
import { JitAssembler } from "../../src/jit/index.js";
import { mnemonicNames } from "../../src/x86/mnemonics.js";
import { jasEach } from "../rows/batch.js";
import { describeForm, MODES } from "../rows/walk.js";
import { hex } from "../support/text.js";
import { callOf, offeredForms, samplesOfEveryForm } from "./calls.js";

function builderEach(calls: string[], bits: 16 | 32 | 64): string[] {
  const a = new jas.Assembler({ bits });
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
  const agreed = new Set();
  for (const bits of MODES) {
    const some = samples.filter((sample) => sample.bits === bits);
    const calls = some.map(({ statement }) => callOf(statement));
    const built = builderEach(calls, bits);
    jasEach(
      some.map(({ text }) => text),
      bits,
    ).forEach(({ bytes, message }, i) => {
      if (bytes !== undefined && built[i] === hex(bytes)) agreed.add(some[i].form?.row);
      else differences.push(`${bits}: ${some[i].text} → ${bytes ? hex(bytes) : message}; ${calls[i]} → ${built[i]}`);
    });
  }
  expect(differences.slice(0, 20)).toEqual([]);
  const reached = new Set(samples.map(({ form }) => form?.row));
  console.log(
    samples.length,
    offeredForms()
      .filter(({ row }) => !agreed.has(row))
      .map(describeForm),
  );
  expect(agreed).toEqual(reached);
});

it("has no member of its own with a mnemonic's name", () => {
  for (const a of [new jas.Assembler(), new JitAssembler()]) {
    const prefixed = Object.getPrototypeOf(a.lock);
    expect(mnemonicNames().filter((name) => a[name] !== prefixed[name] || prefixed[name].length !== 0)).toEqual([]);
  }
  expect(mnemonicNames().filter((name) => ["with", "lock", "rep", "repe", "repne"].includes(name))).toEqual([]);
});

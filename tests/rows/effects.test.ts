import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import type { Bits } from "../../src/settings/settings.js";
import type { Form } from "../../src/x86/form.js";
import { ROOT } from "../support/tools.js";
import { effectsOf, encodeDirectly } from "./direct.js";
import { type Disagreement, EFFECT_DIFFERENCES } from "./effect-differences.js";
import { icedSummary, summaryOf } from "./effect-summary.js";
import { needsLlvm } from "./line.js";
import { expectNone } from "./report.js";
import { fewSamplesOf } from "./samples.js";
import { allForms, usualSettings, walk } from "./walk.js";

const rowOf = ({ mnemonic, row }: Form): string => `${mnemonic} ${row.join("; ")}`;

const disagreements: (Disagreement & { text: string })[] = [];
/** Whether iced-x86 has read a line of each row. */
const compared = new Map<string, boolean>();

beforeAll(() => {
  for (const wanted of allForms()) {
    const bits = Math.max(...wanted.modes) as Bits;
    if (!compared.has(rowOf(wanted))) compared.set(rowOf(wanted), false);
    for (const { statement, text, form, settings } of walk(wanted, bits, fewSamplesOf)) {
      if (form !== wanted) continue;
      const ours = summaryOf(effectsOf(statement, form, bits));
      const bytes = encodeDirectly(statement, settings ?? usualSettings(bits));
      if (needsLlvm({ text, statement, bits, form, bytes })) continue;
      const hasMemory = statement.operands.some(({ kind }) => kind === "memory");
      const theirs = icedSummary(bytes, bits, form.mnemonic, hasMemory);
      if (theirs === undefined) continue;
      compared.set(rowOf(form), true);
      for (const key in { ...ours, ...theirs }) {
        if (ours[key] === theirs[key]) continue;
        disagreements.push({ form, statement, text, key, ours: ours[key] ?? "", theirs: theirs[key] ?? "" });
      }
    }
  }
});

describe("the effects of every row", () => {
  it("agree with iced-x86's, apart from the listed differences", () => {
    const unexplained = disagreements.filter((item) => !EFFECT_DIFFERENCES.some(({ applies }) => applies(item)));
    expectNone(unexplained.map(({ text, key, ours, theirs }) => `${text}: ${key} is "${ours}", not "${theirs}"`));
  });

  it("need each of the listed differences", () => {
    expectNone(EFFECT_DIFFERENCES.filter(({ applies }) => !disagreements.some(applies)).map(({ reason }) => reason));
  });

  it("are unknown to iced-x86 for as many rows as the docs say", () => {
    const docs = readFileSync(join(ROOT, "docs/verification.md"), "utf8");
    const stated = /effects of the other ([\d,]+) rows/.exec(docs)?.[1].replace(",", "");
    expect([...compared.values()].filter((known) => !known).length).toBe(Number(stated));
  });
});

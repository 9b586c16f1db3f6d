import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import type { Bits } from "../../src/settings/settings.js";
import { type Form, FormFlag } from "../../src/x86/form.js";
import { has, ROOT, scratch } from "../support/tools.js";
import { jasEach, nasmEach } from "./batch.js";
import { encodeDirectly } from "./direct.js";
import { featureFaults } from "./features.js";
import { type Encoded, isApx } from "./line.js";
import { LLVM } from "./llvm.js";
import { NASM_DIFFERENCES } from "./nasm-differences.js";
import { readBack, type Verdict } from "./read-back.js";
import { expectNone } from "./report.js";
import { allForms, describeForm, MODES, type Sample, walk } from "./walk.js";

const hasLlvm = has(LLVM);

let forms: Form[];
let lines: (Sample & Encoded)[];
let verdicts: Verdict[];
const refusals: string[] = [];

/** The few lines that need unusual settings go straight to the encoder; all others are assembled as text. */
function assembled(samples: Sample[]): (Sample & Encoded)[] {
  const [{ bits }] = samples;
  const results = jasEach(
    samples.map(({ text, settings }) => (settings ? "" : text)),
    bits,
    // Every row is meant here, so the warnings that a valid line may be a slip do not apply.
    { warnings: ["no-slip"] },
  );
  return samples.flatMap((sample, i) => {
    const { statement, text, form, settings } = sample;
    const { message } = results[i];
    const bytes = settings ? encodeDirectly(statement, settings) : results[i].bytes;
    const expected = form && form.flags & FormFlag.Obsolete && !settings ? "obsolete-instruction" : undefined;
    if (!form || !bytes || message !== expected) refusals.push(`bits ${bits} / ${text}: ${message}`);
    return form && bytes ? Object.assign(sample, { form, bytes }) : [];
  });
}

beforeAll(() => {
  forms = allForms();
  lines = MODES.flatMap((bits) =>
    assembled(forms.flatMap((form) => (form.modes.includes(bits) ? walk(form, bits) : []))),
  );
  verdicts = readBack(lines, hasLlvm);
});

const rowOf = ({ mnemonic, row }: Form): string => `${mnemonic} ${row.join("; ")}`;

describe("every row", () => {
  it("is the one chosen for some line, in each of its sizes", () => {
    const reached = new Set(lines.map(({ form }) => form));
    // A shorthand can be spelt like an earlier form, as `add al, bl` is.
    expectNone(forms.filter((form) => !form.shorthand && !reached.has(form)).map(describeForm));
  });

  it("assembles in each of its modes, with no message unless it is obsolete", () => {
    expectNone(refusals);
  });

  it("decodes to the mnemonic, operands and address that were written", () => {
    expectNone(verdicts.flatMap(({ fault }) => fault ?? []));
  });

  it("needs the processor features that iced-x86 names", () => {
    expectNone(featureFaults(lines, verdicts));
  });

  it.skipIf(!hasLlvm)("is confirmed by a decoder, but for as many as the docs say", () => {
    const confirmed = new Set(lines.filter((_, i) => verdicts[i].confirmedBy).map(({ form }) => rowOf(form)));
    const unconfirmed = [...new Set(forms.map(rowOf))].filter((row) => !confirmed.has(row));
    const docs = readFileSync(join(ROOT, "docs/verification.md"), "utf8");
    expect(unconfirmed.length).toBe(Number(/\*\*(\d+) rows\*\*/.exec(docs)?.[1]));
  });
});

/** Each line that NASM takes, beside its bytes. */
function withNasmBytes(bits: Bits): [Encoded, Buffer][] {
  // It knows nothing of APX, and refusing a line costs it more than assembling one.
  const ours = lines.filter((line) => line.bits === bits && !line.settings && !isApx(line));
  const theirs = nasmEach(
    ours.map(({ text }) => text),
    bits,
    scratch(),
  );
  return theirs.flatMap(({ bytes }, i) => (bytes ? [[ours[i], bytes]] : []));
}

describe.skipIf(!has("nasm"))("NASM 2.16", () => {
  it("gives the same bytes for the same lines, apart from the listed differences", () => {
    const compared = MODES.flatMap(withNasmBytes);
    const differing = compared.filter(([line, bytes]) => !bytes.equals(line.bytes));
    const decoded = readBack(
      differing.map(([line, bytes]) => ({ ...line, bytes })),
      false,
    );
    const faults = differing.flatMap(([line, bytes], i) => {
      const difference = NASM_DIFFERENCES.find(({ applies }) => applies(line, bytes));
      const where = `bits ${line.bits} / ${line.text}`;
      if (!difference) return `${where}: ${line.bytes.toString("hex")}, not ${bytes.toString("hex")}`;
      const untrue = difference.nasmIs === (decoded[i].confirmedBy ? "wrong" : "equivalent");
      return untrue ? `${where}: it is not so that ${difference.reason}` : [];
    });
    expectNone(faults);
    expect(compared.length).toBeGreaterThan(lines.length / 2);
  });
});

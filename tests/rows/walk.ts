import type { Bits } from "../../src/settings/settings.js";
import { GNU_ENCODING, NASM_ENCODING } from "../../src/x86/conventions.js";
import { DEFAULT_CPU, parseCpu } from "../../src/x86/cpu.js";
import { type Form, FormFlag } from "../../src/x86/form.js";
import type { MatchSettings } from "../../src/x86/match.js";
import { findMnemonic, type Mnemonic, mnemonicNames } from "../../src/x86/mnemonics.js";
import { formOf } from "./direct.js";
import { samplesOf } from "./samples.js";
import { type Statement, textOf } from "./statement.js";

export const MODES: readonly Bits[] = [16, 32, 64];

/** A valid line, and the form that the matcher gives it. */
export interface Sample {
  statement: Statement;
  text: string;
  bits: Bits;
  /** Undefined if no form fits, which is a fault. */
  form: Form | undefined;
  /** Undefined, as it is for nearly all, if the line is meant for NASM syntax with the default flags. */
  settings: MatchSettings | undefined;
}

/** With an operand left out, the destination is also a source, which these instructions forbid. */
const alwaysFaults = ({ shorthand, flags }: Form): boolean => shorthand && (flags & FormFlag.DistinctDestination) !== 0;

/** Every form that a valid line can have. */
export const allForms = (): Form[] =>
  mnemonicNames().flatMap((name) => (findMnemonic(name) as Mnemonic).forms.filter((form) => !alwaysFaults(form)));

export const describeForm = ({ mnemonic, syntax, opcode }: Form): string => `${mnemonic} ${syntax} [${opcode.text}]`;

function withPrefix(statement: Statement, prefix: string): Statement {
  return { ...statement, prefixes: [prefix, ...statement.prefixes] };
}

/** Puts keywords on the last immediate or target. */
function withKeywords(statement: Statement, size: number, ...keywords: string[]): Statement {
  const at = statement.operands.findLastIndex(({ kind }) => kind === "immediate" || kind === "target");
  const operands = statement.operands.map((each, i) =>
    i === at ? { ...each, size, keywords: [...keywords, ...(each.keywords ?? [])] } : each,
  );
  return { ...statement, operands };
}

/** The ways in which a programmer asks for a form that is not the first to fit. */
function* spellings(statement: Statement, form: Form): Generator<Statement> {
  yield statement;
  if (statement.prefixes[0] !== "{vex3}") {
    yield withPrefix(statement, "{evex}");
    yield withPrefix(statement, "{vex}");
  }
  if (form.flags & FormFlag.ZeroUpper && !statement.prefixes.includes("{zu}")) yield withPrefix(statement, "{zu}");
  const size = form.operands.findLast(({ immediateSize }) => immediateSize > 0)?.immediateSize;
  const { operandSize } = form.opcode;
  if (size !== undefined) {
    yield withKeywords(statement, operandSize / 8);
    yield withKeywords(statement, size);
    yield withKeywords(statement, size, "strict");
  }
  if (operandSize !== 0) yield withPrefix(statement, `o${operandSize}`);
}

export const usualSettings = (bits: Bits): MatchSettings => ({
  bits,
  optimization: "x",
  conventions: NASM_ENCODING,
  cpu: DEFAULT_CPU,
});

/** A few forms are chosen only in GNU syntax, only without optimization, or only for a processor that lacks another. */
const UNUSUAL: Partial<MatchSettings>[] = [
  { conventions: GNU_ENCODING },
  { optimization: "0" },
  { cpu: parseCpu("8086", DEFAULT_CPU) },
];

type SampleSource = (form: Form, bits: Bits) => Statement[];

function samplesUnder(form: Form, settings: MatchSettings, usual: boolean, source: SampleSource): Sample[] {
  const samples = new Map<string, Sample>();
  for (const plain of source(form, settings.bits)) {
    let statement = plain;
    let found: Form | undefined;
    for (const spelling of spellings(plain, form)) {
      const given = formOf(spelling, settings);
      if (given === form || spelling === plain) [statement, found] = [spelling, given];
      if (given === form) break;
    }
    const text = textOf(statement);
    samples.set(text, { statement, text, bits: settings.bits, form: found, settings: usual ? undefined : settings });
  }
  return [...samples.values()];
}

/** The distinct lines for a form in one mode, each spelt so as to get that form if it can. */
export function walk(form: Form, bits: Bits, source: SampleSource = samplesOf): Sample[] {
  const reach = (samples: Sample[]): boolean => samples.some((sample) => sample.form === form);
  const usual = samplesUnder(form, usualSettings(bits), true, source);
  if (reach(usual)) return usual;
  return (
    UNUSUAL.map((change) => samplesUnder(form, { ...usualSettings(bits), ...change }, false, source)).find(reach) ??
    usual
  );
}

import type { WrittenStatement } from "../../grammar/written.js";
import { decodeUtf8 } from "../primitives/bytes.js";
import type { MacroDefinition } from "../source/macro-observer.js";
import type { EmittedInstruction } from "../unit/emitted-instruction.js";
import { commentAbove } from "./hover.js";
import { formsOf, formText } from "./instruction-forms.js";
import type { Entity, NameIndex } from "./name-index.js";
import type { Point } from "./places.js";
import type { SourceText } from "./source-text.js";
import { createLineParser } from "./statement-cache.js";

export interface Signature {
  readonly text: string;
  /** Where each parameter stands in `text`. */
  readonly parameters: readonly (readonly [start: number, end: number])[];
  readonly documentation: string;
}

export interface Signatures {
  readonly signatures: readonly Signature[];
  /** The index of the likeliest signature, and of the operand that the cursor is in. */
  readonly active: number;
  readonly operand: number;
}

/** A macro that takes any number of arguments shows this many more than it needs. */
const MOST_OPTIONAL = 9;

function signature(opening: string, names: readonly string[], closing: string, documentation: string): Signature {
  let at = opening.length;
  const parameters = names.map((name) => {
    const start = at;
    at += name.length + ", ".length;
    return [start, start + name.length] as const;
  });
  return { text: (opening + names.join(", ") + closing).trimEnd(), parameters, documentation };
}

function parameterNames({ parameters, argumentRange: [least, most] }: MacroDefinition): string[] {
  const count = Math.min(most, least + MOST_OPTIONAL, 100);
  const names =
    parameters?.map(decodeUtf8) ??
    Array.from(
      { length: most === Number.POSITIVE_INFINITY ? Math.min(count, least + 1) : count },
      (_, i) => `%${i + 1}`,
    );
  const marked = names.map((name, index) => (index < least || parameters !== undefined ? name : `[${name}]`));
  return most > names.length ? [...marked, "..."] : marked;
}

function macroSignatures(entity: Entity | undefined, isMultiLine: boolean): Signature[] {
  const all = (entity?.sites ?? []).flatMap((site) => {
    const { macro } = site;
    if (macro?.isMultiLine !== isMultiLine || (!isMultiLine && macro.parameters === undefined)) return [];
    const name = decodeUtf8(macro.name);
    return signature(
      isMultiLine ? `${name} ` : `${name}(`,
      parameterNames(macro),
      isMultiLine ? "" : ")",
      commentAbove(site),
    );
  });
  return [...new Map(all.map((each) => [each.text, each])).values()];
}

function choose(signatures: readonly Signature[], operand: number, preferred = -1): Signatures | undefined {
  if (signatures.length === 0) return undefined;
  const fits = ({ parameters, text }: Signature): boolean => parameters.length > operand || /\.\.\.\)?$/.test(text);
  const active = preferred >= 0 && fits(signatures[preferred]) ? preferred : Math.max(0, signatures.findIndex(fits));
  const { parameters } = signatures[active];
  return { signatures, active, operand: fits(signatures[active]) ? Math.min(operand, parameters.length - 1) : operand };
}

/** For the innermost call of a single-line macro whose parenthesis is still open at the statement's end. */
function callSignatures(names: NameIndex, { tokens }: WrittenStatement): Signatures | undefined {
  let [depth, commas] = [0, 0];
  for (let at = tokens.length - 1; at > 0; at--) {
    const { text } = tokens[at];
    if (text === ")") depth++;
    else if (text === "," && depth === 0) commas++;
    else if (text === "(" && depth > 0) depth--;
    else if (text === "(") {
      const found = choose(macroSignatures(names.macroNamed(tokens[at - 1].text), false), commas);
      if (found !== undefined) return found;
      commas = 0;
    }
  }
  return undefined;
}

/** The last instruction that was assembled on or before a line, which shows the mode, and whether it is on that line. */
function nearestInstruction(
  { run }: NameIndex,
  file: SourceText,
  line: number,
): { emitted: EmittedInstruction; isOnLine: boolean } | undefined {
  for (const { at, instructions } of run.record.statements.toReversed()) {
    const place = instructions.length > 0 ? run.placeOf(run.originOf(at)) : undefined;
    if (place?.file === file && place.line <= line) return { emitted: instructions[0], isOnLine: place.line === line };
  }
  return undefined;
}

function formSignatures(
  names: NameIndex,
  word: string,
  file: SourceText,
  line: number,
  operand: number,
): Signatures | undefined {
  const all = formsOf(word, names.run.syntax);
  if (all.length === 0) return undefined;
  const nearest = nearestInstruction(names, file, line);
  const inMode = all.filter(({ modes }) => nearest === undefined || modes.includes(nearest.emitted.bits));
  const forms = (inMode.length > 0 ? inMode : all).filter(
    (form, index, list) => list.findIndex((other) => formText(other) === formText(form)) === index,
  );
  const signatures = forms.map(({ mnemonic, syntax, opcode, features }) =>
    signature(`${mnemonic} `, syntax === "" ? [] : syntax.split(", "), "", [opcode.text, ...features].join(", ")),
  );
  const chosen = nearest?.isOnLine ? nearest.emitted.finalForm() : undefined;
  return choose(signatures, operand, chosen === undefined ? -1 : forms.map(formText).indexOf(formText(chosen)));
}

export function signaturesAt(names: NameIndex, file: SourceText, point: Point): Signatures | undefined {
  const line = file.line(point.line);
  const before = file.text.slice(line.offset, file.offsetAt(point));
  const isMacro = (name: string): boolean => macroSignatures(names.macroNamed(name), true).length > 0;
  const statement = createLineParser(names.run.syntax, isMacro)(before).at(-1);
  if (
    statement === undefined ||
    statement.tokens.at(-1)?.role === "comment" ||
    before.slice(statement.span.end).includes(";")
  )
    return undefined;
  const { keyword, operands } = statement;
  const inCall = callSignatures(names, statement);
  if (inCall !== undefined || keyword === undefined || keyword.end === before.length) return inCall;
  const word = before.slice(keyword.start, keyword.end);
  const operand = Math.max(0, operands.length - 1);
  return (
    formSignatures(names, word, file, line.first, operand) ??
    choose(macroSignatures(names.macroNamed(word), true), operand)
  );
}

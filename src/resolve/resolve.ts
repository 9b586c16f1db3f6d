import type { ObjectFile } from "../object/model.js";
import { NOWHERE, type Position } from "../source/positions.js";
import { outputTooLarge } from "../unit/data.js";
import { estimate, type Linear } from "../unit/linear.js";
import { SymbolState } from "../unit/symbol.js";
import type { PreviousValues } from "../unit/symbols.js";
import type { Unit } from "../unit/unit.js";
import { orderEquates } from "./equates.js";
import { buildSection } from "./image.js";
import { layOutSmallest } from "./smallest.js";
import { sweep } from "./sweeps.js";
import { finishSymbols } from "./symbols.js";

/**
 * The first pass: gives every fragment its size and every equate its value, and returns whether the layout is stable.
 * An undefined symbol is the front end's to report, and here only stays unknown.
 */
export function layOut(unit: Unit): boolean {
  const { symbols, reporter } = unit;
  for (const symbol of symbols.all) if (symbol.state === SymbolState.Undefined) symbol.estimate = undefined;
  const equates = orderEquates(symbols.equates, reporter);
  const unstable = unit.conventions.layOut(unit.steps)
    ? undefined
    : layOutSmallest([...unit.sections, ...unit.absoluteBlocks], equates);
  if (unstable !== undefined) {
    reporter.report("unstable-layout", unstable.at, "the size of this line depends on itself, and never settles");
    return false;
  }
  for (const equate of equates) equate.final = true;
  // An equate that was taken for zero may now prove unknown, so the fragments that used it are sized again.
  if (sweep(equates)) sweep(unit.steps);
  return true;
}

/** After layout, returns the first line that acted on a value which proved wrong, if there is one. */
export function firstContradiction(unit: Unit): Position | undefined {
  return unit.assumptions.find(({ value, answer }) => {
    const truth = estimate(value);
    return truth !== undefined && !(truth.isNumber && truth.offset === answer);
  })?.at;
}

/** Collects the symbols' values for the next run over the source. */
export function valuesForNextRun(unit: Unit): PreviousValues {
  const values = new Map<string, Linear>();
  for (const symbol of unit.symbols.all) {
    const value = symbol.isDefined ? estimate(symbol) : undefined;
    if (value !== undefined) values.set(symbol.name, value);
  }
  return values;
}

/** The second pass: makes each section's bytes and relocations. Returns undefined if the output would be too large. */
export function buildObject(unit: Unit): ObjectFile | undefined {
  for (const action of unit.afterLayout) action();
  const symbols = finishSymbols(unit);
  if (!measureSections(unit)) return undefined;
  for (const section of [...unit.sections, ...unit.absoluteBlocks]) buildSection(unit, section);
  const { sections, sourceName, native, hasSubsections } = unit;
  return {
    sections,
    symbols,
    definitions: unit.symbols.definitions,
    hasSubsections,
    sourceName,
    conventions: unit.conventions.object,
    native,
    lines: unit.debugLines?.records() ?? [],
  };
}

function measureSections({ sections, settings, reporter }: Unit): boolean {
  let total = 0;
  for (const section of sections) {
    section.size = section.settledSize + section.last.totalSize;
    if (!section.isZeroFilled) total += section.size;
    if (total <= settings.limits.output) continue;
    const largest = section.fragments.reduce((a, b) => (b.size > a.size ? b : a));
    reporter.caught(outputTooLarge(total, settings.limits), largest.size > 0 ? largest.at : NOWHERE);
    return false;
  }
  return true;
}

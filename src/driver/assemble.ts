import { Abort, Problem } from "../diagnostics/problem.js";
import { type Diagnostic, Reporter } from "../diagnostics/reporter.js";
import { opensWithIntelSyntax } from "../gnu/detect.js";
import { GnuFrontEnd } from "../gnu/front-end.js";
import { decodeSource } from "../input/decode.js";
import { IncludeFiles } from "../input/files.js";
import { NasmFrontEnd } from "../nasm/front-end.js";
import type { ObjectFile } from "../object/model.js";
import type { MapFile } from "../object/writer-context.js";
import { FORMATS } from "../output/formats.js";
import { writeListing } from "../output/listing.js";
import { checkEntryPoint } from "../resolve/entry-point.js";
import { buildObject, firstContradiction, layOut, valuesForNextRun } from "../resolve/resolve.js";
import type { FileReader, Settings } from "../settings/settings.js";
import { NOWHERE, type Position, SourceMap } from "../source/positions.js";
import { SymbolAnnotator } from "../symbols/annotate.js";
import type { FrontEnd, Run } from "../unit/front-end.js";
import { LineRecorder } from "../unit/line-recorder.js";
import { type Observer, Observers } from "../unit/observer.js";
import type { PreviousValues } from "../unit/symbols.js";
import { parseCpu } from "../x86/cpu.js";
import { assembleInEitherDialect } from "./dialect.js";
import { FeatureRecorder, type FeatureUse } from "./features.js";
import { FunctionAnalysis } from "./function-analysis.js";

export interface Input {
  readonly name: string;
  /** The file's raw contents, before `decodeSource`. */
  readonly bytes: Uint8Array;
}

export interface Outcome<T = unknown> {
  readonly ok: boolean;
  /** The output file's contents, which under `-E` are the expanded source. */
  readonly bytes: Uint8Array | undefined;
  readonly diagnostics: Diagnostic[];
  readonly sources: SourceMap;
  /** Every file read, the input first. */
  readonly dependencies: string[];
  readonly listing: Uint8Array | undefined;
  /** What a `[map]` directive asked for. */
  readonly map: MapFile | undefined;
  readonly features: FeatureUse[];
  readonly object: ObjectFile | undefined;
  /** The observer of the run that counted, with all that it was told, even if that run failed. */
  readonly observer: T | undefined;
}

/** What stays the same each time that a source is read. */
interface Task<T> {
  readonly input: Input;
  readonly read: FileReader;
  readonly observe: (() => T) | undefined;
}

type Products = Partial<Pick<Outcome, "bytes" | "listing" | "map" | "features" | "object">>;

/**
 * Up to this many runs each mimic one of NASM's passes. Later ones start from a finished layout, which converges
 * sooner.
 */
const RUNS_AS_PASSES = 16;

/** The result of a run that acted on values which its own layout then changed, so that the source must be run again. */
class Contradiction {
  constructor(
    readonly previousValues: PreviousValues,
    readonly at: Position,
  ) {}
}

/**
 * Assembles one source, and never throws for a bad one. A source may be read more than once, so `observe` is asked for
 * a new observer each time.
 */
export function assembleFile<T extends Observer = Observer>(
  input: Input,
  settings: Settings,
  read: FileReader,
  observe?: () => T,
): Outcome<T> {
  const assemble = (chosen: Settings, warning?: Problem): Outcome<T> =>
    runUntilSettled({ input, read, observe }, chosen, warning);
  const isEitherDialect = settings.syntax === "auto" && input.name.endsWith(".s");
  return isEitherDialect ? assembleInEitherDialect(input.bytes, settings, assemble) : assemble(settings);
}

/**
 * The usual source is read once. One that tests its own layout (`%if $-$$ > 510`) is read again if the answer proves
 * wrong, with the symbols' values from the run before. `warning` is about the source as a whole.
 */
function runUntilSettled<T extends Observer>(
  { input, read, observe }: Task<T>,
  settings: Settings,
  warning: Problem | undefined,
): Outcome<T> {
  let previousValues: PreviousValues | undefined;
  const format = FORMATS[settings.format];
  for (let count = 1; ; count++) {
    const sources = new SourceMap();
    const reporter = new Reporter(settings, sources);
    const files = new IncludeFiles(settings, read);
    const observers = new Observers();
    const observer = observe && observers.add(observe());
    if (warning !== undefined) reporter.report(warning.code, NOWHERE, warning.message, warning.details);
    let result = guardedRun(
      input,
      { settings, format, sources, reporter, files, observer: observers, previousValues },
      count <= RUNS_AS_PASSES,
    );
    if (result instanceof Contradiction) {
      previousValues = result.previousValues;
      if (count < settings.limits.passes) continue;
      const message = `what this line tests depends on its own outcome, and has not settled after ${count} passes`;
      reportLast(reporter, new Problem("unstable-layout", message), result.at);
      result = {};
    }
    const ok = !reporter.failed;
    const { bytes, listing, map, object, features = [] } = ok ? result : {};
    const dependencies = [...new Set([input.name, ...files.dependencies])];
    return {
      ok,
      bytes,
      listing,
      map,
      object,
      features,
      dependencies,
      sources,
      observer,
      diagnostics: reporter.diagnostics,
    };
  }
}

function reportLast(reporter: Reporter, error: unknown, at: Position): void {
  try {
    reporter.caught(error, at);
  } catch (stop) {
    if (!(stop instanceof Abort)) throw stop;
  }
}

function guardedRun(input: Input, run: Run, followsPasses: boolean): Products | Contradiction {
  try {
    return runOnce(input, run, followsPasses);
  } catch (error) {
    reportLast(run.reporter, error, NOWHERE);
    return {};
  }
}

function runOnce(input: Input, run: Run, followsPasses: boolean): Products | Contradiction {
  const { settings, sources, reporter } = run;
  const lines = settings.listing ? run.observer.add(new LineRecorder(true)) : undefined;
  const features = settings.features ? run.observer.add(new FeatureRecorder()) : undefined;
  const annotator = new SymbolAnnotator(settings, run.format, run.observer);
  const file = sources.addFile(input.name, decodeSource(input.bytes), NOWHERE);
  const analysis = new FunctionAnalysis(run, file);
  const isGnu = settings.syntax === "auto" ? opensWithIntelSyntax(file.bytes) : settings.syntax === "gnu";
  sources.syntax = isGnu ? "gnu" : "nasm";
  if (isGnu && !run.format.takesGnuSyntax) {
    throw new Problem("unsupported-format", `jas cannot write the \`${run.format.name}\` format from GNU's syntax`, {
      help: "for this format the source must be in NASM's syntax",
    });
  }
  const frontEnd: FrontEnd = isGnu ? new GnuFrontEnd(run) : new NasmFrontEnd(run);
  const { unit } = frontEnd;
  if (settings.cpu !== undefined) unit.code.configure({ cpu: parseCpu(settings.cpu, unit.code.encoder.cpu) });
  frontEnd.read(file);
  if (settings.goal !== "object") return { bytes: frontEnd.preprocessed?.() };

  // Taking the values before any sweep makes the next run equal to NASM's next pass, and so gives NASM's bytes.
  const asRead = followsPasses && unit.assumptions.length > 0 ? valuesForNextRun(unit) : undefined;
  if (!layOut(unit)) return {};
  const contradicted = firstContradiction(unit);
  if (contradicted !== undefined) return new Contradiction(asRead ?? valuesForNextRun(unit), contradicted);
  const built = buildObject(unit);
  if (unit.needsAnotherRun) return new Contradiction(valuesForNextRun(unit), NOWHERE);
  if (built === undefined || reporter.failed) return {};

  checkEntryPoint(unit);
  analysis.finish(unit);
  const object = annotator.annotate(built, unit, (label) => analysis.functionEnd(label));
  frontEnd.finish?.();
  const listing = lines && writeListing(lines.records(), sources);
  const maps: MapFile[] = [];
  const bytes = FORMATS[settings.format].write(object, { ...run, keepMap: (map) => maps.push(map) });
  return { bytes, listing, map: maps[0], features: features?.uses(), object };
}

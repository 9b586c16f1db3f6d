import { Analysis } from "../analysis/analysis.js";
import { conventionNamed } from "../analysis/calling-conventions.js";
import { runChecks } from "../analysis/checks/index.js";
import { CodeRecorder } from "../analysis/recorder.js";
import type { Code } from "../diagnostics/catalogue/index.js";
import type { Details } from "../diagnostics/problem.js";
import { type Diagnostic, Reporter } from "../diagnostics/reporter.js";
import { type ByteString, decodeUtf8, encodeUtf8 } from "../primitives/bytes.js";
import { NOWHERE, type Position } from "../source/positions.js";
import { SymbolState } from "../unit/symbol.js";
import { symbolsIn, type Value } from "../unit/value.js";
import type { Emitter } from "./emitter.js";
import { expected } from "./errors.js";
import type { CallingConvention } from "./frame.js";
import { exportedAlias, labelsForStarts, unreachedEntries } from "./function-entries.js";
import type { Entry, Journal } from "./journal.js";
import { checkName, type Target } from "./label.js";
import { Listing } from "./listing.js";
import { refuseUnknownOptions } from "./options.js";

export interface CheckOptions {
  /** `"sysv64"` by default. */
  readonly convention?: CallingConvention;
  /**
   * The labels of the functions that outside code calls, which must keep the convention. By default they are the
   * exported labels. If there are none, they are the global labels, prologues and starts of sections that no other
   * function leads to.
   */
  readonly functions?: readonly Target[];
  /** The externs that never return, beyond the C library's. */
  readonly noReturn?: readonly string[];
}

/** A remark on a place in built code. */
export interface CodeNote {
  readonly message: string;
  readonly section: string;
  readonly offset: number;
  /** The line of the listing that is there. */
  readonly line: string;
}

export interface CodeWarning extends CodeNote {
  /** The check's name, which `jas --explain` takes. */
  readonly code: string;
  /** The path that leads to the fault. */
  readonly notes: readonly CodeNote[];
  readonly help: string | undefined;
}

/** Keeps the messages as they come, since their positions are the journal's and belong to no source. */
class Collector extends Reporter {
  readonly found: Omit<Diagnostic, "severity">[] = [];

  override report(code: Code, at: Position, message: ByteString, details: Details = {}): void {
    this.found.push({ code, at, message, ...details });
  }
}

/** @internal Runs the commands' checks on a builder's code, whose sections must have their sizes and bytes. */
export function checkCode(emitter: Emitter, journal: Journal, options: CheckOptions): CodeWarning[] {
  refuseUnknownOptions("check", options, ["convention", "functions", "noReturn"]);
  const platform = conventionNamed(options.convention ?? "sysv64");
  if (platform === undefined) throw expected('"sysv64" or "win64"', options.convention);
  const { unit, labels } = emitter;
  const listing = new Listing(emitter, journal);
  const entries = unit.sections.flatMap((section) => journal.entriesOf(section));
  const recorder = new CodeRecorder();
  for (const entry of entries) replay(entry, recorder);
  for (const name of listIn(options.noReturn)) recorder.pragma(`noreturn ${encodeUtf8(checkName(name))}`, NOWHERE);

  const named = options.functions && listIn(options.functions).map((target) => labels.definable(target));
  const missing = named?.filter(({ state }) => state !== SymbolState.Label) ?? [];
  if (missing.length > 0) throw labels.undefinedLabels(missing);
  if (named === undefined) recorder.symbols.push(...labelsForStarts(entries, listing.nameOf));
  const functions = named ?? unreachedEntries(recorder, platform);
  recorder.symbols.unshift(...functions.map((symbol) => exportedAlias(symbol, listing.nameOf(symbol))));
  const collector = new Collector(unit.settings);
  runChecks(new Analysis(recorder, platform), [...labels.globals.values()], collector);

  const spans = new Map(entries.map(({ span }) => [span.at, span]));
  const describe = (message: ByteString, at: Position): CodeNote => {
    const span = spans.get(at);
    const line = listing.lines[listing.lineOf.get(at) as number] ?? "";
    return {
      message: decodeUtf8(message),
      section: decodeUtf8(span?.section.name ?? ""),
      offset: span?.offset ?? 0,
      line,
    };
  };
  // The only pragmas are those of `noReturn`, where a name that the code does not use is no fault.
  return collector.found
    .filter(({ code }) => code !== "bad-check-pragma")
    .sort((a, b) => (listing.lineOf.get(a.at) ?? 0) - (listing.lineOf.get(b.at) ?? 0))
    .map(({ code, at, message, notes = [], help }) => ({
      code,
      ...describe(message, at),
      notes: notes.map((note) => describe(note.message, note.at ?? at)),
      help: help && decodeUtf8(help),
    }));
}

function listIn<T>(list: readonly T[] = []): readonly T[] {
  if (Array.isArray(list)) return list;
  throw expected("an array", list);
}

/** Tells the recorder of an entry, as a front end would have. */
function replay(entry: Entry, recorder: CodeRecorder): void {
  const { span } = entry;
  const mention = (value: Value | undefined): void => {
    for (const symbol of symbolsIn(value ?? 0)) recorder.reference(symbol, span.at);
  };
  if (entry.kind === "label") {
    recorder.definition(entry.symbol, span.at, "label");
  } else if (entry.kind === "padding") {
    recorder.padding(span);
  } else if (entry.kind === "data") {
    entry.references.forEach(mention);
    recorder.data(span, entry.itemSize);
  } else if (entry.kind === "instruction") {
    for (const { symbolic } of entry.instruction.instruction.operands) mention(symbolic);
    recorder.instruction(entry.instruction);
  }
}

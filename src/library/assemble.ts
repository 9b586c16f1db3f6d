import { hostIn } from "../builder/host-cpu.js";
import { assembleFile } from "../driver/assemble.js";
import { FORMATS } from "../output/formats.js";
import { plainDiagnostics } from "../report/plain-data.js";
import { LineRecorder } from "../unit/line-recorder.js";
import { describeLines, describePlace, describeRelocations, describeSymbol } from "./describe.js";
import { type AssembleOptions, bytesOf, checkOptions, misspeltNames, readerOf, settingsOf } from "./options.js";
import type { AssembleResult } from "./results.js";
import { inLibraryTerms } from "./wording.js";

/** Assembles a source in memory. A bad source gives diagnostics; only a bad value of an option throws. */
export function assemble(source: string | Uint8Array, options: AssembleOptions = {}): AssembleResult {
  checkOptions(options);
  const input = { name: options.name ?? "input.asm", bytes: bytesOf(source) };
  const host = typeof options.cpu === "string" ? hostIn(options.cpu) : undefined;
  const settings = settingsOf(options, host);
  const observe = settings.listing ? (): LineRecorder => new LineRecorder(true) : undefined;
  const outcome = assembleFile(input, settings, readerOf(options), observe);
  const { ok, sources, object, observer, dependencies } = outcome;
  const diagnostics = plainDiagnostics(outcome.diagnostics, sources).map((each) => inLibraryTerms(each, host));
  return {
    ok,
    // The bytes are copied, so that `bytes.buffer` holds nothing else.
    bytes: outcome.bytes?.slice() ?? new Uint8Array(0),
    diagnostics: [...misspeltNames(options), ...diagnostics],
    symbols: object?.symbols.map(describeSymbol) ?? [],
    relocations: object && FORMATS[settings.format].isLinked ? describeRelocations(object, settings.format) : [],
    dependencies,
    listing: object && observer ? describeLines(observer.records(), object, sources, settings) : [],
    listingText: outcome.listing === undefined ? "" : new TextDecoder().decode(outcome.listing),
    features: outcome.features.map(({ name, at }) => ({ name, ...describePlace(sources, at) })),
  };
}

import { resolve } from "node:path";
import { assembleFile, type Outcome } from "../assemble.js";
import { printableName } from "../diagnostics/explained.js";
import { render } from "../diagnostics/render.js";
import { includeLine } from "../gnu/front-end.js";
import type { FileReader } from "../settings.js";
import { backtrace, locate } from "../source/locate.js";
import { makeRule } from "./dependencies.js";
import { discard, readIfThere, readRequired, sameFileAmong, write } from "./files.js";
import { type Invocation, refusal, STANDARD_STREAM } from "./invocation.js";
import { describeFailure, styleFor } from "./messages.js";
import { type Job, looksLikeSource } from "./paths.js";
import { type Runtime, tuneFor } from "./runtime.js";

/** What a job has to say. It is printed by the main thread, in the order of the inputs. */
export interface Report {
  ok: boolean;
  messages: string;
  printed: (Uint8Array | string)[];
  /** Whether the file of `-Z` is one that the job read, and so must not be written. */
  readErrorFile?: boolean;
}

const STANDARD_INPUT = "<stdin>";
const JOINED_INPUTS = "<inputs>";

function nameOf(path: string): string {
  return path === STANDARD_STREAM ? STANDARD_INPUT : path;
}

function assembleInputs({ inputs }: Job, { settings }: Invocation, runtime: Runtime | undefined): Outcome {
  const sources = new Map(inputs.map((path) => [nameOf(path), readRequired(path)]));
  const [[name, bytes]] = sources;
  let total = 0;
  const counted = (file: Uint8Array | undefined): Uint8Array | undefined => {
    total += file?.length ?? 0;
    if (runtime !== undefined) tuneFor(total, runtime);
    return file;
  };
  for (const source of sources.values()) counted(source);
  const read: FileReader = (path) => sources.get(path) ?? counted(readIfThere(path));
  if (inputs.length === 1) return assembleFile({ name, bytes }, settings, read);
  const includes = inputs.map((path) => includeLine(nameOf(path)));
  return assembleFile({ name: JOINED_INPUTS, bytes: Buffer.from(includes.join("")) }, settings, read);
}

function featureList({ features, sources }: Outcome): string {
  const width = Math.max(...features.map(({ name }) => name.length));
  const lines = features.map(({ name, at }) => {
    const own = backtrace(sources, at).findLast((frame) => frame.macro === undefined);
    const location = locate(sources, own?.at ?? at);
    return `${name.padEnd(width)}  ${printableName(location?.name ?? "")}:${location?.line ?? 0}\n`;
  });
  return lines.join("");
}

function outputsOf(job: Job, { listingFile, settings }: Invocation): string[] {
  const paths = [job.dependencyFile, listingFile, settings.goal === "dependencies" ? undefined : job.output];
  return paths.filter((path) => path !== undefined);
}

function protectSources(outputs: readonly string[], sources: readonly string[]): void {
  for (const path of outputs) {
    const source = sameFileAmong(path, sources);
    if (source !== undefined) {
      throw refusal("output-clash", `writing \`${path}\` would destroy the source \`${nameOf(source)}\``);
    }
  }
}

/** Each output replaces its file, so of two with one name only the last would be left. */
function keepApart(outputs: readonly string[]): void {
  const files = outputs.filter((path) => path !== STANDARD_STREAM && !path.startsWith("/dev/"));
  const twice = files.find((path, i) => files.slice(0, i).some((other) => resolve(other) === resolve(path)));
  if (twice !== undefined) throw refusal("output-clash", `two outputs would be written to \`${twice}\``);
}

function deliver(job: Job, invocation: Invocation, outcome: Outcome, files: readonly string[], report: Report): void {
  const save = (path: string | undefined, contents: Uint8Array | string | undefined): void => {
    if (path === undefined || contents === undefined) return;
    if (path === STANDARD_STREAM) report.printed.push(contents);
    else write(path, contents);
  };
  save(invocation.listingFile, outcome.listing);
  if (!outcome.ok) return;
  if (invocation.settings.goal === "preprocess" && outcome.bytes === undefined) {
    throw refusal("bad-option", "`-E` is only for NASM's syntax, and this source is in GNU's");
  }
  if (invocation.settings.features) save(STANDARD_STREAM, featureList(outcome));
  if (job.dependencyFile !== undefined) save(job.dependencyFile, makeRule(job.output, files, invocation.dependencies));
  // The object comes last, so that it is never newer than a rule that could not be written.
  if (invocation.settings.goal !== "dependencies") save(job.output, outcome.bytes);
  report.ok = true;
}

/** Reads, assembles and writes. It does not throw. Given the runtime, it tunes V8 to the job. */
export function runJob(job: Job, invocation: Invocation, runtime?: Runtime): Report {
  const report: Report = { ok: false, messages: "", printed: [] };
  const outputs = outputsOf(job, invocation);
  let sources = job.inputs;
  try {
    protectSources(outputs, sources);
    keepApart([...outputs, invocation.errorFile ?? STANDARD_STREAM]);
    const outcome = assembleInputs(job, invocation, runtime);
    const files = outcome.dependencies.filter((name) => name !== STANDARD_INPUT && name !== JOINED_INPUTS);
    sources = [...sources, ...files];
    if (outcome.diagnostics.length > 0) {
      report.messages = render(outcome.diagnostics, outcome.sources, styleFor(invocation, nameOf(job.inputs[0])));
    }
    protectSources(outputs, files);
    deliver(job, invocation, outcome, files, report);
  } catch (error) {
    report.messages += describeFailure(error, invocation, nameOf(job.inputs[0]));
  }
  report.readErrorFile = sameFileAmong(invocation.errorFile ?? STANDARD_STREAM, sources) !== undefined;
  if (!report.ok) discardStale(job, invocation, sources);
  return report;
}

/** A build must not go on with the object of an earlier run. But `jas -o a.asm a.o` must not cost the source. */
export function discardStale({ output }: Job, { keepAll, settings }: Invocation, sources: readonly string[]): void {
  if (keepAll || settings.goal === "dependencies" || looksLikeSource(output)) return;
  if (sameFileAmong(output, sources) === undefined) discard(output);
}

import { assembleFile, type Outcome } from "../driver/assemble.js";
import { includeLine } from "../gnu/front-end.js";
import type { MapFile } from "../object/writer-context.js";
import { decodeUtf8, encodeUtf8, fromByteString } from "../primitives/bytes.js";
import { HOST_PATHS } from "../primitives/paths.js";
import { printableName } from "../report/explained.js";
import { render } from "../report/render.js";
import type { FileReader } from "../settings/settings.js";
import { backtrace, locate } from "../source/locate.js";
import { makeRule } from "./dependencies.js";
import { bytesOfText, readIfThere, readRequired, sameFileAmong } from "./files.js";
import { type Invocation, refusal, STANDARD_STREAM } from "./invocation.js";
import { describeFailure, styleFor } from "./messages.js";
import type { Job } from "./paths.js";
import { isStream, STANDARD_ERROR, type System } from "./system.js";

export interface Output {
  readonly path: string;
  readonly contents: Uint8Array | string;
}

/** What a job has made, none of which is written yet. Plain data, so that it can come from a worker thread. */
export interface Report {
  ok: boolean;
  messages: string;
  /** In the order in which they are to be written. */
  outputs: Output[];
  /** The files that the job read, which nothing may overwrite or remove. */
  sources: readonly string[];
}

const STANDARD_INPUT = "<stdin>";
const JOINED_INPUTS = "<inputs>";

export function nameOf(path: string): string {
  return path === STANDARD_STREAM ? STANDARD_INPUT : path;
}

function assembleInputs({ inputs }: Job, { settings }: Invocation, system: System): Outcome {
  const sources = new Map(inputs.map((path) => [nameOf(path), readRequired(system, path)]));
  const [[name, bytes]] = sources;
  const read: FileReader = (path) => sources.get(path) ?? readIfThere(system, path);
  if (inputs.length === 1) return assembleFile({ name, bytes }, settings, read);
  const includes = inputs.map((path) => includeLine(nameOf(path)));
  return assembleFile({ name: JOINED_INPUTS, bytes: bytesOfText(includes.join("")) }, settings, read);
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

function outputPaths(job: Job, { listingFile, settings }: Invocation): string[] {
  const paths = [job.dependencyFile, listingFile, settings.goal === "dependencies" ? undefined : job.output];
  return paths.filter((path) => path !== undefined);
}

function protectSources(system: System, outputs: readonly string[], sources: readonly string[]): void {
  for (const path of outputs) {
    const source = sameFileAmong(system, path, sources);
    if (source !== undefined) {
      throw refusal("output-clash", `writing \`${path}\` would destroy the source \`${nameOf(source)}\``);
    }
  }
}

/** Each output replaces its file, so of two with one name only the last would be left. */
function keepApart(outputs: readonly string[], folder: string): void {
  const files = outputs.filter((path) => !isStream(path) && !path.startsWith("/dev/"));
  const same = (a: string, b: string): boolean => HOST_PATHS.key(a, folder) === HOST_PATHS.key(b, folder);
  const twice = files.find((path, i) => files.slice(0, i).some((other) => same(other, path)));
  if (twice !== undefined) throw refusal("output-clash", `two outputs would be written to \`${twice}\``);
}

/** The source names the map's destination, so only now can it be checked against the other files. */
function mapOutput(map: MapFile, job: Job, invocation: Invocation, report: Report, system: System): Output {
  const { destination } = map;
  const named = typeof destination === "string" ? undefined : decodeUtf8(destination.path);
  // Only on the command line does a dash stand for standard output.
  const file = named === STANDARD_STREAM ? `./${named}` : named;
  const path = file ?? (destination === "stderr" ? STANDARD_ERROR : STANDARD_STREAM);
  if (path === STANDARD_STREAM && job.output === STANDARD_STREAM) {
    throw refusal("output-clash", "the map and the binary would both be written to standard output");
  }
  protectSources(system, [path], [...invocation.inputs, ...report.sources]);
  const others = [...outputPaths(job, invocation), invocation.errorFile ?? STANDARD_STREAM];
  keepApart([...others, path], invocation.settings.directory);
  return { path, contents: fromByteString(map.text(encodeUtf8(job.output))) };
}

function gatherOutputs(
  job: Job,
  invocation: Invocation,
  outcome: Outcome,
  files: readonly string[],
  report: Report,
): void {
  const add = (path: string | undefined, contents: Uint8Array | string | undefined): void => {
    if (path !== undefined && contents !== undefined) report.outputs.push({ path, contents });
  };
  add(invocation.listingFile, outcome.listing);
  if (!outcome.ok) return;
  if (invocation.settings.goal === "preprocess" && outcome.bytes === undefined) {
    throw refusal("bad-option", "`-E` is only for NASM's syntax, and this source is in GNU's");
  }
  if (invocation.settings.features) add(STANDARD_STREAM, featureList(outcome));
  if (job.dependencyFile !== undefined) add(job.dependencyFile, makeRule(job.output, files, invocation.dependencies));
  // The object follows the rule, so that it is never newer than a rule that could not be written.
  if (invocation.settings.goal !== "dependencies") add(job.output, outcome.bytes);
  report.ok = true;
}

/** Reads and assembles. A failure is part of the report. */
export function runJob(job: Job, invocation: Invocation, system: System): Report {
  const report: Report = { ok: false, messages: "", outputs: [], sources: job.inputs };
  const outputs = outputPaths(job, invocation);
  const origin = nameOf(job.inputs[0]);
  try {
    protectSources(system, outputs, job.inputs);
    keepApart([...outputs, invocation.errorFile ?? STANDARD_STREAM], invocation.settings.directory);
    const outcome = assembleInputs(job, invocation, system);
    const files = outcome.dependencies.filter((name) => name !== STANDARD_INPUT && name !== JOINED_INPUTS);
    report.sources = [...job.inputs, ...files];
    if (outcome.diagnostics.length > 0) {
      report.messages = render(outcome.diagnostics, outcome.sources, styleFor(invocation, system, origin));
    }
    protectSources(system, outputs, files);
    const map = outcome.map && mapOutput(outcome.map, job, invocation, report, system);
    gatherOutputs(job, invocation, outcome, files, report);
    // The map follows the binary, so that none is left to describe a binary that could not be written.
    if (map !== undefined) report.outputs.push(map);
  } catch (error) {
    report.messages += describeFailure(error, invocation, system, origin);
  }
  return report;
}

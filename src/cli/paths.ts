import { basename, extname, join } from "node:path";
import { FORMATS } from "../output/formats.js";
import { type Invocation, STANDARD_STREAM } from "./invocation.js";

/** The files that one input gives. */
export interface Job {
  /** More than one only for `jas-as`, which joins them. */
  readonly inputs: readonly string[];
  /** With `-M`, only the target of the rule. */
  readonly output: string;
  readonly dependencyFile: string | undefined;
}

export function looksLikeSource(path: string): boolean {
  return /\.(?:n?asm|s|inc|mac|[ch])$/i.test(path);
}

function withExtension(path: string, extension: string): string {
  return path.slice(0, path.length - extname(path).length) + extension;
}

function defaultOutput({ settings, outputFolder }: Invocation, input: string): string {
  const extension = settings.goal === "preprocess" ? ".i" : FORMATS[settings.format].extension;
  if (outputFolder !== undefined) return join(outputFolder, withExtension(basename(input), extension));
  if (settings.goal === "preprocess") return STANDARD_STREAM;
  const output = withExtension(input, extension);
  return input === STANDARD_STREAM || output === input ? "nasm.out" : output;
}

function dependencyFile(invocation: Invocation, input: string, output: string): string | undefined {
  const { dependencies, settings } = invocation;
  if (!dependencies.wanted || dependencies.file !== undefined) return dependencies.file;
  if (settings.goal === "dependencies") return STANDARD_STREAM;
  const named = output !== STANDARD_STREAM && (invocation.output ?? invocation.outputFolder) !== undefined;
  return named ? `${output}.d` : withExtension(input === STANDARD_STREAM ? "nasm" : input, ".d");
}

export function planJobs(invocation: Invocation): Job[] {
  const groups = invocation.command === "jas-as" ? [invocation.inputs] : invocation.inputs.map((input) => [input]);
  return groups.map((inputs) => {
    const output = invocation.output ?? defaultOutput(invocation, inputs[0]);
    return { inputs, output, dependencyFile: dependencyFile(invocation, inputs[0], output) };
  });
}

import { decodeSource } from "../input/decode.js";
import { FORMATS } from "../output/formats.js";
import { decodeUtf8, toByteString } from "../primitives/bytes.js";
import { HOST_PATHS, type PathRules } from "../primitives/paths.js";
import { AS_SYNTAX } from "./as-flags.js";
import { readRequired } from "./files.js";
import { parseFlags } from "./flags.js";
import { type Invocation, refusal, STANDARD_STREAM } from "./invocation.js";
import { NASM_SYNTAX } from "./nasm-flags.js";
import type { System } from "./system.js";

/** Split at spaces, or at its first character if that is not a dash. */
function splitNasmEnv(value = ""): string[] {
  return value.split(/^[-\s]|^$/.test(value) ? /\s+/ : value[0]).filter((word) => word !== "");
}

/** `-@ FILE` has an argument to a line, where an option's value may follow it after a space. */
function splitLines(text: string): string[] {
  return text
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line !== "")
    .flatMap((line) => /^(-[A-Za-z@]|-M[DFTQ]|--[\w-]+)\s+(.*)$/.exec(line)?.slice(1) ?? line);
}

/**
 * `@FILE` is split at spaces, with quotes and backslashes as compiler drivers write them. On Windows a backslash
 * before an ordinary character stays, since it separates folders there.
 */
export function splitWords(text: string, paths: PathRules = HOST_PATHS): string[] {
  const unquote = (pair: string): string => (paths.isWindows && !/[\s"'\\]/.test(pair[1]) ? pair : pair[1]);
  return (text.match(/(?:"(?:\\.|[^"\\])*"|'[^']*'|\\.|[^\s])+/gs) ?? []).map((word) =>
    word.replace(/"((?:\\.|[^"\\])*)"|'([^']*)'|\\./gs, (whole, double, single) =>
      double === undefined ? (single ?? unquote(whole)) : double.replace(/\\./gs, unquote),
    ),
  );
}

function expandResponseFiles(args: readonly string[], system: System, open: readonly string[] = []): string[] {
  const expanded: string[] = [];
  for (let i = 0; i < args.length; i++) {
    const argument = args[i];
    const byLine = argument.startsWith("-@");
    const isValue = /^(?:-[oIiDdl]|--\w*(?:pre|post|suf)fix|--before)$/.test(args[i - 1] ?? "");
    const byWord = argument.length > 1 && argument[0] === "@";
    const path = isValue ? undefined : byLine ? argument.slice(2) || args[++i] : byWord ? argument.slice(1) : undefined;
    if (path === undefined) {
      expanded.push(argument);
      continue;
    }
    if (open.includes(path)) throw refusal("bad-option", `the response file \`${path}\` names itself`);
    const text = decodeUtf8(toByteString(decodeSource(readRequired(system, path))));
    for (const word of expandResponseFiles((byLine ? splitLines : splitWords)(text), system, [...open, path]))
      expanded.push(word);
  }
  return expanded;
}

function checkInputs({ command, inputs, output, outputFolder, listingFile, dependencies }: Invocation): void {
  if (inputs.length === 0)
    throw refusal("no-input", "no source file is given", `\`${command} --help\` shows the usage`);
  if (outputFolder === undefined) {
    if (inputs.length === 1) return;
    throw refusal(
      "several-inputs",
      `more than one source is given: \`${inputs[0]}\` and \`${inputs[1]}\``,
      "`-o FILE` names the output; `--out-dir FOLDER` assembles each source to an object of its own",
    );
  }
  if (output !== undefined) throw refusal("bad-option", "`-o` and `--out-dir` cannot both name the output");
  if (inputs.includes(STANDARD_STREAM)) throw refusal("bad-option", "standard input has no name to use in `--out-dir`");
  const shared = listingFile ?? dependencies.file ?? dependencies.targets[0]?.name;
  if (inputs.length > 1 && shared !== undefined) {
    const help =
      listingFile === undefined ? "a bare `-MD` writes a rule beside each object" : "list one source at a time";
    throw refusal("output-clash", `\`${shared}\` cannot serve several sources`, help);
  }
}

/** A format that has no debug information at all takes any `-F`, as it takes `-g`. */
function checkDebugFormat({ debugFormat: asked, settings }: Invocation): void {
  const { name, debugFormat } = FORMATS[settings.format];
  if (asked === undefined || debugFormat === undefined || asked === debugFormat) return;
  throw refusal("unsupported-format", `${name} has no \`${asked}\` debug information`, `use \`-F ${debugFormat}\``);
}

/** Fills in the invocation. If it throws, the options before the bad one have been applied. */
export function readArguments(args: readonly string[], system: System, invocation: Invocation): void {
  const { settings } = invocation;
  const { environment } = system;
  const isAs = invocation.command === "jas-as";
  const all = expandResponseFiles(isAs ? args : [...splitNasmEnv(environment.NASMENV), ...args], system);
  parseFlags(all, isAs ? AS_SYNTAX : NASM_SYNTAX, invocation, (path) => system.status(path) !== undefined);
  if (invocation.saysWhoServed && invocation.inputs.length === 0) {
    invocation.question ??= { kind: "helper", request: "status" };
  }
  if (isAs) {
    if (invocation.inputs.length === 0) invocation.inputs.push(STANDARD_STREAM);
    invocation.output ??= "a.out";
  } else if (invocation.question === undefined) {
    checkInputs(invocation);
    checkDebugFormat(invocation);
  }
  const epoch = environment.SOURCE_DATE_EPOCH;
  if (epoch !== undefined && /^\d+$/.test(epoch)) settings.time = 1000 * Number(epoch);
}

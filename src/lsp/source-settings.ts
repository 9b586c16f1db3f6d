import { dirname, join } from "node:path";
import { AS_SYNTAX } from "../cli/as-flags.js";
import { parseFlags } from "../cli/flags.js";
import { type CommandName, defaultInvocation } from "../cli/invocation.js";
import { NASM_SYNTAX } from "../cli/nasm-flags.js";
import { Problem } from "../diagnostics/problem.js";
import { decodeUtf8, toByteString } from "../primitives/bytes.js";
import type { Limits, Settings } from "../settings/settings.js";
import type { Command } from "./compile-commands.js";

/** Lower than a build's, so that a macro that is half typed soon gives its error. A `--limit` flag overrides them. */
const EDITOR_LIMITS: Partial<Limits> = {
  lines: 30_000_000,
  names: 1_000_000,
  macros: 200_000,
  output: 2 ** 27,
  items: 2_000_000,
  messages: 1000,
};

const SAMPLE_SIZE = 1 << 16;
const COMMENT = /[;#].*/g;
const HAS_ORIGIN = /^[ \t]*\[?org[ \t]/im;
const IS_64_BIT = /\b(?:r[a-d]x|r[sd]i|r[sb]p|r(?:[89]|1[0-5])[bwd]?|rip|rel|bits[ \t]+64|use64|syscall)\b|\.code64/i;
const IS_32_BIT =
  /\b(?:(?:push|pop)[ \t]+e[a-z]{2}|int[ \t]+(?:0x80|80h)|pusha|bits[ \t]+(?:16|32)|use32)\b|\.code(?:16|32)/i;

/** The flags that a source with none would most likely be built with, as far as its text shows. */
export function guessFlags(bytes: Uint8Array): string[] {
  const text = toByteString(bytes.subarray(0, SAMPLE_SIZE)).replace(COMMENT, "");
  if (HAS_ORIGIN.test(text)) return ["-f", "bin"];
  return IS_32_BIT.test(text) && !IS_64_BIT.test(text) ? ["-f", "elf32"] : [];
}

/** Includes are often named from the project's top or a folder on the way down, or kept in an `include` folder there. */
export function guessIncludeFolders(path: string, top = dirname(path)): string[] {
  const above: string[] = [];
  for (let folder = dirname(path); folder.length > top.length; folder = dirname(folder)) above.push(dirname(folder));
  return [...above, ...[dirname(path), ...above].map((folder) => join(folder, "include"))];
}

function parse(name: CommandName, args: readonly string[]): Settings | Problem {
  const invocation = defaultInvocation(name);
  Object.assign(invocation.settings.limits, EDITOR_LIMITS);
  try {
    parseFlags(args, name === "jas-as" ? AS_SYNTAX : NASM_SYNTAX, invocation);
    return invocation.settings;
  } catch (error) {
    if (error instanceof Problem) return error;
    throw error;
  }
}

/** Leaves out each flag that the command would refuse, and says why. */
function acceptedFlags({ name, args }: Command): { kept: string[]; complaints: string[] } {
  const [kept, complaints]: string[][] = [[], []];
  for (let index = 0; index < args.length; index++) {
    const [alone, withValue] = [1, 2].map((count) => parse(name, args.slice(index, index + count)));
    if (!(alone instanceof Problem)) kept.push(args[index]);
    else if (!(withValue instanceof Problem)) kept.push(args[index], args[++index]);
    else complaints.push(`a flag for this source is ignored: ${decodeUtf8(withValue.message)}`);
  }
  return { kept, complaints };
}

/** The settings of a command, less all that would make it do anything but assemble. */
export function settingsFor(command: Command): { settings: Settings; complaints: string[] } {
  let parsed = parse(command.name, command.args);
  let complaints: string[] = [];
  if (parsed instanceof Problem) {
    const accepted = acceptedFlags(command);
    complaints = accepted.complaints;
    parsed = parse(command.name, accepted.kept);
  }
  const base = parsed instanceof Problem ? defaultInvocation(command.name).settings : parsed;
  const settings: Settings = {
    ...base,
    goal: "object",
    missingFilesAreGenerated: false,
    listing: false,
    debug: false,
    directory: command.directory,
    environment: process.env,
  };
  return { settings, complaints };
}

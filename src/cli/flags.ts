import { Command, CommanderError, Option } from "commander";
import { nearest } from "../diagnostics/suggest.js";
import { didYouMean } from "../diagnostics/wording.js";
import { type Invocation, refusal } from "./invocation.js";

/**
 * An option: how the help shows it, what it means, and what it does. The first column is commander's notation,
 * except that a long name may have a single dash (`-MF <file>`). An empty description hides the option.
 */
export type Flag = readonly [usage: string, description: string, apply: (to: Invocation, value: string) => void];

/** A command's options, under the headings of its help. */
export type FlagGroups = Readonly<Record<string, readonly Flag[]>>;

export interface Syntax {
  readonly usage: string;
  readonly summary: string;
  readonly groups: FlagGroups;
  /** Rewrites an option that commander cannot read. It may take the next argument, by shifting it off `rest`. */
  respell(argument: string, rest: string[]): string[];
}

export function ignored(): void {}

export function oneOf<T extends string>(flag: string, value: string, choices: readonly T[]): T {
  const choice = choices.find((each) => each === value.toLowerCase());
  if (choice !== undefined) return choice;
  throw refusal("bad-option", `\`${flag}\` does not take \`${value}\``, `it takes ${choices.join(", ")}`);
}

export function splitAtEquals(text: string): [name: string, value: string | undefined] {
  const at = text.indexOf("=");
  return at < 0 ? [text, undefined] : [text.slice(0, at), text.slice(at + 1)];
}

export function addPrefixMap({ settings }: Invocation, value: string): void {
  const [from, to] = splitAtEquals(value);
  if (to === undefined) throw refusal("bad-option", `\`--debug-prefix-map\` takes OLD=NEW, not \`${value}\``);
  settings.debugPrefixMap.push([from, to]);
}

/** The options by each of their names. A long name has two dashes here, as commander wants it. */
function byName(groups: FlagGroups): Map<string, Flag> {
  const flags = new Map<string, Flag>();
  for (const flag of Object.values(groups).flat()) {
    for (const name of flag[0].split(" ", 2)) {
      if (name[0] === "-") flags.set(withTwoDashes(name.endsWith(",") ? name.slice(0, -1) : name), flag);
    }
  }
  return flags;
}

function withTwoDashes(name: string): string {
  return name[1] !== "-" && name.length > 2 && name[2] !== " " && name[2] !== "," ? `-${name}` : name;
}

function toOption([usage, description]: Flag): Option {
  const option = new Option(withTwoDashes(usage), description).hideHelp(description === "");
  option.flags = usage;
  return option;
}

export function helpText(command: string, { usage, summary, groups }: Syntax): string {
  const program = new Command(command).usage(usage).description(summary).helpOption(false);
  for (const [heading, flags] of Object.entries(groups)) {
    for (const flag of flags) program.addOption(toOption(flag).helpGroup(`${heading}:`));
  }
  return program.configureHelp({ helpWidth: 100 }).helpInformation();
}

function unknownOption(command: string, argument: string, flags: Map<string, Flag>): Error {
  const [name] = splitAtEquals(argument);
  const guess = nearest(name, flags.keys()) ?? nearest(`-${name}`, flags.keys());
  const meant = guess === undefined || flags.get(guess)?.[0].includes(guess) ? guess : guess.slice(1);
  const help = didYouMean(meant) ?? `\`${command} --help\` lists the options`;
  return refusal("unknown-option", `unknown option \`${argument}\``, help);
}

/** The arguments in commander's spelling, and the options among them, up to the first that is unknown. */
interface Normalised {
  readonly words: string[];
  readonly used: Set<Flag>;
  readonly unknown?: Error;
}

function normalise(command: string, args: readonly string[], syntax: Syntax): Normalised {
  const flags = byName(syntax.groups);
  const rest = [...args];
  const words: string[] = [];
  const used = new Set<Flag>();
  for (let argument = rest.shift(); argument !== undefined; argument = rest.shift()) {
    if (argument === "--") return { words: [...words, argument, ...rest], used };
    const isOption = argument.length > 1 && argument[0] === "-";
    for (const word of isOption ? syntax.respell(argument, rest) : [argument]) {
      words.push(word);
      if (!isOption) continue;
      const name = word[1] === "-" ? splitAtEquals(word)[0] : word.slice(0, 2);
      const flag = flags.get(name);
      if (flag === undefined)
        return { words: words.slice(0, -1), used, unknown: unknownOption(command, argument, flags) };
      if (word !== name && !/[<[]/.test(flag[0])) {
        throw word[1] === "-"
          ? refusal("bad-option", `\`${name}\` takes no value`)
          : unknownOption(command, argument, flags);
      }
      used.add(flag);
      if (word === name && flag[0].includes("<")) words.push(...rest.splice(0, 1));
    }
  }
  return { words, used };
}

/** Applies the options in their order, and takes the other arguments as inputs. */
export function parseFlags(args: readonly string[], syntax: Syntax, invocation: Invocation): void {
  const { words, used, unknown } = normalise(invocation.command, args, syntax);
  const program = new Command().helpOption(false).exitOverride().configureOutput({ outputError: ignored });
  // Commander is told only of the options in use, which saves milliseconds on each start.
  for (const flag of used) {
    const option = toOption(flag);
    program.addOption(option).on(`option:${option.name()}`, (value) => flag[2](invocation, value ?? ""));
  }
  try {
    invocation.inputs.push(...program.parseOptions(words).operands);
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    throw refusal("bad-option", `\`${args.at(-1)}\` needs a value after it`);
  }
  // Thrown last, since the options before it may say how messages look.
  if (unknown !== undefined) throw unknown;
}

export function count(flag: string, value: string): number {
  if (/^\d+$/.test(value) && Number(value) > 0) return Math.min(Number(value), Number.MAX_SAFE_INTEGER);
  throw refusal("bad-option", `\`${flag}\` takes a number above zero, not \`${value}\``);
}

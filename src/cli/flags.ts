import { nearest } from "../diagnostics/suggest.js";
import { didYouMean } from "../diagnostics/wording.js";
import { type CommandName, type Invocation, refusal } from "./invocation.js";

/**
 * An option: how the help shows it, what it means, and what it does. In the first column, `<value>` must follow the
 * option, `[value]` may, and `[=value]` may be joined to it. A long name can have a single dash (`-MF <file>`). An
 * empty description hides the option.
 */
export type Flag = readonly [usage: string, description: string, apply: (to: Invocation, value: string) => void];

/** A command's options, under the headings of its help. */
export type FlagGroups = Readonly<Record<string, readonly Flag[]>>;

/** An example or an environment variable, with what it does. */
export type Explained = readonly [term: string, description: string];

/** What opens a command's help and its manual page. */
export interface Introduction {
  readonly title: string;
  readonly summary: string;
  readonly examples: readonly Explained[];
}

/** A command's options. Its parser, its help and its manual page are all made from this. */
export interface Syntax {
  readonly usage: string;
  introduce(command: CommandName): Introduction;
  readonly groups: FlagGroups;
  /** The names of the options that the short help shows. */
  readonly common: readonly string[];
  readonly environment: readonly Explained[];
  /**
   * Rewrites an irregular option as `-xVALUE` or `--name=VALUE`, or as nothing. It may take the next argument, by
   * shifting it off `rest`.
   */
  respell(argument: string, rest: string[], exists: FileTest): string[];
}

/** Whether there is a file or a folder of this name. */
export type FileTest = (path: string) => boolean;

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

/** An option's one or two names, as the user writes them. */
export function flagNames([usage]: Flag): string[] {
  const words = usage.replace("[=", " ").replace(",", "").split(" ", 2);
  return words.filter((word) => word[0] === "-");
}

const indexes = new Map<Syntax, ReadonlyMap<string, Flag>>();

/** The options by each of their names. Here, every long name has two dashes. */
function byName(syntax: Syntax): ReadonlyMap<string, Flag> {
  const known = indexes.get(syntax);
  if (known !== undefined) return known;
  const flags = new Map<string, Flag>();
  for (const flag of Object.values(syntax.groups).flat()) {
    for (const name of flagNames(flag)) flags.set(name.length > 2 && name[1] !== "-" ? `-${name}` : name, flag);
  }
  indexes.set(syntax, flags);
  return flags;
}

function unknownOption(command: string, argument: string, flags: ReadonlyMap<string, Flag>): Error {
  const [name] = splitAtEquals(argument);
  const guess = nearest(name, flags.keys()) ?? nearest(`-${name}`, flags.keys());
  const meant = guess === undefined || flags.get(guess)?.[0].includes(guess) ? guess : guess.slice(1);
  const help = didYouMean(meant) ?? `\`${command} --help=all\` lists the options`;
  return refusal("unknown-option", `unknown option \`${argument}\``, help);
}

const isOption = (argument: string): boolean => argument.length > 1 && argument[0] === "-";

/** The value of an option that has none joined to it, taken from the arguments that follow. */
function takeValue([usage]: Flag, argument: string, rest: string[]): string {
  if (usage.includes("<")) {
    const value = rest.shift();
    if (value === undefined) throw refusal("bad-option", `\`${argument}\` needs a value after it`);
    return value;
  }
  return usage.includes(" [") && rest.length > 0 && !isOption(rest[0]) ? (rest.shift() ?? "") : "";
}

/** Applies the options in their order, and takes the other arguments as inputs. */
export function parseFlags(
  args: readonly string[],
  syntax: Syntax,
  invocation: Invocation,
  exists: FileTest = () => false,
): void {
  const flags = byName(syntax);
  const rest = [...args];
  for (let argument = rest.shift(); argument !== undefined && argument !== "--"; argument = rest.shift()) {
    if (!isOption(argument)) {
      invocation.inputs.push(argument);
      continue;
    }
    for (const word of syntax.respell(argument, rest, exists)) {
      const isLong = word[1] === "-";
      const [name, joined] = isLong ? splitAtEquals(word) : [word.slice(0, 2), word.slice(2) || undefined];
      const flag = flags.get(name);
      if (flag === undefined) throw unknownOption(invocation.command, argument, flags);
      if (joined !== undefined && !/[<[]/.test(flag[0])) {
        throw isLong
          ? refusal("bad-option", `\`${name}\` takes no value`)
          : unknownOption(invocation.command, argument, flags);
      }
      flag[2](invocation, joined ?? takeValue(flag, argument, rest));
    }
  }
  for (const input of rest) invocation.inputs.push(input);
}

export function count(flag: string, value: string): number {
  if (/^\d+$/.test(value) && Number(value) > 0) return Math.min(Number(value), Number.MAX_SAFE_INTEGER);
  throw refusal("bad-option", `\`${flag}\` takes a number above zero, not \`${value}\``);
}

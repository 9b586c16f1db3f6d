import { basename, dirname, join, resolve } from "node:path";
import { splitWords } from "../cli/arguments.js";
import type { CommandName } from "../cli/invocation.js";
import { FileCache, type Files } from "./files.js";
import type { Configuration } from "./worker-protocol.js";

/** How a source is assembled. */
export interface Command {
  /** The command of ours whose defaults and flags apply. */
  readonly name: CommandName;
  readonly args: readonly string[];
  readonly directory: string;
}

const FILE_NAME = "compile_commands.json";

const ASSEMBLERS: readonly (readonly [RegExp, CommandName])[] = [
  [/^jas$/, "jas"],
  [/^(?:jas-nasm|[ny]asm)[-.\d]*(?:\.exe)?$/, "jas-nasm"],
  [/(?:^|-)as$/, "jas-as"],
];

/** Of a compiler driver's flags, those that reach the assembler, in the assembler's own spelling. */
function assemblerFlags(args: readonly string[]): string[] {
  return args.flatMap((argument, index) => {
    if (argument.startsWith("-Wa,")) return argument.split(",").slice(1);
    if (/^-m(?:32|64|x32)$/.test(argument)) return `--${argument.slice(2)}`;
    return argument.startsWith("-I") || args[index - 1] === "-I" ? argument : [];
  });
}

/** The program may follow a wrapper such as `ccache`, so it is looked for among the words before the first flag. */
function commandOf(words: readonly string[], directory: string, file: string): Command | undefined {
  for (const [index, word] of words.entries()) {
    if (word.startsWith("-")) break;
    const name = ASSEMBLERS.find(([pattern]) => pattern.test(basename(word)))?.[1];
    if (name !== undefined) return { name, args: words.slice(index + 1), directory };
  }
  return /\.s$/i.test(file) ? { name: "jas-as", args: assemblerFlags(words), directory } : undefined;
}

interface Database {
  /** By the path of their source. */
  readonly commands: ReadonlyMap<string, Command>;
  /** Why the file could not be read, if it could not. */
  readonly complaint?: string;
}

/** An entry that is malformed, or is for another language, is left out. */
function readDatabase(bytes: Buffer, path: string): Database {
  const commands = new Map<string, Command>();
  let entries: unknown;
  try {
    entries = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return { commands, complaint: `${path} is ignored: it is not valid JSON` };
  }
  if (!Array.isArray(entries)) return { commands, complaint: `${path} is ignored: it is not a list of commands` };
  for (const entry of entries) {
    if (typeof entry?.file !== "string") continue;
    const directory = resolve(dirname(path), String(entry.directory ?? "."));
    const words = Array.isArray(entry.arguments) ? entry.arguments.map(String) : splitWords(String(entry.command));
    const command = commandOf(words, directory, entry.file);
    const source = resolve(directory, entry.file);
    if (command !== undefined && !commands.has(source)) commands.set(source, command);
  }
  return { commands };
}

/** Finds sources' commands in the `compile_commands.json` files that build systems write. No command is ever run. */
export class CompileCommands {
  private readonly databases: FileCache<Database>;

  constructor(files: Files) {
    this.databases = new FileCache(files, readDatabase);
  }

  commandFor(path: string, configuration: Configuration): Command | undefined {
    return this.databasesFor(path, configuration)
      .find(({ commands }) => commands.has(path))
      ?.commands.get(path);
  }

  /** The sources of the build that a file is a part of. */
  sourcesNear(path: string, configuration: Configuration): string[] {
    return this.databasesFor(path, configuration).flatMap(({ commands }) => [...commands.keys()]);
  }

  complaintsFor(path: string, configuration: Configuration): string[] {
    return this.databasesFor(path, configuration).flatMap(({ complaint }) => complaint ?? []);
  }

  /** The one that the settings name, or else those in the file's folder, the folders above it, and their `build`. */
  private databasesFor(path: string, { compileCommands, folders }: Configuration): Database[] {
    const places: string[] = [];
    if (compileCommands !== undefined) {
      const named = resolve(folders[0] ?? dirname(path), compileCommands);
      places.push(named, join(named, FILE_NAME));
    } else {
      for (let folder = path; folder !== dirname(folder); ) {
        folder = dirname(folder);
        places.push(join(folder, FILE_NAME), join(folder, "build", FILE_NAME));
      }
    }
    return places.flatMap((place) => this.databases.get(place) ?? []);
  }
}

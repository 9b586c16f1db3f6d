import { dirname, resolve, sep } from "node:path";
import { type Inspection, Inspector } from "../inspect/inspection.js";
import type { Subject } from "../inspect/observed-run.js";
import { type Command, CompileCommands } from "./compile-commands.js";
import { Files, pathOfUri, type Stamp } from "./files.js";
import { Includers, isIncludeFile } from "./includers.js";
import type { RunGuard } from "./run-guard.js";
import { guessFlags, guessIncludeFolders, settingsFor } from "./source-settings.js";
import type { Change, Configuration } from "./worker-protocol.js";

/** A file that is assembled by itself, as it was last inspected. */
export interface Source {
  readonly path: string;
  readonly inspection: Inspection;
  /** What is wrong with its flags. */
  readonly complaints: readonly string[];
  /** The inspection holds while the command stays the same, and every file that was read or looked for does. */
  readonly commandKey: string;
  readonly stamps: ReadonlyMap<string, Stamp>;
}

/** How many sources are assembled in the search for one that includes an opened file. */
const MOST_TRIALS = 8;

/** Knows which source each file is a part of, and keeps those sources' inspections up to date. */
export class Workspace {
  readonly files = new Files();
  configuration: Configuration = {
    folders: [],
    flags: undefined,
    compileCommands: undefined,
    timeLimit: 0,
    showsMarkdown: false,
  };
  private readonly inspector = new Inspector();
  private readonly commands = new CompileCommands(this.files);
  private readonly includers = new Includers(this.files);
  private readonly sources = new Map<string, Source>();
  /** For each open file, the path of the source that it was last read as a part of, which may be its own. */
  private readonly owners = new Map<string, string>();

  constructor(readonly guard: RunGuard) {}

  /** Gives the path of the file whose text has changed, if one has. */
  apply(change: Change): string | undefined {
    if (change.kind === "text") {
      this.files.setText(change.uri, change.version, change.text);
      return pathOfUri(change.uri);
    }
    if (change.kind === "close") {
      this.files.close(change.uri);
      this.owners.delete(pathOfUri(change.uri));
      const inUse = this.sourcesInUse;
      for (const path of this.sources.keys()) if (!inUse.has(path)) this.sources.delete(path);
      return undefined;
    }
    if (change.kind === "configuration") {
      this.configuration = change.configuration;
      this.guard.timeLimit = change.configuration.timeLimit;
    }
    // A file that nothing seemed to include may have an includer now.
    for (const [path, owner] of this.owners) if (path === owner) this.owners.delete(path);
    return undefined;
  }

  /** The paths of the sources that the open files are parts of. */
  get sourcesInUse(): Set<string> {
    return new Set(this.owners.values());
  }

  /** The source that a file is read as: itself, or one that includes it. */
  sourceOf(path: string): Source {
    const source = this.findSource(path);
    if (this.files.versionOf(path) === undefined) return source;
    this.owners.set(path, source.path);
    this.sources.set(source.path, source);
    return source;
  }

  /** The sources that include a file, one at a time, since each may take much memory. */
  *sourcesIncluding(
    path: string,
    { except = new Set<string>(), mostTrials = Number.POSITIVE_INFINITY },
  ): Generator<Source> {
    const { configuration } = this;
    const candidates = this.includers.candidatesFor(
      path,
      this.commands.sourcesNear(path, configuration),
      configuration.folders,
    );
    for (const candidate of candidates.filter((each) => !except.has(each)).slice(0, mostTrials)) {
      const source = this.current(candidate);
      if (source.inspection.paths.includes(path)) yield source;
    }
  }

  private findSource(path: string): Source {
    if (this.commands.commandFor(path, this.configuration) !== undefined && !isIncludeFile(path))
      return this.current(path);
    const owner = this.owners.get(path);
    const known = [...this.sources.values()].filter(
      (each) => each.path !== path && each.inspection.paths.includes(path),
    );
    for (const each of known.sort((a, b) => Number(b.path === owner) - Number(a.path === owner))) {
      const source = this.current(each.path);
      if (source.inspection.paths.includes(path)) return source;
    }
    if (owner !== path) for (const source of this.sourcesIncluding(path, { mostTrials: MOST_TRIALS })) return source;
    return this.current(path);
  }

  private commandFor(path: string, bytes: Uint8Array): Command {
    const { flags, folders } = this.configuration;
    const built = this.commands.commandFor(path, this.configuration);
    if (built !== undefined) return built;
    const top = folders.find((folder) => path.startsWith(folder + sep));
    if (flags !== undefined)
      return { name: "jas", args: [...guessFlags(bytes), ...flags], directory: top ?? dirname(path) };
    const includes = guessIncludeFolders(path, top).map((folder) => `-I${folder}`);
    return { name: "jas", args: [...guessFlags(bytes), ...includes], directory: dirname(path) };
  }

  private current(path: string): Source {
    const { files, guard } = this;
    const stamps = new Map([[path, files.stampOf(path)]]);
    const bytes = files.read(path) ?? new Uint8Array(0);
    const command = this.commandFor(path, bytes);
    const unreadable = this.commands.complaintsFor(path, this.configuration);
    const commandKey = JSON.stringify([command, unreadable, guard.timeLimit]);
    const last = this.sources.get(path);
    if (last?.commandKey === commandKey && [...last.stamps].every(([each, stamp]) => files.stampOf(each) === stamp))
      return last;

    const { settings, complaints } = settingsFor(command);
    const pathOf = (name: string): string => resolve(command.directory, name);
    const read = (name: string): Uint8Array | undefined => {
      if (!stamps.has(pathOf(name))) stamps.set(pathOf(name), files.stampOf(pathOf(name)));
      return files.read(pathOf(name));
    };
    const subject: Subject = {
      input: { name: path, bytes },
      settings,
      read,
      pathOf,
      byteOrderMarksIn: (each) => files.byteOrderMarksIn(each),
      shouldStop: guard.shouldStop,
    };
    const source = {
      path,
      inspection: guard.run(() => this.inspector.inspect(subject)),
      complaints: [...unreadable, ...complaints],
      commandKey,
      stamps,
    };
    if (last !== undefined) this.sources.set(path, source);
    return source;
  }
}

import { type Dirent, readdirSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { FileCache, type Files } from "./files.js";

const SOURCE_NAME = /\.(?:asm|nasm|s)$/i;
const INCLUDE_NAME = /\.(?:inc|mac)$/i;
const INCLUDE_LINE = /^[ \t]*(?:%include|%require|\.include)[ \t]*["'`]([^"'`\n]+)/gim;

/** The search of a folder ends after this many entries, so that a home folder as the workspace stays usable. */
const MOST_ENTRIES = 20_000;

/** Whether a file's name says that it is only a part of other sources. */
export const isIncludeFile = (path: string): boolean => INCLUDE_NAME.test(path);

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** The assembly files in some folders and, to a depth, below them. Those in earlier and higher folders come first. */
function assemblyFilesIn(start: readonly (readonly [folder: string, depth: number])[]): string[] {
  const found: string[] = [];
  const queue = [...start];
  for (let [next, count] = [0, 0]; next < queue.length && count < MOST_ENTRIES; next++) {
    const [folder, depth] = queue[next];
    for (const entry of entriesOf(folder)) {
      const { name } = entry;
      count++;
      if (SOURCE_NAME.test(name) || isIncludeFile(name)) found.push(join(folder, name));
      else if (entry.isDirectory() && depth > 0 && name[0] !== "." && name !== "node_modules")
        queue.push([join(folder, name), depth - 1]);
    }
  }
  return found;
}

/** Finds the sources that may include a file, by the names in their include lines. Only assembling one makes sure. */
export class Includers {
  private readonly includedNames: FileCache<ReadonlySet<string>>;

  constructor(private readonly files: Files) {
    this.includedNames = new FileCache(
      files,
      (bytes) => new Set(Array.from(bytes.toString().matchAll(INCLUDE_LINE), ([, name]) => basename(name))),
    );
  }

  /**
   * Looks among the open files, the build's `sources`, and the files nearby and in the workspace, in that order. Those
   * that seem to be included themselves come last.
   */
  candidatesFor(path: string, sources: readonly string[], folders: readonly string[]): string[] {
    const own = dirname(path);
    const around = folders
      .filter((folder) => path.startsWith(folder + sep))
      .map((folder) => [folder, Number.POSITIVE_INFINITY] as const);
    const all = new Set([
      ...this.files.openPaths,
      ...sources,
      ...assemblyFilesIn([[own, 0], [dirname(own), 1], ...around]),
    ]);
    const includes = new Map([...all].map((each) => [each, this.includedNames.get(each)]));
    const reached = new Set([path]);
    for (const included of reached) {
      for (const [each, names] of includes) if (names?.has(basename(included))) reached.add(each);
    }
    const candidates = [...all].filter((each) => reached.has(each) && each !== path && !isIncludeFile(each));
    const isPart = (each: string): boolean => [...reached].some((other) => includes.get(other)?.has(basename(each)));
    return [...candidates.filter((each) => !isPart(each)), ...candidates.filter(isPart)];
  }
}

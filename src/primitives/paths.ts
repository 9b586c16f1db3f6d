/** How one kind of system spells paths. It works on text alone, so it serves in a browser too. */
export class PathRules {
  readonly isWindows: boolean;
  private readonly ignoresCase: boolean;
  private readonly separators: RegExp;
  /** Matches what makes a path independent of the working folder: `/`, and on Windows `C:\`, `C:` or `\\`. */
  private readonly root: RegExp;

  /** `platform` is as Node.js names it. */
  constructor(platform: string | undefined) {
    this.isWindows = platform === "win32";
    this.ignoresCase = this.isWindows || platform === "darwin";
    this.separators = this.isWindows ? /[\\/]/ : /\//;
    this.root = this.isWindows ? /^(?:[A-Za-z]:[\\/]?|[\\/]{1,2})/ : /^\//;
  }

  isAbsolute(path: string): boolean {
    return this.root.test(path);
  }

  /** The path up to its last name, with the separator. It is empty for a bare name. */
  folderOf(path: string): string {
    const lastSeparator = Math.max(path.lastIndexOf("/"), this.isWindows ? path.lastIndexOf("\\") : -1);
    return lastSeparator < 0 ? (this.root.exec(path)?.[0] ?? "") : path.slice(0, lastSeparator + 1);
  }

  join(folder: string, name: string): string {
    return this.folderOf(folder) === folder ? folder + name : `${folder}/${name}`;
  }

  /** The names in a path, from the outermost folder on. A drive counts as a name. */
  split(path: string): string[] {
    return path.split(this.separators).filter((name) => name !== "");
  }

  /** Joins a path to the working folder, and removes `.`, `..` and doubled separators. Links are not resolved. */
  normalise(path: string, workingFolder: string): string {
    const whole = this.isAbsolute(path) ? path : this.join(workingFolder, path);
    const root = this.root.exec(whole)?.[0] ?? "";
    const names: string[] = [];
    for (const name of this.split(whole.slice(root.length))) {
      if (name === ".") continue;
      if (name !== "..") names.push(name);
      else if (names.length > 0 && names.at(-1) !== "..") names.pop();
      else if (root === "") names.push(name);
    }
    return this.isWindows ? root.replaceAll("/", "\\") + names.join("\\") : root + names.join("/");
  }

  /** A text that is the same for all spellings of one path. */
  key(path: string, workingFolder: string): string {
    const normal = this.normalise(path, workingFolder);
    return this.ignoresCase ? normal.toLowerCase() : normal;
  }
}

/** The rules of the system that jas runs on. A browser has those of Linux. */
export const HOST_PATHS = new PathRules((globalThis as { process?: { platform?: string } }).process?.platform);

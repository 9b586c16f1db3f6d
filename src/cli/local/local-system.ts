import { fstatSync, openSync, statSync, unlinkSync } from "node:fs";
import { HOST_PATHS } from "../../primitives/paths.js";
import { STANDARD_STREAM } from "../invocation.js";
import { type Environment, type FileStatus, isStream, STANDARD_OUTPUTS, type System } from "../system.js";
import { readAll, using, writeAll } from "./descriptors.js";
import { exactEnvironment, exactPath, exactWorkingFolder } from "./names.js";
import { replaceFile, throughLinks } from "./replace.js";

/** The world as this process sees it. */
export class LocalSystem implements System {
  readonly environment: Environment = exactEnvironment();
  readonly servedBy: string;
  readonly hasFullStack = true;

  /** The native launcher says why it did not use the helper. */
  constructor(whyAlone = "it was not started by the native launcher") {
    this.servedBy = `this run had a process of its own, because ${whyAlone}`;
  }

  workingFolder(): string {
    return exactWorkingFolder();
  }

  isTerminal(descriptor: 1 | 2): boolean {
    try {
      // The `tty` module is slow to load, so it is asked only about a character device.
      return fstatSync(descriptor).isCharacterDevice() && require("node:tty").isatty(descriptor);
    } catch {
      return false;
    }
  }

  status(path: string): FileStatus | undefined {
    try {
      // On Windows and some Linux file systems, a file's number does not fit a double.
      const options = { bigint: true, throwIfNoEntry: false } as const;
      const stats = path === STANDARD_STREAM ? fstatSync(0, options) : statSync(exactPath(path), options);
      if (stats === undefined) return undefined;
      // Some network and virtual drives on Windows give every file the number 0.
      const identity = stats.ino === 0n ? HOST_PATHS.key(path, this.workingFolder()) : `${stats.dev}:${stats.ino}`;
      return { isFile: stats.isFile(), identity, size: Number(stats.size) };
    } catch {
      return undefined;
    }
  }

  read(path: string): Uint8Array | undefined {
    if (path === STANDARD_STREAM) return readAll(0);
    // Most look-ups along the include path miss, and this way a miss makes no exception.
    if (statSync(exactPath(path), { throwIfNoEntry: false }) === undefined) return undefined;
    return using(openSync(exactPath(path), "r"), readAll);
  }

  async write(path: string, bytes: Uint8Array): Promise<void> {
    const standard = STANDARD_OUTPUTS.get(path);
    if (standard !== undefined) await this.print(standard, bytes);
    else if (!isStream(path) && this.status(path)?.isFile !== false) await replaceFile(path, bytes);
    else using(openSync(exactPath(path), "w"), (descriptor) => writeAll(descriptor, bytes));
  }

  discard(path: string): void {
    try {
      if (!isStream(path) && this.status(path)?.isFile) unlinkSync(exactPath(throughLinks(path)));
    } catch {
      // The run has failed already, and says why.
    }
  }

  requireOwnProcess(): void {}

  private async print(descriptor: 1 | 2, bytes: Uint8Array): Promise<void> {
    if (!HOST_PATHS.isWindows || !this.isTerminal(descriptor)) return writeAll(descriptor, bytes);
    // A Windows console reads plain writes in its own code page. Node.js's streams convert from UTF-8 for it.
    await new Promise((resume) => (descriptor === 1 ? process.stdout : process.stderr).write(bytes, resume));
  }
}

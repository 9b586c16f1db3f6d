import type { FoundFile } from "../input/files.js";
import { HOST_PATHS } from "../primitives/paths.js";

const sameBytes = (a: Uint8Array, b: Uint8Array): boolean =>
  a === b || (a.length === b.length && a.every((byte, index) => byte === b[index]));

/** The files that have been included, so that `%require` knows one however its path is spelt. */
export class IncludedFiles {
  /**
   * After a symbolic link, `..` does not lead where the text suggests, so one normalised path may name several files.
   */
  private readonly contentsByPath = new Map<string, Uint8Array[]>();

  constructor(private readonly directory: string) {}

  /** Records a file, and returns whether it had not been included before. */
  add({ path, bytes }: FoundFile): boolean {
    const key = HOST_PATHS.key(path, this.directory);
    const known = this.contentsByPath.get(key) ?? [];
    if (known.some((contents) => sameBytes(contents, bytes))) return false;
    this.contentsByPath.set(key, [...known, bytes]);
    return true;
  }
}

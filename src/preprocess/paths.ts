import type { FoundFile } from "../input/files.js";

/**
 * Returns a path joined to the working folder, without `.`, `..` or doubled slashes. It works on the text alone,
 * because files are known only through a `FileReader`, so symbolic links are not resolved.
 */
export function normalisePath(path: string, directory: string): string {
  const whole = path.startsWith("/") || directory === "" ? path : `${directory}/${path}`;
  const isAbsolute = whole.startsWith("/");
  const parts: string[] = [];
  for (const part of whole.split("/")) {
    if (part === "" || part === ".") continue;
    if (part !== "..") parts.push(part);
    else if (parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (!isAbsolute) parts.push(part);
  }
  return (isAbsolute ? "/" : "") + parts.join("/");
}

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
    const key = normalisePath(path, this.directory);
    const known = this.contentsByPath.get(key) ?? [];
    if (known.some((contents) => sameBytes(contents, bytes))) return false;
    this.contentsByPath.set(key, [...known, bytes]);
    return true;
  }
}

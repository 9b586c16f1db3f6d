import {
  closeSync,
  fstatSync,
  lstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  readlinkSync,
  readSync,
  realpathSync,
  renameSync,
  type Stats,
  statSync,
  unlinkSync,
  writeSync,
} from "node:fs";
import { dirname, isAbsolute } from "node:path";
import { ByteBuffer } from "../bytes.js";
import type { Problem } from "../diagnostics/problem.js";
import { refusal, STANDARD_STREAM } from "./invocation.js";

export const STANDARD_ERROR = "/dev/stderr";
const DESCRIPTORS: ReadonlyMap<string, number> = new Map([
  [STANDARD_STREAM, 1],
  ["/dev/stdout", 1],
  [STANDARD_ERROR, 2],
]);

/** Positions are 32-bit integers, and a device such as /dev/zero has no end. */
const LARGEST_STREAM = 2 ** 30;
const MOST_LINKS = 40;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  ENOTDIR: "a part of its path is not a folder",
  EISDIR: "it is a folder",
  EEXIST: "a file of that name is in the way",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  EDQUOT: "the disk quota is used up",
  EFBIG: "it is too large",
  ERR_FS_FILE_TOO_LARGE: "it is too large",
  EPIPE: "the pipe is closed",
  EBADF: "it is closed",
  ELOOP: "its symbolic links form a loop",
  ENAMETOOLONG: "its name is too long",
  ERR_INVALID_ARG_VALUE: "its name holds a zero byte",
};

function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? "";
}

function reasonFor(error: unknown): string {
  return REASONS[codeOf(error)] ?? (error as Error).message;
}

function cannotRead(path: string, reason: string): Problem {
  return refusal(
    "cannot-read",
    `cannot read ${path === STANDARD_STREAM ? "standard input" : `\`${path}\``}: ${reason}`,
  );
}

function cannotWrite(path: string, error: unknown): Problem {
  const reason = codeOf(error) === "ENOENT" ? "its folder does not exist" : reasonFor(error);
  return refusal(
    "cannot-write",
    `cannot write ${path === STANDARD_STREAM ? "to standard output" : `\`${path}\``}: ${reason}`,
  );
}

/** A pipe that another program made non-blocking may not be ready yet. */
function patiently(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

function readAll(descriptor: number): Uint8Array {
  if (fstatSync(descriptor).isFile()) return readFileSync(descriptor);
  const all = new ByteBuffer();
  for (let count = 1; count > 0; all.length += count) {
    if (all.length > LARGEST_STREAM / 2) throw Object.assign(new Error(), { code: "EFBIG" });
    all.ensure(1 << 16);
    count = patiently(() => readSync(descriptor, all.bytes, all.length, all.bytes.length - all.length, null));
  }
  return all.view();
}

function using<T>(descriptor: number, use: (descriptor: number) => T): T {
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** The `FileReader` of the commands. */
export function readIfThere(path: string): Uint8Array | undefined {
  try {
    // Most look-ups along the include path miss, and this way a miss makes no exception.
    if (statSync(path, { throwIfNoEntry: false }) === undefined) return undefined;
    return using(openSync(path, "r"), readAll);
  } catch (error) {
    if (codeOf(error) === "ENOTDIR") return undefined;
    throw cannotRead(path, reasonFor(error));
  }
}

export function readRequired(path: string): Uint8Array {
  try {
    return path === STANDARD_STREAM ? readAll(0) : using(openSync(path, "r"), readAll);
  } catch (error) {
    throw cannotRead(path, reasonFor(error));
  }
}

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** Known by name, since one of these may lead to an ordinary file that is not ours to replace. */
function isStream(path: string): boolean {
  return DESCRIPTORS.has(path) || path === "/dev/null" || /^\/(?:dev|proc\/\w+)\/fd\//.test(path);
}

/** The first of `others` that is the same ordinary file as `path`, by whatever name. */
export function sameFileAmong(path: string, others: readonly string[]): string | undefined {
  const file = DESCRIPTORS.has(path) ? undefined : statOf(path);
  if (file === undefined || !file.isFile()) return undefined;
  return others.find((other) => {
    const stats = other === STANDARD_STREAM ? fstatSync(0) : statOf(other);
    return stats?.ino === file.ino && stats.dev === file.dev;
  });
}

/** The file that a path's links lead to, which need not exist yet. */
function throughLinks(path: string): string {
  let target = path;
  for (let links = 0; lstatSync(target, { throwIfNoEntry: false })?.isSymbolicLink(); links++) {
    if (links === MOST_LINKS) return realpathSync(path);
    const next = readlinkSync(target);
    target = isAbsolute(next) ? next : `${dirname(target)}/${next}`;
  }
  return target;
}

function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) {
    done += patiently(() => writeSync(descriptor, bytes, done, Math.min(bytes.length - done, LARGEST_STREAM)));
  }
}

/** No reader sees a part of the file, and no interruption leaves one. */
function replace(path: string, bytes: Uint8Array): void {
  const temporary = `${dirname(path)}/.jas-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
  const descriptor = openSync(temporary, "wx");
  try {
    using(descriptor, () => writeAll(descriptor, bytes));
    renameSync(temporary, path);
  } catch (error) {
    unlinkSync(temporary);
    throw error;
  }
}

/** Replaces an ordinary file whole; a device or a pipe is written to as it is. */
export function write(path: string, contents: Uint8Array | string): void {
  const bytes = typeof contents === "string" ? Buffer.from(contents) : contents;
  try {
    const standard = DESCRIPTORS.get(path);
    if (standard !== undefined) writeAll(standard, bytes);
    else if (!isStream(path) && statOf(path)?.isFile() !== false) replace(throughLinks(path), bytes);
    else using(openSync(path, "w"), (descriptor) => writeAll(descriptor, bytes));
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

/** Removes an ordinary file, if it can. */
export function discard(path: string): void {
  try {
    if (!isStream(path) && statOf(path)?.isFile()) unlinkSync(throughLinks(path));
  } catch {
    // The run has failed already, and says why.
  }
}

export function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

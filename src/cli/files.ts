import { basename } from "node:path";
import type { Problem } from "../diagnostics/problem.js";
import { encodeUtf8, hasStrayBytes } from "../primitives/bytes.js";
import { refusal, STANDARD_STREAM } from "./invocation.js";
import { errorCode, STANDARD_OUTPUTS, type System } from "./system.js";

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
  EBUSY: "another program is using it",
  ELOOP: "its symbolic links form a loop",
  ENAMETOOLONG: "its name is too long",
  ERR_INVALID_ARG_VALUE: "its name holds a zero byte",
};

function reasonFor(error: unknown): string {
  return REASONS[errorCode(error)] ?? (error as Error).message;
}

function cannotRead(path: string, reason: string): Problem {
  const name = path === STANDARD_STREAM ? "standard input" : `\`${path}\``;
  return refusal("cannot-read", `cannot read ${name}: ${reason}`);
}

export function cannotWrite(path: string, error: unknown): Problem {
  const name = path === STANDARD_STREAM ? "to standard output" : `\`${path}\``;
  const reason = errorCode(error) === "ENOENT" ? "its folder does not exist" : reasonFor(error);
  return refusal("cannot-write", `cannot write ${name}: ${reason}`);
}

/** Reads a file that a source names, which may be in any of several folders. */
export function readIfThere(system: System, path: string): Uint8Array | undefined {
  try {
    // Only on the command line does a dash stand for standard input.
    return system.read(path === STANDARD_STREAM ? `./${path}` : path);
  } catch (error) {
    if (errorCode(error) === "ENOTDIR") return undefined;
    throw cannotRead(path, reasonFor(error));
  }
}

/** Reads a file that the command line names. */
export function readRequired(system: System, path: string): Uint8Array {
  let bytes: Uint8Array | undefined;
  try {
    bytes = system.read(path);
  } catch (error) {
    throw cannotRead(path, reasonFor(error));
  }
  if (bytes === undefined) throw cannotRead(path, REASONS.ENOENT);
  return bytes;
}

/** The first of `inputs` that is the same ordinary file as `output`, by whatever name. */
export function sameFileAmong(system: System, output: string, inputs: readonly string[]): string | undefined {
  const file = STANDARD_OUTPUTS.has(output) ? undefined : system.status(output);
  if (file === undefined || !file.isFile) return undefined;
  return inputs.find((input) => system.status(input)?.identity === file.identity);
}

/** The bytes of a path or a text. Those of a name that is not UTF-8 come back as they were. */
export function bytesOfText(text: string): Buffer {
  return hasStrayBytes(text) ? Buffer.from(encodeUtf8(text), "latin1") : Buffer.from(text);
}

export async function write(system: System, path: string, contents: Uint8Array | string): Promise<void> {
  try {
    await system.write(path, typeof contents === "string" ? bytesOfText(contents) : contents);
  } catch (error) {
    throw cannotWrite(path, error);
  }
}

/** Where an output is written before it takes its own name, which renaming allows only within one folder. */
export function temporaryBeside(path: string): string {
  const folder = path.slice(0, path.length - basename(path).length);
  return `${folder}.jas-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`;
}

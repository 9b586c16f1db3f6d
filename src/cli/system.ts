import { HOST_PATHS } from "../primitives/paths.js";

export type Environment = Readonly<Record<string, string | undefined>>;

export interface FileStatus {
  /** False for a folder, a device or a pipe. */
  readonly isFile: boolean;
  /** The same for all names of one file. */
  readonly identity: string;
  readonly size: number;
}

/**
 * All that a command can learn of the world or do to it. A lone run asks Node.js. A run in the resident helper asks
 * the launcher, and so sees the caller's folder, environment and files.
 *
 * The path `-` is standard input or output. A method that fails throws an error with Node.js's `code`.
 */
export interface System {
  readonly environment: Environment;
  /** A sentence for `--resident-status` about who does the work of this run. */
  readonly servedBy: string;
  /** False in the helper, whose threads have a smaller stack than a process has. */
  readonly hasFullStack: boolean;
  workingFolder(): string;
  isTerminal(descriptor: 1 | 2): boolean;
  /** Follows symbolic links. Undefined if there is no such file, or it cannot be reached. */
  status(path: string): FileStatus | undefined;
  /** Undefined if there is no such file. */
  read(path: string): Uint8Array | undefined;
  /** Replaces an ordinary file whole. A device or a pipe is written to as it is. */
  write(path: string, bytes: Uint8Array): Promise<void>;
  /** Removes an ordinary file, if it can. */
  discard(path: string): void;
  /** Comes before work that only a process of the command's own can do. The helper hands such a run back. */
  requireOwnProcess(reason: string): void;
}

export const STANDARD_ERROR = "/dev/stderr";

/** The names that stand for the command's own outputs, with their descriptors. */
export const STANDARD_OUTPUTS: ReadonlyMap<string, 1 | 2> = new Map([
  ["-", 1],
  ["/dev/stdout", 1],
  [STANDARD_ERROR, 2],
]);

export const NULL_DEVICE = "/dev/null";

/** Windows calls it `NUL`, and a Makefile that runs there may use either name. */
export function isNullDevice(path: string): boolean {
  return path === NULL_DEVICE || (HOST_PATHS.isWindows && /^(?:\\\\\.\\)?nul:?$/i.test(path));
}

/** Streams are known by name, since such a name may lead to an ordinary file that is not ours to replace. */
export function isStream(path: string): boolean {
  return STANDARD_OUTPUTS.has(path) || isNullDevice(path) || /^\/(?:dev|proc\/\w+)\/fd\//.test(path);
}

export function errorCode(error: unknown): string {
  return (error as NodeJS.ErrnoException).code ?? "";
}

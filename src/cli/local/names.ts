import { readFileSync, readlinkSync } from "node:fs";
import { decodeUtf8, hasStrayBytes } from "../../primitives/bytes.js";
import { HOST_PATHS } from "../../primitives/paths.js";
import { bytesOfText } from "../files.js";
import { type Environment, isNullDevice } from "../system.js";

// Node.js turns bytes that are not UTF-8 into U+FFFD, which would name another file. Linux still has the bytes.
const REPLACEMENT_CHARACTER = "\ufffd";

const wasAltered = (text: string | undefined): boolean => text?.includes(REPLACEMENT_CHARACTER) === true;

/** A path in the form that Node.js hands to the system unchanged. */
export function exactPath(path: string): string | Buffer {
  // Node.js would make an ordinary file named `NUL`.
  if (HOST_PATHS.isWindows && isNullDevice(path)) return "\\\\.\\NUL";
  return hasStrayBytes(path) ? bytesOfText(path) : path;
}

export function linkTarget(path: string): string {
  return decodeUtf8(readlinkSync(exactPath(path), "latin1"));
}

function processStrings(name: "cmdline" | "environ"): string[] | undefined {
  try {
    return decodeUtf8(readFileSync(`/proc/self/${name}`, "latin1"))
      .split("\0")
      .slice(0, -1);
  } catch {
    return undefined;
  }
}

export function exactArguments(): string[] {
  const args = process.argv.slice(2);
  return (args.some(wasAltered) && processStrings("cmdline")?.slice(-args.length)) || args;
}

/** Variables are looked up one by one, since copying them all would slow every start. */
export function exactEnvironment(): Environment {
  const exact = (name: string): string | undefined =>
    processStrings("environ")
      ?.find((entry) => entry.startsWith(`${name}=`))
      ?.slice(name.length + 1);
  return new Proxy(process.env, {
    get: (variables, name: string) => {
      const value = Object.hasOwn(variables, name) ? variables[name] : undefined;
      return (wasAltered(value) && exact(name)) || value;
    },
  });
}

export function exactWorkingFolder(): string {
  try {
    const folder = process.cwd();
    return wasAltered(folder) && process.platform === "linux" ? linkTarget("/proc/self/cwd") : folder;
  } catch {
    return ".";
  }
}

import { spawnSync } from "node:child_process";
import { chmodSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { COMMANDS, type CommandName } from "../cli/invocation.js";
import { digestIn } from "../startup/code-cache.js";

const HAS_NATIVE_LAUNCHERS = process.platform === "linux" && process.arch === "x64";

/** From the package's root. These files are never packed, since they suit only one kind of system. */
export const launcherPath = (command: CommandName): string => `dist/native/${command}`;

/** A text as one of NASM's string literals. */
const literal = (text: string): string => `\`${text.replace(/[`\\]/g, "\\$&").replaceAll("\n", "\\n")}\``;

function run(program: string, args: readonly string[], cwd: string): void {
  const env = { ...process.env, NASMENV: undefined, JAS_RESIDENT: "0" };
  const { status, stderr, error } = spawnSync(program, args, { cwd, env, encoding: "utf8" });
  if (status !== 0) throw error ?? new Error(`${program} failed: ${stderr}`);
}

/** Has jas assemble a launcher for each command, in the package at this absolute path. Each is tried once. */
function assembleLaunchers(root: string): void {
  const build = digestIn(readFileSync(join(root, "dist/command.js"), "latin1"));
  mkdirSync(join(root, "dist/native"), { recursive: true });
  for (const command of COMMANDS) {
    const path = join(root, launcherPath(command));
    // A launcher that is running cannot be written to, but it can be replaced.
    const temporary = `${path}.${process.pid}.tmp`;
    const strings = { COMMAND: command, BUILD: build, PACKAGE: root };
    const defines = Object.entries(strings).map(([name, text]) => `-D${name}=${literal(text)}`);
    try {
      run(
        process.execPath,
        ["../bin/jas", "-fbin", ...defines, "launcher.asm", "-o", temporary],
        join(root, "launcher"),
      );
      chmodSync(temporary, 0o755);
      run(temporary, ["--version"], root);
      renameSync(temporary, path);
    } finally {
      rmSync(temporary, { force: true });
    }
  }
}

/** Builds the launchers if they can run here, and tells whether it did. The commands work without them. */
export function buildLaunchers(root: string): boolean {
  if (!HAS_NATIVE_LAUNCHERS) return false;
  try {
    assembleLaunchers(root);
    return true;
  } catch (error) {
    console.warn(`jas: the native launchers could not be built, so each run will be slower: ${error}`);
    return false;
  }
}

import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { inject } from "vitest";
import { hex, lines } from "./text.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** For `it.skipIf(!has("nasm"))`. It takes commands and absolute paths. In CI, nothing may be missing. */
export function has(...tools: string[]): boolean {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const missing = tools.filter((tool) =>
    tool.startsWith("/") ? !existsSync(tool) : !folders.some((folder) => existsSync(join(folder, tool))),
  );
  if (missing.length > 0 && process.env.CI === "true") throw new Error(`CI must install ${missing.join(", ")}`);
  return missing.length === 0;
}

/** A new folder that holds these files. It is removed when the tests end. */
export function scratch(files: Record<string, string | Uint8Array> = {}): string {
  const folder = mkdtempSync(join(inject("scratch"), "t"));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

/** The path of one of our commands, as built for this run of the tests. */
export function bin(name: "jas" | "jas-nasm" | "jas-as" | "jas-lsp" = "jas"): string {
  const failure = inject("buildFailure");
  if (failure !== undefined) throw new Error(`the bundle did not build: ${failure}`);
  return join(ROOT, "bin", name);
}

export interface RunOptions {
  cwd?: string;
  input?: string | Uint8Array;
  env?: Record<string, string | undefined>;
}

export interface Run {
  status: number | null;
  stdout: string;
  stderr: string;
}

export function run(command: string, args: string[] = [], options: RunOptions = {}): Run {
  // Extra certificates slow every start of Node.js.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NASMENV: undefined, ...options.env };
  const result = spawnSync(command, args, { ...options, env, encoding: "utf8", maxBuffer: 1 << 30, timeout: 300_000 });
  if (result.error !== undefined) throw result.error;
  return { status: result.status, stdout: result.stdout, stderr: result.stderr };
}

/** The standard output of a command that must succeed. */
export function succeed(command: string, args: string[] = [], options: RunOptions = {}): string {
  const { status, stdout, stderr } = run(command, args, options);
  if (status !== 0) throw new Error(`${command} ${args.join(" ")} ended with ${status}:\n${stderr}${stdout}`);
  return stdout;
}

function peerOutput(command: string, name: string, source: string, flags: string[]): Uint8Array {
  const cwd = scratch({ [name]: lines(source) });
  succeed(command, [...flags, name, "-o", "out"], { cwd });
  return new Uint8Array(readFileSync(join(cwd, "out")));
}

export function nasm(source: string, flags: string[] = ["-f", "elf64"]): Uint8Array {
  return peerOutput("nasm", "test.asm", source, flags);
}

export function gas(source: string, flags: string[] = ["--64"]): Uint8Array {
  return peerOutput("as", "test.s", source, flags);
}

/** NASM's bytes for each of many single lines, as `hex` gives them; undefined for a line that it rejects. */
export function nasmEach(cases: string[], bits = 64, flags: string[] = []): (string | undefined)[] {
  const cwd = scratch();
  const rejected = new Set<number>();
  for (;;) {
    // Each line's bytes follow their count.
    const body = cases.map((line, i) => `dw e${i}_-$-2\n${rejected.has(i) ? "" : line}\ne${i}_:\n`);
    writeFileSync(join(cwd, "test.asm"), `bits ${bits}\n${body.join("")}`);
    const { status, stderr } = run("nasm", ["-f", "bin", "-w-all", ...flags, "test.asm", "-o", "out"], { cwd });
    if (status === 0) break;
    const before = rejected.size;
    for (const [, line] of stderr.matchAll(/^test\.asm:(\d+): error/gm)) rejected.add(Math.floor((+line - 2) / 3));
    if (rejected.size === before) throw new Error(stderr);
  }
  const bytes = readFileSync(join(cwd, "out"));
  let end = 0;
  return cases.map((_, i) => {
    const start = end + 2;
    end = start + bytes.readUInt16LE(end);
    return rejected.has(i) ? undefined : hex(bytes.subarray(start, end));
  });
}

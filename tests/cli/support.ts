import { spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { bin, ROOT, run, scratch } from "../support/tools.js";

export const HAS_LAUNCHERS = process.platform === "linux" && process.arch === "x64";
export const SILENT = { status: 0, stdout: "", stderr: "" };

/** The three commands of a package, in either form. The launchers get a helper that no other test shares. */
export class Commands {
  readonly runtimeFolder = scratch();
  readonly socketFolder = join(this.runtimeFolder, `jas-${process.geteuid?.()}`);
  readonly folder: string;
  readonly env: Record<string, string | undefined>;

  constructor(form: "scripts" | "launchers", root = ROOT) {
    bin();
    this.folder = join(root, form === "scripts" ? "bin" : "dist/native");
    this.env = {
      PATH: `${this.folder}:${process.env.PATH}`,
      XDG_RUNTIME_DIR: this.runtimeFolder,
      TERM: "xterm",
      NO_COLOR: undefined,
      JAS_RESIDENT: undefined,
      NODE_EXTRA_CA_CERTS: undefined,
    };
  }

  /** A folder with these files, in which shell lines can call the commands. */
  project(files: Record<string, string | Uint8Array> = {}) {
    const cwd = scratch({ "ok.asm": "ret\n", "bad.asm": "mov eax, bl\n", ...files });
    const { env, folder } = this;
    return {
      cwd,
      sh: (line: string) => run("sh", ["-c", line], { cwd, env }),
      start: (name: string, args: string[]) =>
        spawn(join(folder, name), args, { cwd, env: { ...process.env, ...env } }),
      read: (name: string) => readFileSync(join(cwd, name)),
      text: (name: string) => readFileSync(join(cwd, name), "utf8"),
      has: (name: string) => existsSync(join(cwd, name)),
    };
  }

  helperStatus() {
    const found = /process (\d+) \(runs served: (\d+), threads: (\d+), memory: (\d+)/.exec(
      this.jas("--resident-status"),
    );
    return found === null ? undefined : { pid: +found[1], runs: +found[2], threads: +found[3], megabytes: +found[4] };
  }

  /** Gives the helper's process number. A busy machine may take too long over the first tries. */
  startHelper(): number {
    for (let tries = 0; tries < 5; tries++) {
      this.jas("--version");
      this.jas("--version");
      const status = this.helperStatus();
      if (status !== undefined) return status.pid;
    }
    throw new Error("no helper started");
  }

  stopHelper(): string {
    return this.jas("--resident-stop");
  }

  /** The path of the socket on which the helper takes runs. */
  socket(): string {
    return join(this.socketFolder, readdirSync(this.socketFolder).sort()[0]);
  }

  private jas(flag: string): string {
    return run(join(this.folder, "jas"), [flag], { env: this.env }).stdout;
  }
}

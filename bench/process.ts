import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";

export type Command = readonly string[];

export interface Outcome {
  readonly seconds: number;
  readonly status: "done" | "failed" | "timeout";
  readonly stderr: string;
  /** Peak resident memory, if it was asked for and could be measured. */
  readonly megabytes?: number;
}

// Extra certificates add a fixed cost to every start of Node.js, and NASMENV adds flags. Only the rows that
// time whole builds turn the resident helper on.
const ENVIRONMENT = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NASMENV: undefined, JAS_RESIDENT: "0" };
const TIMEOUT_STATUS = 124;

export function isInstalled(command: string): boolean {
  if (command.includes("/")) return existsSync(command);
  return (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, command)));
}

/** Wall-clock time of the whole process, with nothing around it. */
export function runTimed([program, ...args]: Command, cwd: string, limit?: number): Outcome {
  const timeout = limit === undefined ? undefined : Math.max(1, Math.ceil(1000 * limit));
  const start = performance.now();
  const { status, signal, stderr, error } = spawnSync(program, args, {
    cwd,
    env: ENVIRONMENT,
    stdio: ["ignore", "ignore", "pipe"],
    encoding: "utf8",
    maxBuffer: 1 << 28,
    timeout,
  });
  const seconds = (performance.now() - start) / 1000;
  const late = status === TIMEOUT_STATUS || (timeout !== undefined && signal === "SIGTERM");
  return { seconds, status: status === 0 ? "done" : late ? "timeout" : "failed", stderr: stderr ?? String(error) };
}

/** GNU time reads the peak memory. It adds processes of its own, so these runs give no times for the table. */
export function runWeighed(command: Command, cwd: string, limit: number | undefined, report: string): Outcome {
  if (!isInstalled("time") || !isInstalled("timeout")) return runTimed(command, cwd, limit);
  const limited = limit === undefined ? command : ["timeout", "--foreground", String(limit), ...command];
  const outcome = runTimed(["time", "-f", "%M", "-o", report, ...limited], cwd);
  return outcome.status === "done" ? { ...outcome, megabytes: Number(readFileSync(report, "utf8")) / 1024 } : outcome;
}

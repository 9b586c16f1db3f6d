import { lstatSync } from "node:fs";
import { dirname } from "node:path";
import type { Flag } from "./flags.js";
import type { HelperRequest } from "./invocation.js";
import type { Environment } from "./system.js";

// biome-ignore format: one option to a line
export const HELPER_FLAGS: readonly Flag[] = [
  ["--resident-status", "say whether the helper is running; with a source, whether it served this run", (to) => { to.saysWhoServed = true; }],
  ["--resident-stop", "stop the helper", (to) => { to.question = { kind: "helper", request: "stop" }; }],
];

/** The helper takes runs on one socket, and these requests on another, whose name ends in this. */
export const CONTROL_SUFFIX = ".ctl";

const MILLISECONDS_TO_ANSWER = 3000;
const NOT_RUNNING = "no helper is running\n";

/** Where the helper of this user and build listens. The native launcher works out the same path. */
export function helperSocket(environment: Environment, build: string): string {
  const parent = [environment.XDG_RUNTIME_DIR, environment.TMPDIR].find((path) => path?.startsWith("/")) ?? "/tmp";
  return `${parent}/jas-${process.geteuid?.()}/${build}`;
}

function isPrivateFolder(path: string): boolean {
  try {
    const stats = lstatSync(path);
    return stats.isDirectory() && stats.uid === process.geteuid?.() && (stats.mode & 0o777) === 0o700;
  } catch {
    return false;
  }
}

/** Gives the helper's answer, as a line for the user. */
export async function askHelper(request: HelperRequest, environment: Environment, build: string): Promise<string> {
  const path = helperSocket(environment, build) + CONTROL_SUFFIX;
  if (!isPrivateFolder(dirname(path))) return NOT_RUNNING;
  const { connect } = require("node:net") as typeof import("node:net");
  return new Promise((resolve) => {
    let answer = "";
    const socket = connect(path, () => socket.write(request));
    socket.setTimeout(MILLISECONDS_TO_ANSWER, () => resolve("the helper does not answer\n"));
    socket.on("data", (text) => {
      answer += text;
    });
    socket.on("error", () => resolve(NOT_RUNNING));
    socket.on("close", () => resolve(answer || NOT_RUNNING));
  });
}

// The package's install script. npm has linked each command to its JavaScript file in `bin`; where the native
// launchers can run, this builds them and points those links at them. It also writes the code caches.
import { spawnSync } from "node:child_process";
import { readlinkSync, realpathSync, renameSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { COMMANDS, type CommandName } from "../cli/invocation.js";
import { WORKLOADS } from "../startup/workload.js";
import { buildLaunchers, launcherPath } from "./launchers.js";

const root = dirname(__dirname);

/** Where a package manager may have put the links: beside the package, in the project, or in the global prefix. */
function linkFolders(): string[] {
  const { npm_config_local_prefix: project, npm_config_global_prefix: prefix } = process.env;
  const folders = [join(root, "../.bin"), project && join(project, "node_modules/.bin"), prefix && join(prefix, "bin")];
  return folders.filter((folder): folder is string => Boolean(folder));
}

/** What the link says, if it leads to this package's own script for the command. */
function targetIfOurs(link: string, command: CommandName): string | undefined {
  try {
    const target = readlinkSync(link);
    const isOurs = target.endsWith(`bin/${command}`) && realpathSync(link) === join(root, "bin", command);
    return isOurs ? target : undefined;
  } catch {
    return undefined;
  }
}

function relink(link: string, command: CommandName): void {
  const target = targetIfOurs(link, command);
  if (target === undefined) return;
  // The link keeps its way to the package, by which npm knows it when it updates or removes the package.
  const temporary = `${link}.${process.pid}.tmp`;
  symlinkSync(target.slice(0, -`bin/${command}`.length) + launcherPath(command), temporary);
  renameSync(temporary, link);
}

/** The package's users may have no right to write a cache. A failure changes nothing but their time. */
function writeCodeCaches(): void {
  const env = { ...process.env, NODE_OPTIONS: undefined };
  for (const workload of WORKLOADS) {
    spawnSync(process.execPath, [join(__dirname, "launch.cjs"), workload], { env, stdio: "ignore" });
  }
}

writeCodeCaches();
if (buildLaunchers(root)) {
  try {
    for (const folder of linkFolders()) for (const command of COMMANDS) relink(join(folder, command), command);
  } catch (error) {
    console.warn(`jas: the commands could not be linked to the native launchers, so each run will be slower: ${error}`);
  }
}

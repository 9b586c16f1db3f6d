import { execFileSync } from "node:child_process";
import { buildCommand } from "./command.js";

await buildCommand();
// The first run after a build writes the code cache.
execFileSync(process.execPath, ["bin/jas", "--version"]);

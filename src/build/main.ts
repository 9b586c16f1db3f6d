import { execFileSync } from "node:child_process";
import { buildCommand } from "./command.js";
import { buildLibrary } from "./library.js";

await buildCommand();
// `npm run build -- commands` spares the seconds that the library's declarations take.
if (process.argv[2] !== "commands") await buildLibrary();
// The first run after a build writes the code cache.
execFileSync(process.execPath, ["bin/jas", "--version"]);

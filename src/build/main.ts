import { execFileSync } from "node:child_process";
import { buildCommand } from "./command.js";
import { buildLibrary } from "./library.js";

await buildCommand();
// `npm run build -- commands` spares the seconds that the library's declarations take.
if (process.argv[2] !== "commands") await buildLibrary();
// A command's first run after a build writes its code cache.
for (const command of ["bin/jas", "bin/jas-as"]) execFileSync(process.execPath, [command, "--version"]);

import { execFileSync } from "node:child_process";
import { buildCommand } from "./command.js";
import { buildLibrary } from "./library.js";

// `npm run build -- commands` is for work on jas: it keeps the bundle's lines, and spares the library's seconds.
const quick = process.argv[2] === "commands";
await buildCommand(quick);
if (!quick) await buildLibrary();
// A command's first run after a build writes its code cache.
for (const command of ["bin/jas", "bin/jas-as"]) execFileSync(process.execPath, [command, "--version"]);

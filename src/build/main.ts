import { spawnSync } from "node:child_process";
import { buildCommand } from "./command.js";
import { buildLibrary } from "./library.js";

// `npm run build -- commands` is for work on jas: it keeps the bundle's lines, and spares the library's seconds.
const quick = process.argv[2] === "commands";
await buildCommand(quick);
if (!quick) await buildLibrary();

// A bundle's first use after a build writes its code cache. Only a line that is not plain loads the parser library.
spawnSync(process.execPath, ["bin/jas", "-", "-o", "-"], { input: "db (" });

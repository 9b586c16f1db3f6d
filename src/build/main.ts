import { spawnSync } from "node:child_process";
import { buildCommand } from "./command.js";
import { buildLibrary } from "./library.js";
import { buildManualPages } from "./manual-pages.js";

// `npm run build -- commands` is for work on jas: it leaves the bundle readable, and skips the slow library build.
const quick = process.argv[2] === "commands";
await buildCommand(quick);
buildManualPages();
if (!quick) await buildLibrary();

// A bundle's first run writes its code cache. The input is a syntax error so that Chevrotain's bundle is loaded too.
spawnSync(process.execPath, ["bin/jas", "-", "-o", "-"], { input: "db (" });

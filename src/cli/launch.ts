import { CachedModules } from "./code-cache.js";
import type { CommandName } from "./invocation.js";

function load(dialect: "nasm" | "gnu"): { modules: CachedModules; bundle: typeof import("./main.js") } {
  const modules = new CachedModules(__dirname, dialect);
  return { modules, bundle: modules.require("./command.js") as typeof import("./main.js") };
}

/** What the files in `bin` call. It is a bundle of its own, and small, because it is compiled on every run. */
export function launch(command: CommandName): void {
  const dialect = command === "jas-as" ? "gnu" : "nasm";
  const { modules, bundle } = load(dialect);
  bundle.main(command, process.argv.slice(2), __filename).then((status) => {
    modules.renewCaches((folder) => bundle.rehearse(dialect, folder));
    // All output is written by now, and tearing down a large heap in good order takes time.
    process.exit(status);
  });
}

// A worker thread runs this file as its script.
if (require.main === module) load("nasm").bundle.serve();

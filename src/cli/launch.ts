import { CachedModules } from "./code-cache.js";
import type { CommandName } from "./invocation.js";
import type { Runtime } from "./runtime.js";

type Bundle = typeof import("./main.js");

function load(dialect: "nasm" | "gnu"): { modules: CachedModules; bundle: Bundle; runtime: Runtime } {
  const modules = new CachedModules(__dirname, dialect);
  const runtime: Runtime = { workerScript: __filename, setFlags: (flags) => modules.setFlags(flags) };
  return { modules, bundle: modules.require("./command.js") as Bundle, runtime };
}

/** What the files in `bin` call. It is a bundle of its own, and small, because it is compiled on every run. */
export function launch(command: CommandName): void {
  const dialect = command === "jas-as" ? "gnu" : "nasm";
  const { modules, bundle, runtime } = load(dialect);
  bundle.main(command, process.argv.slice(2), runtime).then((status) => {
    modules.renewCaches((folder) => bundle.rehearse(dialect, folder));
    // All output is written by now, and tearing down a large heap in good order takes time.
    process.exit(status);
  });
}

// A worker thread runs this file as its script.
if (require.main === module) {
  const { bundle, runtime } = load("nasm");
  bundle.serve(runtime);
}

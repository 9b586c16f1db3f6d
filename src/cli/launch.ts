import { CachedModules } from "./code-cache.js";
import type { CommandName } from "./invocation.js";

type Bundle = typeof import("./main.js");

const BUNDLE = "./command.cjs";

/** What the files in `bin` call. It is a bundle of its own, and small, because it is compiled on every run. */
export function launch(command: CommandName): void {
  const modules = new CachedModules(__dirname);
  const bundle = modules.require(BUNDLE) as Bundle;
  bundle.main(command, process.argv.slice(2), __filename).then((status) => {
    modules.renewCaches(bundle.rehearse);
    // All output is written by now, and tearing down a large heap in good order takes time.
    process.exit(status);
  });
}

// A worker thread runs this file as its script.
if (require.main === module) (new CachedModules(__dirname).require(BUNDLE) as Bundle).serve();

import type { CommandName, Installation } from "../cli/invocation.js";
import { CachedModules } from "./code-cache.js";
import { tuneForLargeInput } from "./large-input.js";

type Bundle = typeof import("./bundle.js");

function load(v8Flags = ""): { modules: CachedModules; bundle: Bundle; installation: Installation } {
  const modules = new CachedModules(__dirname, v8Flags);
  const bundle = modules.require("./command.js") as Bundle;
  return { modules, bundle, installation: { build: modules.digestOf("./command.js"), workerScript: __filename } };
}

/** What the files in `bin` call. This file is a bundle of its own, and small, because it is compiled on every run. */
export async function launch(command: CommandName): Promise<never> {
  const { modules, bundle, installation } = load(tuneForLargeInput(process.argv.slice(2)));
  const status = await bundle.runAlone(command, installation);
  await modules.renewCaches(() => bundle.rehearse(installation));
  // All output is written by now, and tearing down a large heap in good order takes time.
  process.exit(status);
}

// A worker thread runs this file as its script.
if (require.main === module) {
  const { bundle, installation } = load();
  bundle.runThread(installation);
}

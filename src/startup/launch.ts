import type { CommandName, Installation } from "../cli/invocation.js";
import { CachedModules } from "./code-cache.js";
import { setV8Flags, v8FlagsFor } from "./v8-flags.js";
import { type Workload, workloadOf } from "./workload.js";

type Bundle = typeof import("./bundle.js");

interface LoadedBundle {
  readonly modules: CachedModules;
  readonly bundle: Bundle;
  readonly installation: Installation;
}

function load(workload: Workload): LoadedBundle {
  const modules = new CachedModules(__dirname, v8FlagsFor(workload));
  const bundle = modules.require("./command.js") as Bundle;
  return { modules, bundle, installation: { build: modules.digestOf("./command.js"), workerScript: __filename } };
}

/** What the files in `bin` call. This file is a bundle of its own, and small, because it is compiled on every run. */
export async function launch(command: CommandName): Promise<never> {
  const workload = workloadOf(process.argv.slice(2));
  setV8Flags(workload);
  const { modules, bundle, installation } = load(workload);
  const status = await bundle.runAlone(command, installation);
  await modules.renewCaches(() => bundle.rehearse(installation));
  // All output is written by now, and tearing down a large heap in good order takes time.
  process.exit(status);
}

async function loadAndRenewCache(workload: Workload): Promise<LoadedBundle> {
  const loaded = load(workload);
  await loaded.modules.renewCaches(() => loaded.bundle.rehearse(loaded.installation));
  return loaded;
}

async function runAsScript(): Promise<void> {
  const { isMainThread, workerData } = require("node:worker_threads") as typeof import("node:worker_threads");
  if (isMainThread) {
    const workload = process.argv[2] as Workload;
    setV8Flags(workload);
    await loadAndRenewCache(workload);
    return;
  }
  const { bundle, installation } = workerData.role === "helper" ? await loadAndRenewCache("long") : load("short");
  bundle.runThread(installation);
}

// A worker thread runs this file as its script. The install runs it as `launch.cjs WORKLOAD`, to write a code cache.
if (require.main === module) runAsScript();

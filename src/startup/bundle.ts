// The entry of the commands' bundle: the three ways in which its code is run.
import { type BatchThreadData, workOnBatch } from "../cli/batch.js";
import type { CommandName, Installation } from "../cli/invocation.js";
import { LocalSystem } from "../cli/local/local-system.js";
import { exactArguments } from "../cli/local/names.js";
import { main } from "../cli/main.js";
import type { HelperThreadData } from "../resident/pool.js";
import { serveLaunchers } from "../resident/thread.js";

export { rehearse } from "./rehearsal.js";

export function runAlone(command: CommandName, installation: Installation): Promise<number> {
  // The native launcher adds this variable, which the source must not see.
  const whyAlone = process.env.JAS_WHY_ALONE;
  delete process.env.JAS_WHY_ALONE;
  return main(command, exactArguments(), new LocalSystem(whyAlone), installation);
}

export function runThread(installation: Installation): void {
  const { workerData, parentPort } = require("node:worker_threads") as typeof import("node:worker_threads");
  const data = workerData as BatchThreadData | HelperThreadData;
  if (data.role === "batch") workOnBatch(data, new LocalSystem());
  else if (parentPort !== null) serveLaunchers(data, parentPort, installation);
}

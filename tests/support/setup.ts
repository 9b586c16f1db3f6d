import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { buildCommand } from "../../src/build/command.js";

declare module "vitest" {
  export interface ProvidedContext {
    scratch: string;
    buildFailure: string | undefined;
  }
}

/** Runs once, before all tests. A bundle that does not build fails only the tests that run it. */
export default async function setup(project: TestProject): Promise<() => void> {
  const folder = mkdtempSync(join(tmpdir(), "jas-tests-"));
  project.provide("scratch", folder);
  project.provide("buildFailure", await buildCommand().then(() => undefined, String));
  return () => rmSync(folder, { recursive: true, force: true });
}

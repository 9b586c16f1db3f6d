import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { catalogue } from "../../src/diagnostics/catalogue/index.js";
import { ROOT } from "../support/tools.js";

const FOLDER = join(ROOT, "src/diagnostics/catalogue");

// The files are merged by spreading, where a second entry would replace the first in silence.
it("takes each code from exactly one of the catalogue's files", async () => {
  const codes: string[] = [];
  for (const file of readdirSync(FOLDER).filter((name) => name !== "index.ts")) {
    for (const entries of Object.values<object>(await import(join(FOLDER, file)))) codes.push(...Object.keys(entries));
  }
  expect(codes.sort()).toEqual(Object.keys(catalogue).sort());
});

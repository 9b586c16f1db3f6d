import { expect, test } from "vitest";
import { layersIn, layerViolations } from "../../src/build/layers.js";

const check = (files) =>
  layerViolations(["low/", "high/"], new Map(Object.entries({ "low/a.ts": "", "high/a.ts": "", ...files })));

test("the layers are the folders that open the items of one section", () => {
  const page = "## Before\n- `no/`: x\n## Layers\n\n- `low/`: see `other/`\n- `high/`: y\n\n## After\n- `never/`: z\n";
  expect(layersIn(page)).toEqual(["low/", "high/"]);
});

test("a folder may import from an earlier one, and a subfolder from its parent", () => {
  const files = { "high/a.ts": 'import "../low/a.js";\nimport "./x/a.js";', "high/x/a.ts": 'import "../a.js";' };
  expect(check(files)).toEqual([]);
});

test.each([
  'import { a } from "../high/a.js";',
  'import type { A } from "../high/a.js";',
  'import {\n  a,\n} from "../high/a.js";',
  'export * from "../high/a.js";',
  'const a = await import("../high/a.js");',
  'import "../high/a.js";',
])("an import from a later folder is refused: %j", (text) => {
  expect(check({ "low/a.ts": text })).toEqual(["low/a.ts imports high/a.js, whose folder is listed after its own"]);
});

test("subfolders must not import in a circle", () => {
  const files = {
    "low/x/a.ts": 'import "../y/a.js";',
    "low/y/a.ts": 'import "../z/deep/a.js";',
    "low/z/b.ts": 'import "../x/b.js";',
  };
  expect(check(files)).toEqual(["these folders import in a circle: low/x → low/y → low/z → low/x"]);
});

test("the list and the tree must agree", () => {
  expect(check({ "loose.ts": "" })).toEqual(["loose.ts is in no listed folder"]);
  expect(layerViolations(["gone/"], new Map())).toEqual(["gone/ has no files"]);
});

import { readdirSync, readFileSync } from "node:fs";
import { layersIn, layerViolations } from "./layers.js";

const PAGE = "docs/architecture.md";

const paths = ["src", "grammar", "bench", "playground"]
  .flatMap((root) => readdirSync(root, { recursive: true }).map((path) => `${root}/${path}`))
  .filter((path) => /\.[jt]s$/.test(path));
const sources = new Map(paths.map((path) => [path, readFileSync(path, "utf8")]));
const violations = layerViolations(layersIn(readFileSync(PAGE, "utf8")), sources);
if (violations.length > 0) {
  console.error(
    `${violations.join("\n")}\nA folder imports only from those listed before it under "Layers" in ${PAGE}.`,
  );
  process.exitCode = 1;
}

// Runs a TypeScript program, which Node.js 20 cannot do by itself: node src/build/run.js FILE [ARGUMENT...]
import { resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { buildSync } from "esbuild";

const [entry] = process.argv.splice(2, 1);
const outfile = resolve(
  fileURLToPath(new URL("../../dist/tools", import.meta.url)),
  `${entry.replace(/\W/g, "-")}.mjs`,
);
buildSync({
  entryPoints: [entry],
  outfile,
  bundle: true,
  platform: "node",
  target: "node20",
  format: "esm",
  packages: "external",
});
await import(pathToFileURL(outfile).href);

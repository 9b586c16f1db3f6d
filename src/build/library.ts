import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { build } from "esbuild";
import { builtConstants } from "./command.js";
import { methodTypes } from "./method-types.js";

const OUT = "dist/library";
const ENTRIES = { index: "src/library/index.ts", jit: "src/jit/index.ts" };

/** Matches the only modules whose type declarations may be published. */
const PUBLIC = /^((library|builder|jit)\/.*|settings\/format-name)\.d\.ts$/;

/** The two entry points share a chunk, so there is one copy of each class. Only `jit.js` imports from Node.js. */
async function bundle(): Promise<void> {
  await build({
    entryPoints: ENTRIES,
    outdir: OUT,
    chunkNames: "core",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "neutral",
    target: "es2022",
    external: ["node:*", "koffi"],
    // Chevrotain's own bundle is one module; its main entry is some 700, which Node.js takes long to load.
    alias: { chevrotain: "./node_modules/chevrotain/lib/chevrotain.mjs" },
    define: builtConstants(),
    banner: { js: "// Licences of the bundled packages: ../NOTICES.txt" },
    legalComments: "none",
    logLevel: "silent",
  });
}

function emitDeclarations(folder: string): void {
  const flags = "--noEmit false --noCheck --declaration --emitDeclarationOnly --stripInternal --rootDir .".split(" ");
  const tsc = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags, "--outDir", folder], {
    encoding: "utf8",
  });
  if (tsc.status !== 0) throw new Error(`tsc could not write the declarations:\n${tsc.stdout}${tsc.stderr}`);
}

/**
 * Adds a protected constructor to each class whose own is internal, since it would otherwise seem to have a public one.
 */
function hideConstructors(declarations: string): string {
  return declarations.replace(/^(export declare .*class .*\{\n)([\s\S]*?^\})/gm, (whole, head, body) =>
    body.includes(" constructor(") ? whole : `${head}    protected constructor();\n${body}`,
  );
}

/** Copies the declarations that the entry points reach, and fails if one is of an internal module. */
function copyPublic(source: string): void {
  const files = new Set(Object.values(ENTRIES).map((entry) => relative("src", entry).replace(/\.ts$/, ".d.ts")));
  for (const file of files) {
    const text =
      file === "builder/methods.d.ts" ? methodTypes() : hideConstructors(readFileSync(join(source, file), "utf8"));
    for (const [, path] of text.matchAll(/(?:from |import\()"([^"]+)"/g)) {
      const imported = join(dirname(file), path).replace(/\.js$/, ".d.ts");
      if (!PUBLIC.test(imported) || !path.startsWith(".")) throw new Error(`${file} shows users the internal ${path}`);
      files.add(imported);
    }
    mkdirSync(dirname(join(OUT, "types", file)), { recursive: true });
    writeFileSync(join(OUT, "types", file), text);
  }
}

/** Builds the package's two exports and their declarations. Paths are from the project's root. */
export async function buildLibrary(): Promise<void> {
  rmSync(OUT, { recursive: true, force: true });
  await bundle();
  const folder = mkdtempSync(join(OUT, "declarations-"));
  try {
    emitDeclarations(folder);
    copyPublic(join(folder, "src"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

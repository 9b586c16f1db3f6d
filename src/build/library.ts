import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { bundleLibrary, ENTRIES, OUT } from "./library-bundles.js";
import { methodTypes } from "./method-types.js";

/** Matches the only modules whose type declarations may be published. */
const PUBLIC = /^((library|builder|jit)\/.*|settings\/format-name)\.d\.ts$/;

/** Matches an import, and captures its path without `.js`. */
const IMPORT = /(from |import\()"([^"]+?)(?:\.js)?"/g;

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

/**
 * Copies the declarations that the entry points reach, and fails if one is of an internal module. They are published as
 * CommonJS, which both kinds of module can import, so that a class has one type in a program that mixes the two.
 */
function copyPublic(source: string): void {
  const files = new Set(Object.values(ENTRIES).map((entry) => relative("src", entry).replace(/\.ts$/, ".d.ts")));
  for (const file of files) {
    const text =
      file === "builder/methods.d.ts" ? methodTypes() : hideConstructors(readFileSync(join(source, file), "utf8"));
    for (const [, , path] of text.matchAll(IMPORT)) {
      const imported = `${join(dirname(file), path)}.d.ts`;
      if (!PUBLIC.test(imported) || !path.startsWith(".")) throw new Error(`${file} shows users the internal ${path}`);
      files.add(imported);
    }
    mkdirSync(dirname(join(OUT, "types", file)), { recursive: true });
    writeFileSync(join(OUT, "types", file.replace(/\.ts$/, ".cts")), text.replace(IMPORT, '$1"$2.cjs"'));
  }
  for (const [name, entry] of Object.entries(ENTRIES)) {
    const text = `export * from "${entry.replace(/^src(.*)\.ts$/, "./types$1.cjs")}";\n`;
    for (const extension of ["d.ts", "d.cts"]) writeFileSync(join(OUT, `${name}.${extension}`), text);
  }
}

/** Builds the package's two exports and their declarations. Paths are from the project's root. */
export async function buildLibrary(): Promise<void> {
  rmSync(OUT, { recursive: true, force: true });
  await bundleLibrary();
  const folder = mkdtempSync(join(OUT, "declarations-"));
  try {
    emitDeclarations(folder);
    copyPublic(join(folder, "src"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { catalogue } from "../diagnostics/catalogue/index.js";
import { builtConstants } from "./command.js";

export const OUT = "dist/library";
export const ENTRIES = { index: "src/library/index.ts", jit: "src/jit/index.ts" };

/**
 * The bundler makes a chunk for each set of entry points that shares code, so these extra entries give the operands,
 * the builder and `assemble` a chunk each. A user's bundler then leaves out the chunks that the program does not use.
 */
const PARTS = ["registers", "memory", "operand", "struct", "assembler"]
  .map((name) => `src/builder/${name}.ts`)
  .concat("src/library/assemble.ts");

/** Only `--explain` and the docs show the messages' explanations, so the library has the catalogue without them. */
const withoutExplanations: Plugin = {
  name: "without-explanations",
  setup: (builder) =>
    builder.onLoad({ filter: /diagnostics.catalogue.index\.ts$/ }, () => {
      const entries = JSON.stringify(catalogue, (key, value) => (key === "explanation" ? undefined : value));
      return { contents: `export const catalogue = ${entries};` };
    }),
};

function commonOptions(): BuildOptions {
  return {
    bundle: true,
    platform: "neutral",
    target: "es2022",
    external: ["node:*", "koffi"],
    // Chevrotain's own bundle is one module; its main entry is some 700, which take long to read.
    alias: { chevrotain: "./node_modules/chevrotain/lib/chevrotain.mjs" },
    define: builtConstants(),
    plugins: [withoutExplanations],
    banner: { js: "// Licences of the bundled packages: dist/NOTICES.txt" },
    legalComments: "none",
    logLevel: "silent",
  };
}

/** Writes the ES modules, for bundlers and browsers. Returns the names that each entry point exports. */
async function bundleModules(): Promise<Map<string, string[]>> {
  const { outputFiles, metafile } = await build({
    ...commonOptions(),
    entryPoints: [...Object.entries(ENTRIES), ...PARTS.entries()].map(([out, path]) => ({ in: path, out: `${out}` })),
    outdir: OUT,
    chunkNames: "chunk-[hash]",
    splitting: true,
    format: "esm",
    metafile: true,
    write: false,
  });
  for (const { path, text } of outputFiles) {
    // The parts' own files only export their chunks again. An import of no names would keep a chunk that is not used.
    if (!/[\\/]\d+\.js$/.test(path)) writeFileSync(path, text.replace(/^import "\.\/chunk-\w+\.js";\n/gm, ""));
  }
  return new Map(Object.keys(ENTRIES).map((name) => [name, metafile.outputs[`${OUT}/${name}.js`].exports]));
}

/**
 * Node.js loads both entry points from one CommonJS file, through `require` and through `import` alike. So a program
 * has one copy of each class, however its modules reach them.
 */
async function bundleForNode(exports: ReadonlyMap<string, string[]>): Promise<void> {
  const options = commonOptions();
  await build({
    ...options,
    entryPoints: ["src/jit/node-bundle.ts"],
    outfile: join(OUT, "node.cjs"),
    format: "cjs",
    define: { ...options.define, "import.meta.url": "__filename" },
    banner: { js: `${options.banner?.js}\n"use strict";` },
  });
  for (const [name, names] of exports) {
    // The copy has plain properties, where the bundle has getters.
    writeFileSync(
      join(OUT, `${name}.cjs`),
      `const { ${name} } = require("./node.cjs");\nmodule.exports = { ...${name} };\n`,
    );
    writeFileSync(
      join(OUT, `${name}.mjs`),
      `import ${name} from "./${name}.cjs";\nexport const { ${names.join(", ")} } = ${name};\n`,
    );
  }
}

export async function bundleLibrary(): Promise<void> {
  mkdirSync(OUT, { recursive: true });
  await bundleForNode(await bundleModules());
}

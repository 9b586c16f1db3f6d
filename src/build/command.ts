import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { buildLaunchers } from "../install/launchers.js";
import { mnemonicIndex } from "../x86/mnemonics.js";
import { writeNotices } from "./notices.js";

/** The commands load Chevrotain from a bundle of its own, and only when a line needs it. */
const lazyChevrotain: Plugin = {
  name: "lazy-chevrotain",
  setup: (builder) =>
    builder.onResolve({ filter: /\/chevrotain\.js$/ }, () => ({ path: resolve("src/startup/lazy-chevrotain.ts") })),
};

/**
 * Wraps a bundle in the form that `CachedModules` loads. The digest shows whether a code cache was made for this text.
 */
function asCachedModule(text: string): string {
  const digest = createHash("sha256").update(text).digest("hex");
  // The bundler has already escaped the non-ASCII characters in strings, but not in comments and regular expressions.
  const ascii = text.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `// ${digest} Licences of the bundled packages: NOTICES.txt\n(function (module, require) {\n${ascii}})\n`;
}

/** Writes a bundle in `dist`, and returns the paths of the files that went into it. */
async function bundle(name: string, entry: string, options: BuildOptions = {}): Promise<string[]> {
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: [entry],
    bundle: true,
    platform: "node",
    target: "node20",
    format: "cjs",
    legalComments: "none",
    logLevel: "silent",
    metafile: true,
    write: false,
  });
  const { text } = outputFiles[0];
  // The file is replaced atomically, because tests may be running the command while another test rebuilds it.
  const temporary = `dist/${name}.${process.pid}.tmp`;
  writeFileSync(temporary, name.endsWith(".cjs") ? text : asCachedModule(text));
  renameSync(temporary, `dist/${name}`);
  return Object.keys(metafile.inputs);
}

/** Returns the constants that are computed at build time to save start-up time. Each is declared where it is used. */
export function builtConstants(): Record<string, string> {
  return {
    JAS_BUNDLED: "true",
    JAS_VERSION: JSON.stringify(JSON.parse(readFileSync("package.json", "utf8")).version),
    BUILT_MNEMONIC_INDEX: JSON.stringify(JSON.stringify(mnemonicIndex())),
  };
}

/**
 * Bundles the commands into `dist`, and builds their launchers. Paths are from the project's root. Without its white
 * space the bundle loads sooner; names are always kept, for profiles and traces.
 */
export async function buildCommand(readable = false): Promise<void> {
  const compact = { minifySyntax: true, minifyWhitespace: !readable };
  mkdirSync("dist", { recursive: true });
  const inputs = await Promise.all([
    bundle("launch.cjs", "src/startup/launch.ts"),
    bundle("helper.cjs", "src/startup/helper.ts"),
    bundle("install.cjs", "src/install/install.ts"),
    bundle("lsp.cjs", "src/lsp/main.ts", { define: builtConstants(), ...compact }),
    bundle("lsp-worker.cjs", "src/lsp/worker.ts", { define: builtConstants(), ...compact }),
    bundle("parser-library.js", "grammar/chevrotain-parts.ts", compact),
    bundle("command.js", "src/startup/bundle.ts", {
      define: builtConstants(),
      ...compact,
      external: ["./parser-library.js"],
      plugins: [lazyChevrotain],
    }),
  ]);
  writeNotices(inputs.flat());
  buildLaunchers(resolve());
}

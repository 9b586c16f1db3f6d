import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { mnemonicIndex } from "../x86/mnemonics.js";
import { writeNotices } from "./notices.js";

/** Puts a module of `src/cli` in the place of each import that matches. */
function swap(filter: RegExp, module: string): Plugin {
  return {
    name: module,
    setup: (builder) =>
      builder.onResolve({ filter }, () =>
        builder.resolve(`./${module}`, { kind: "import-statement", resolveDir: "src/cli" }),
      ),
  };
}

/** Commander imports `child_process` for subcommands, which jas has none of, and loading it takes milliseconds. */
const SHORTCUTS: Readonly<Record<string, string>> = {
  "node:child_process": "",
  "node:process": "module.exports = process",
};

const shortcuts: Plugin = {
  name: "shortcuts",
  setup: (builder) => {
    builder.onResolve({ filter: /^node:/ }, ({ path }) =>
      path in SHORTCUTS ? { path, namespace: "shortcut" } : undefined,
    );
    builder.onLoad({ filter: /./, namespace: "shortcut" }, ({ path }) => ({ contents: SHORTCUTS[path] }));
  },
};

/** The form that `CachedModules` loads. The digest tells a code cache made for this text from a stale one. */
function asCachedModule(text: string): string {
  const digest = createHash("sha256").update(text).digest("hex");
  // The bundler has escaped strings already; this is for comments and patterns.
  const ascii = text.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  return `// ${digest} Licences of the bundled packages: NOTICES.txt\n(function (module, require) {\n${ascii}})\n`;
}

/** Writes a file in `dist`, and gives the files that went into it. */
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
  // Tests may be running the command while another test rebuilds it.
  const temporary = `dist/${name}.${process.pid}.tmp`;
  writeFileSync(temporary, name.endsWith(".cjs") ? text : asCachedModule(text));
  renameSync(temporary, `dist/${name}`);
  return Object.keys(metafile.inputs);
}

/** What is worked out now, so that no run need do it. Each name is declared where it is used. */
export function builtConstants(): Record<string, string> {
  return {
    JAS_BUNDLED: "true",
    JAS_VERSION: JSON.stringify(JSON.parse(readFileSync("package.json", "utf8")).version),
    BUILT_MNEMONIC_INDEX: JSON.stringify(JSON.stringify(mnemonicIndex())),
  };
}

/**
 * Bundles the three commands into `dist`. Paths are from the project's root. Without its white space the bundle
 * loads sooner; names are always kept, for profiles and traces.
 */
export async function buildCommand(readable = false): Promise<void> {
  const compact = { minifySyntax: true, minifyWhitespace: !readable };
  mkdirSync("dist", { recursive: true });
  const inputs = await Promise.all([
    bundle("launch.cjs", "src/cli/launch.ts"),
    bundle("parser-library.js", "chevrotain", compact),
    bundle("command.js", "src/cli/main.ts", {
      define: builtConstants(),
      ...compact,
      external: ["./parser-library.js"],
      plugins: [swap(/\/chevrotain\.js$/, "lazy-chevrotain.ts"), shortcuts],
    }),
  ]);
  writeNotices(inputs.flat());
}

import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { builtConstants } from "../../src/build/command.js";
import { writeNotices } from "../../src/build/notices.js";

/** Fills a folder with the static page, in place of what it held. It must run in the project's root. */
export async function buildPlayground(folder: string): Promise<void> {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const { metafile } = await build({
    entryPoints: {
      index: "playground/page/index.html",
      icon: "playground/page/icon.svg",
      style: "playground/page/style.css",
      page: "playground/page/main.ts",
      worker: "playground/worker/main.ts",
    },
    loader: { ".html": "copy", ".svg": "copy" },
    outdir: folder,
    bundle: true,
    target: "es2022",
    define: builtConstants(),
    minifySyntax: true,
    minifyWhitespace: true,
    legalComments: "none",
    metafile: true,
  });
  writeNotices(Object.keys(metafile.inputs), join(folder, "NOTICES.txt"));
}

import { readdirSync, readFileSync, writeFileSync } from "node:fs";

const PACKAGE_FOLDER = /^.*node_modules\/(?:@[^/]+\/)?[^/]+/;

function noticeOf(folder: string): string {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  if (files.length === 0) throw new Error(`${name} is bundled, and has no licence file`);
  return [`==== ${name} ${version} ====`, ...files.map((file) => readFileSync(`${folder}/${file}`, "utf8"))].join(
    "\n\n",
  );
}

/** Gathers the licence of every package that one of these bundled files belongs to. */
export function writeNotices(inputs: readonly string[], path = "dist/NOTICES.txt"): void {
  const folders = new Set(inputs.flatMap((input) => PACKAGE_FOLDER.exec(input) ?? []));
  writeFileSync(path, [...folders].sort().map(noticeOf).join("\n\n"));
}

import type { Diagnostic } from "./results.js";

/** The messages name the commands' flags. Each of these finds one, and gives what `assemble` has in its place. */
const REWORDINGS: readonly (readonly [RegExp, string])[] = [
  [
    /^it was looked for in the working folder.*/,
    "files come only from the option `include`, which gave none for this path",
  ],
  [/^(`-I FOLDER` adds a folder to the search|name its folder with `-I`)/, "files come only from the option `include`"],
  [/`--limit-([a-z]+)`/g, "`limits.$1`"],
  [/`--limit-([a-z-]+)`/g, '`limits["$1"]`'],
  [/`-f (\w+)`/g, '`format: "$1"`'],
  [/`--syntax (\w+)`/g, '`syntax: "$1"`'],
  [/`-f`/g, "the option `format`"],
  [/`-D`/g, "the option `defines`"],
  [/`--cpu`/g, "the option `cpu`"],
  [/`--strict`/g, "`strict: true`"],
  [/`--unwind`/g, "`unwind: true`"],
  [/`-Wno-([\w=-]+)`/g, '`warnings: ["-$1"]`'],
  [/`-W([\w=-]+)`/g, '`warnings: ["+$1"]`'],
];

export const reword = (help: string): string =>
  REWORDINGS.reduce((text, [flag, option]) => text.replace(flag, option), help);

/** `host` is the long description that the word `host` was replaced by. */
export function inLibraryTerms(diagnostic: Diagnostic, host: string | undefined): Diagnostic {
  const { help } = diagnostic;
  // A message may quote the source, so only the one flag that messages name is reworded there.
  const message = diagnostic.message.replace("`--unwind`", "`unwind: true`");
  const shorten = (text: string): string => (host === undefined ? text : text.replaceAll(host, "host"));
  return { ...diagnostic, message: shorten(message), help: help && shorten(reword(help)) };
}

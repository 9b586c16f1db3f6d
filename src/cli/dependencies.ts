import { HOST_PATHS } from "../primitives/paths.js";
import { type DependencyOptions, refusal } from "./invocation.js";

/** Make treats some characters specially only on one side of a rule's colon. */
const SPECIAL = { target: /(\\*)([ \t#:*?[%]|$)/g, prerequisite: /(\\*)([ \t#:*?[|]|$)/g };

/** Make reads these as directives. After a leading `./`, which it drops, it reads them as names of files. */
const KEYWORD =
  /^(?:(?:un)?(?:define|export)|[-s]?include|-?load|ifn?(?:def|eq)|else|endif|endef|override|private|vpath)$/;

function quoteForMake(path: string, side: keyof typeof SPECIAL, isFirst: boolean): string {
  // Make reads `a(b)` as a member of an archive, and has no way to quote that or a line break.
  if (/\n|.\(.+\)$/.test(path)) {
    throw refusal("cannot-write", `a make rule cannot name \`${path}\``, "rename the file, or write no dependencies");
  }
  // On Windows, make and Ninja know the colon of a drive, and older ones would misread it if it were quoted.
  if (HOST_PATHS.isWindows && /^[A-Za-z]:[\\/]/.test(path))
    return path.slice(0, 2) + quoteForMake(path.slice(2), side, isFirst);
  if (KEYWORD.test(path)) return `./${path}`;
  // Backslashes are themselves only where no special character follows them.
  const quoted = path
    .replace(SPECIAL[side], (_, slashes, special) => slashes + slashes + (special && `\\${special}`))
    // Make looks for the semicolon twice, and takes off one level of backslashes each time.
    .replace(/(\\*);/g, "$1$1$1$1\\\\\\;")
    .replaceAll("$", "$$$$")
    // Make turns a tab among the targets into a space, unless a function gives it.
    .replaceAll("\t", side === "target" ? "$(subst x,,x\tx)" : "\t");
  // Up to the first prerequisite, an equals sign makes the line an assignment, unless a function gives it.
  return side === "target" || isFirst ? quoted.replaceAll("=", "$(strip =)") : quoted;
}

function quoteForWatcom(path: string): string {
  const escaped = path.replace(/[$#]/g, "$$$&");
  return /\s/.test(path) ? `"${escaped}"` : escaped;
}

/** A make rule by which the output depends on these files. */
export function makeRule(output: string, files: readonly string[], options: DependencyOptions): string {
  const quote = options.watcom ? quoteForWatcom : quoteForMake;
  const asTarget = (path: string): string => quote(path, "target", true);
  const targets = options.targets.map(({ name, quoted }) => (quoted ? asTarget(name) : name));
  const names = files.map((path, index) => quote(path, "prerequisite", index === 0));
  // Make undoes doubled backslashes only before a blank, so an empty list of order-only prerequisites follows them.
  const end = !options.watcom && files.at(-1)?.endsWith("\\") ? " |\n" : "\n";
  const rule = `${targets.join(" ") || asTarget(output)} : ${names.join(options.watcom ? " &\n  " : " \\\n  ")}${end}`;
  return [rule, ...(options.phony ? files.map((path) => `${asTarget(path)} :\n`) : [])].join("\n");
}

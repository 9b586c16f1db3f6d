import { HOST_PATHS } from "../primitives/paths.js";
import { type DependencyOptions, refusal } from "./invocation.js";

/** Make treats some characters specially only on one side of a rule's colon. */
const SPECIAL = { target: /(\\*)([ \t#:*?[%]|$)/g, prerequisite: /(\\*)([ \t#:*?[|]|$)/g };

function quoteForMake(path: string, side: keyof typeof SPECIAL, isFirst: boolean): string {
  // Make reads `a(b)` as a member of an archive, and has no way to quote that or a line break.
  if (/\n|.\(.+\)$/.test(path)) {
    throw refusal("cannot-write", `a make rule cannot name \`${path}\``, "rename the file, or write no dependencies");
  }
  // On Windows, make and Ninja know the colon of a drive, and older ones would misread it if it were quoted.
  if (HOST_PATHS.isWindows && /^[A-Za-z]:[\\/]/.test(path))
    return path.slice(0, 2) + quoteForMake(path.slice(2), side, isFirst);
  // Backslashes are themselves only where no special character follows them.
  const quoted = path
    .replace(SPECIAL[side], (_, slashes, special) => slashes + slashes + (special && `\\${special}`))
    // Make looks for the semicolon twice, and takes off one level of backslashes each time.
    .replace(/(\\*);/g, "$1$1$1$1\\\\\\;")
    .replaceAll("$", "$$$$");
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
  const rule = `${targets.join(" ") || asTarget(output)} : ${names.join(options.watcom ? " &\n  " : " \\\n  ")}\n`;
  return [rule, ...(options.phony ? files.map((path) => `${asTarget(path)} :\n`) : [])].join("\n");
}

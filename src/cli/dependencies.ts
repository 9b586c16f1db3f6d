import type { DependencyOptions } from "./invocation.js";

function quoteForMake(path: string): string {
  // Backslashes are themselves only where no special character follows them.
  return path
    .replace(/(\\*)([ \t#:]|$)/g, (_, slashes, special) => slashes + slashes + (special && `\\${special}`))
    .replaceAll("$", "$$$$");
}

function quoteForWatcom(path: string): string {
  const escaped = path.replace(/[$#]/g, "$$$&");
  return /\s/.test(path) ? `"${escaped}"` : escaped;
}

/** A make rule by which the output depends on these files. */
export function makeRule(output: string, files: readonly string[], options: DependencyOptions): string {
  const quote = options.watcom ? quoteForWatcom : quoteForMake;
  const targets = options.targets.map(({ name, quoted }) => (quoted ? quote(name) : name));
  const names = files.map(quote);
  const rule = `${targets.join(" ") || quote(output)} : ${names.join(options.watcom ? " &\n  " : " \\\n  ")}\n`;
  return [rule, ...(options.phony ? names.map((name) => `${name} :\n`) : [])].join("\n");
}

import type { Entry } from "./catalogue/entry.js";
import { type Code, catalogue } from "./catalogue/index.js";

const LEVELS: Readonly<Record<Entry["level"], (code: Code) => string>> = {
  fatal: () => "An error that ends the run.",
  error: () => "An error.",
  doubtful: (code) => `An error in \`jas\` and a warning in \`jas-nasm\`; \`-Wno-error=${code}\` makes it a warning.`,
  warning: (code) => `A warning; \`-Wno-${code}\` turns it off.`,
  off: (code) => `A warning that is off unless \`-W${code}\` asks for it.`,
  note: () => "A note.",
};

/** How grave a message is and what changes that, for `--explain` and the docs. */
export function describeLevel(code: Code): string {
  const { level, nasmClass } = catalogue[code];
  return LEVELS[level](code) + (nasmClass === undefined ? "" : ` NASM's class for it is \`${nasmClass}\`.`);
}

import type { Entry } from "./catalogue/entry.js";
import { type Code, catalogue } from "./catalogue/index.js";

const LEVELS: Readonly<Record<Entry["level"], (code: Code) => string>> = {
  fatal: () => "An error that ends the run.",
  error: () => "An error.",
  doubtful: (code) => `An error in \`jas\` and a warning in \`jas-nasm\`; \`-Wno-error=${code}\` makes it a warning.`,
  warning: (code) => `A warning; \`-Wno-${code}\` turns it off.`,
  advice: (code) =>
    catalogue[code].reportsGuess
      ? `A warning in every command; \`-Wno-${code}\` turns it off. A bare \`-Werror\` leaves it a warning.`
      : `A warning that \`jas-nasm\` and \`jas-as\` give only with \`-W${code}\`. A bare \`-Werror\` leaves it a warning.`,
  off: (code) => `A warning that is off unless \`-W${code}\` asks for it.`,
  note: () => "A note.",
};

/** A message's severity and the flags that change it, for `--explain` and the docs. */
export function describeLevel(code: Code): string {
  const { level, group, nasmClass } = catalogue[code];
  const inGroup = group === undefined ? "" : ` It is in the group \`${group}\`.`;
  return LEVELS[level](code) + inGroup + (nasmClass === undefined ? "" : ` NASM's class for it is \`${nasmClass}\`.`);
}

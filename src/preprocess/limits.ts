import { Problem } from "../diagnostics/problem.js";
import { defaultLimits, type Limits } from "../settings/settings.js";

/** The value of a limit that is set to `unlimited` or `maximum`. */
export const UNLIMITED = Number.MAX_SAFE_INTEGER;

/** These limits of NASM's have no effect in jas, but a source may still set and read them. */
const IGNORED_LIMITS = { "stalled-passes": 1000, mmacros: 100_000, params: 16_383 };

export type AllLimits = Limits & typeof IGNORED_LIMITS;
export type LimitName = keyof AllLimits;

export const withIgnoredLimits = (limits: Limits = defaultLimits()): AllLimits => ({ ...IGNORED_LIMITS, ...limits });

export const isLimitName = (name: string): name is LimitName => Object.hasOwn(withIgnoredLimits(), name);

/** The value that a keyword of `%pragma limit` or `%limit()` stands for. */
export function namedLimitValue(keyword: string, name: LimitName, initial: Limits): number | undefined {
  if (keyword === "unlimited" || keyword === "maximum") return UNLIMITED;
  if (keyword === "default") return withIgnoredLimits()[name];
  return keyword === "reset" || keyword === "*" ? withIgnoredLimits(initial)[name] : undefined;
}

export function limitExceeded(name: keyof Limits, message: string): Problem {
  return new Problem("preprocessor-limit", message, {
    help: `if this is meant, raise the limit with \`--limit-${name}\``,
  });
}

/** Names, macros, contexts and includes each take memory, so they have limits of their own below the one on lines. */
const COUNTED = { names: "names", macros: "macro definitions", contexts: "open contexts", includes: "files to read" };

export function checkCount(limits: Limits, name: keyof typeof COUNTED, count: number): void {
  if (count > limits[name]) throw limitExceeded(name, `the source has more than ${limits[name]} ${COUNTED[name]}`);
}

export function lineTooLong(limits: Limits): Problem {
  return limitExceeded("macro-tokens", `macros make this line longer than the limit of ${limits["macro-tokens"]}`);
}

export function nestedTooDeeply(limits: Limits, name: string): Problem {
  return limitExceeded("macro-levels", `\`${name}\` is nested in more than ${limits["macro-levels"]} macros`);
}

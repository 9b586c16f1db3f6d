import { defaultLimits, type Limits } from "../settings/settings.js";
import { count, type Flag, ignored } from "./flags.js";
import type { Invocation } from "./invocation.js";

function limit(name: keyof Limits, description: string): Flag {
  const usual = defaultLimits()[name];
  const apply = ({ settings }: Invocation, value: string): void => {
    if (/^(?:unlimited|max(?:imum)?)$/i.test(value)) settings.limits[name] = Number.MAX_SAFE_INTEGER;
    else settings.limits[name] = /^(?:default|reset|\*)$/i.test(value) ? usual : count(`--limit-${name}`, value);
  };
  return [`--limit-${name} <n>`, `${description} (${usual})`, apply];
}

/** The options that all three commands share. */
export const LIMIT_FLAGS: readonly Flag[] = [
  limit("include-levels", "nesting of included files"),
  limit("macro-levels", "nesting of macros"),
  limit("macro-tokens", "tokens that macros may make for one line"),
  limit("rep", "the count of one repeat"),
  limit("lines", "lines that macros and repeats may make in all"),
  limit("names", "distinct names, once macros make them"),
  limit("macros", "definitions of multi-line macros"),
  limit("contexts", "contexts that are open at once"),
  limit("includes", "files read, where each inclusion counts"),
  limit("eval", "nesting in one expression"),
  limit("output", "bytes of output"),
  limit("items", "symbols, and pieces of output that wait for layout"),
  limit("passes", "readings of a source that depends on its own layout"),
  limit("messages", "errors, and warnings"),
  ["--limit-stalled-passes <n>", "", ignored],
  ["--limit-mmacros <n>", "", ignored],
  ["--limit-params <n>", "", ignored],
];

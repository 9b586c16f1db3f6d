import * as library from "./chevrotain-parts.js";

/**
 * The only way in which the grammars reach Chevrotain. Call it when a parser is first needed, never as a module
 * loads: the command's bundle swaps this file for `src/startup/lazy-chevrotain.ts`, so that a source which the fast
 * paths read whole does not pay for loading the library.
 */
export function loadChevrotain(): typeof library {
  return library;
}

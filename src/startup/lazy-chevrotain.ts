type Library = typeof import("../../grammar/chevrotain-parts.js");

let library: Library | undefined;

/** Takes the place of `grammar/chevrotain.ts` in the command, where Chevrotain is a bundle of its own. */
export function loadChevrotain(): Library {
  library ??= require("./parser-library.js") as Library;
  return library;
}

export const isChevrotainLoaded = (): boolean => library !== undefined;

/** Takes the place of `grammar/chevrotain.ts` in the command, where Chevrotain is a bundle of its own. */
export function loadChevrotain(): typeof import("chevrotain") {
  return require("./parser-library.js");
}

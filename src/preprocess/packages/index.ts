import { altreg } from "./altreg.js";
import type { Installer } from "./installer.js";
import { masm } from "./masm.js";
import { fp, ifunc } from "./numbers.js";
import { vtern } from "./vtern.js";

/** `%use smartalign` only defines the macros that give the initial mode. The assembler itself handles `alignmode`. */
function smartalign(installer: Installer): void {
  installer.standardMacro("ALIGNMODE", installer.tokens`generic,8`);
  installer.word("__?ALIGN_JMP_THRESHOLD?__", "8", { ignoreCase: false });
}

/** The function that installs each package of `%use`. */
export const PACKAGES: ReadonlyMap<string, (installer: Installer) => void> = new Map(
  Object.entries({ altreg, fp, ifunc, masm, smartalign, vtern }),
);

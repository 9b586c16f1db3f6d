import { altreg } from "./altreg.js";
import type { Installer } from "./installer.js";
import { masm } from "./masm.js";
import { fp, ifunc } from "./numbers.js";
import { vtern } from "./vtern.js";

/** The assembler does the padding and knows `alignmode`. The package only tells the source which mode it starts in. */
function smartalign(installer: Installer): void {
  installer.standardMacro("ALIGNMODE", installer.tokens`generic,8`);
  installer.word("__?ALIGN_JMP_THRESHOLD?__", "8", { ignoreCase: false });
}

/** What each `%use` does. */
export const PACKAGES: ReadonlyMap<string, (installer: Installer) => void> = new Map(
  Object.entries({ altreg, fp, ifunc, masm, smartalign, vtern }),
);

import type { Modifier } from "../output/object.js";
import type { Step } from "./fragment.js";
import type { Sym } from "./symbol.js";

/** Where assemblers choose differently among results that are all right. Each dialect follows its own. */
export interface Conventions {
  readonly style: "nasm" | "gnu";

  /**
   * Whether a relative reference to a symbol of the same section is still left to the linker.
   * `relaxed` marks a jump whose size layout chooses.
   */
  leavesToLinker(symbol: Sym, modifier: Modifier | undefined, relaxed: boolean): boolean;

  /**
   * Sizes the fragments as the dialect's own assembler would, and says whether it reached a stable layout.
   * It may give up, and the smallest layout is then used.
   */
  layOut(steps: readonly Step[]): boolean;
}

import type { Modifier } from "../object/model.js";
import { sweepUntilStable } from "../resolve/sweeps.js";
import type { Conventions } from "../unit/conventions.js";
import type { Sym } from "../unit/symbol.js";

export const NASM_CONVENTIONS: Conventions = {
  style: "nasm",
  /** Even a weak symbol is reached directly, unless `wrt` asks otherwise. */
  leavesToLinker: (_: Sym, modifier: Modifier | undefined): boolean => modifier !== undefined,
  layOut: sweepUntilStable,
};

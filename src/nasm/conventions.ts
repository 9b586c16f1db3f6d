import type { Modifier } from "../object/model.js";
import { sweepUntilStable } from "../resolve/sweeps.js";
import type { Conventions } from "../unit/conventions.js";
import type { Sym } from "../unit/symbol.js";
import { NASM_ENCODING } from "../x86/conventions.js";
import { NASM_WORDING } from "./wording.js";

export const NASM_CONVENTIONS: Conventions = {
  encoding: NASM_ENCODING,
  object: {
    relocatesGlobalsBySection: true,
    takesBranchNumberAsDistance: true,
    hasNegatedThreadOffsets: false,
    completesLineTable: false,
    wording: NASM_WORDING,
  },
  startsAllJumpsShort: false,
  declarationsRedirectJumps: false,
  numbersAreNeverRelative: true,
  warnsOfReservedZeros: true,
  /** NASM resolves a reference within a section itself, even to a weak symbol, unless `wrt` asks otherwise. */
  leavesToLinker: (_: Sym, modifier: Modifier | undefined): boolean => modifier !== undefined,
  layOut: sweepUntilStable,
};

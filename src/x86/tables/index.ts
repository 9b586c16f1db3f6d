import { apx } from "./apx/index.js";
import { general } from "./general/index.js";
import type { Extension } from "./row.js";
import { system } from "./system/index.js";
import { vector } from "./vector/index.js";

/** Every table file, in the order in which a mnemonic's rows are tried: shorter encodings come first. */
export const extensions: readonly Extension[] = [...general, ...system, ...vector, ...apx];

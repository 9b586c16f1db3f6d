import type { Explained } from "./flags.js";

/** The environment variables that all three commands read. */
export const SHARED_VARIABLES: readonly Explained[] = [
  ["JAS_RESIDENT", "if this is 0, no resident helper is started or used"],
  ["NO_COLOR", "if this is set, messages have no colour"],
  ["JAS_TRACE", "if this is set, an internal error prints the stack"],
];

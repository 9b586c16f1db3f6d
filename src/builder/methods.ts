/**
 * A method for each mnemonic. The build replaces this file's declarations with ones that it makes from the
 * instruction tables (src/build/method-types.ts), so no source here can call such a method.
 */
// biome-ignore lint/suspicious/noEmptyInterface: see above
export interface Instructions {}

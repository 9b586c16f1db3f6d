// Both of the package's entry points, as the one file that Node.js loads.
export * as index from "../library/index.js";
export * as jit from "./index.js";

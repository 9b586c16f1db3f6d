import type { Catalogue } from "./entry.js";

export const output = {} as const satisfies Catalogue;

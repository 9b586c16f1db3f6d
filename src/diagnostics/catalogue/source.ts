import type { Catalogue } from "./entry.js";

export const source = {} as const satisfies Catalogue;

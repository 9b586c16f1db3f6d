import type { Catalogue } from "./entry.js";

export const preprocess = {} as const satisfies Catalogue;

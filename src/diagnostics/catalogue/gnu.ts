import type { Catalogue } from "./entry.js";

export const gnu = {} as const satisfies Catalogue;

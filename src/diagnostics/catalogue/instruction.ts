import type { Catalogue } from "./entry.js";

export const instruction = {} as const satisfies Catalogue;

import type { Catalogue } from "./entry.js";

export const syntax = {} as const satisfies Catalogue;

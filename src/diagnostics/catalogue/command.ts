import type { Catalogue } from "./entry.js";

export const command = {} as const satisfies Catalogue;

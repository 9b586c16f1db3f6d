import type { Catalogue } from "./entry.js";

export const unit = {} as const satisfies Catalogue;

import type { Extension } from "../row.js";

export const system: readonly Extension[] = [];

import type { Extension } from "../row.js";

export const vector: readonly Extension[] = [];

import type { Extension } from "../row.js";

export const general: readonly Extension[] = [];

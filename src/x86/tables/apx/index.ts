import type { Extension } from "../row.js";

export const apx: readonly Extension[] = [];

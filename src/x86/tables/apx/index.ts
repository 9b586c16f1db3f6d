import type { Extension } from "../row.js";
import { conditionals } from "./conditional.js";
import { extended } from "./extended.js";
import { arithmetic } from "./promoted.js";
import { stack } from "./stack.js";

export const apx: readonly Extension[] = [arithmetic, conditionals, stack, extended];

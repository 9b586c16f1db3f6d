import { check } from "./check.js";
import { command } from "./command.js";
import type { Entry } from "./entry.js";
import { gnu } from "./gnu.js";
import { instruction } from "./instruction.js";
import { output } from "./output.js";
import { preprocess } from "./preprocess.js";
import { source } from "./source.js";
import { syntax } from "./syntax.js";
import { unit } from "./unit.js";
import { unwind } from "./unwind.js";

const entries = {
  ...command,
  ...source,
  ...preprocess,
  ...syntax,
  ...gnu,
  ...instruction,
  ...unit,
  ...unwind,
  ...output,
  ...check,
};

/** A message's stable name. */
export type Code = keyof typeof entries;

export const catalogue: Readonly<Record<Code, Entry>> = entries;

import type { Extension } from "../row.js";
import { arithmetic } from "./arithmetic.js";
import { bits, cmpccxadd, tbm } from "./bits.js";
import { control, counting } from "./control.js";
import { spellings } from "./spellings.js";
import { strings } from "./strings.js";
import { conditionalTransfer, specialTransfer, transfer } from "./transfer.js";

export const general: readonly Extension[] = [
  transfer,
  specialTransfer,
  conditionalTransfer,
  arithmetic,
  control,
  counting,
  strings,
  bits,
  tbm,
  cmpccxadd,
  spellings,
];

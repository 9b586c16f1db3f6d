import type { Format } from "../../object/format.js";
import { FLAT_DESCRIPTION } from "./description.js";
import { writeFlat } from "./write.js";

export const BIN: Format = { ...FLAT_DESCRIPTION, write: writeFlat };

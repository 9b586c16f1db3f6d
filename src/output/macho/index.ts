import type { Format } from "../../object/format.js";
import { MACHO64_DESCRIPTION } from "./description.js";
import { writeMachO } from "./write.js";

export const MACHO64: Format = { ...MACHO64_DESCRIPTION, write: writeMachO };

import type { Format, FormatDescription } from "../../object/format.js";
import { impliedModifier } from "./attributes.js";
import { COFF_DESCRIPTION, WIN32_DESCRIPTION, WIN64_DESCRIPTION } from "./description.js";
import { TARGETS, type Target } from "./targets.js";
import { writeCoff } from "./write.js";

function withWriter(description: FormatDescription, target: Target): Format {
  return {
    ...description,
    write: (object, context) => writeCoff(object, target, context),
    impliedModifier: (section) => impliedModifier(section, target),
  };
}

export const WIN64: Format = withWriter(WIN64_DESCRIPTION, TARGETS.win64);
export const WIN32: Format = withWriter(WIN32_DESCRIPTION, TARGETS.win32);
export const COFF: Format = withWriter(COFF_DESCRIPTION, TARGETS.coff);

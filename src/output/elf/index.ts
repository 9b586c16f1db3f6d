import type { Format, FormatDescription } from "../../object/format.js";
import { ELF32_DESCRIPTION, ELF64_DESCRIPTION, ELFX32_DESCRIPTION } from "./description.js";
import { TARGETS, type Target } from "./targets.js";
import { writeElf } from "./write.js";

function withWriter(description: FormatDescription, target: Target): Format {
  return { ...description, write: (object, context) => writeElf(object, target, context) };
}

export const ELF64: Format = withWriter(ELF64_DESCRIPTION, TARGETS.elf64);
export const ELF32: Format = withWriter(ELF32_DESCRIPTION, TARGETS.elf32);
export const ELFX32: Format = withWriter(ELFX32_DESCRIPTION, TARGETS.elfx32);

import type { Format } from "../object/format.js";
import type { FormatName } from "../settings/format-name.js";
import { COFF, WIN32, WIN64 } from "./coff/index.js";
import { ELF32, ELF64, ELFX32 } from "./elf/index.js";
import { BIN, INTEL_HEX, S_RECORDS } from "./flat/index.js";
import { MACHO64 } from "./macho/index.js";

/** The record of formats. Code that needs only one of them imports it from its folder, to keep bundles small. */
export const FORMATS: Readonly<Record<FormatName, Format>> = {
  elf64: ELF64,
  elf32: ELF32,
  elfx32: ELFX32,
  win64: WIN64,
  win32: WIN32,
  coff: COFF,
  macho64: MACHO64,
  bin: BIN,
  ith: INTEL_HEX,
  srec: S_RECORDS,
};

/** The format that has this name or alias. */
export function findFormat(name: string): Format | undefined {
  return Object.values(FORMATS).find((format) => format.name === name || format.aliases.includes(name));
}

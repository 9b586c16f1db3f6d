import type { Format } from "../object/format.js";
import type { FormatName } from "../settings/format-name.js";
import { COFF, WIN32, WIN64 } from "./coff/index.js";
import { ELF32, ELF64, ELFX32 } from "./elf/index.js";
import { BIN } from "./flat/index.js";

/** The record of formats. Code that needs only one of them imports it from its folder, to keep bundles small. */
export const FORMATS: Readonly<Record<FormatName, Format>> = {
  elf64: ELF64,
  elf32: ELF32,
  elfx32: ELFX32,
  win64: WIN64,
  win32: WIN32,
  coff: COFF,
  bin: BIN,
};

/** The format that has this name or alias. */
export function findFormat(name: string): Format | undefined {
  return Object.values(FORMATS).find((format) => format.name === name || format.aliases.includes(name));
}

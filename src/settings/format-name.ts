/** The output formats. */
// biome-ignore format: one family to a line
export type FormatName =
  | "elf64" | "elf32" | "elfx32"
  | "win64" | "win32" | "coff"
  | "macho64"
  | "bin" | "ith" | "srec";

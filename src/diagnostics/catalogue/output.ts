import type { Catalogue } from "./entry.js";

export const output = {
  "absolute-in-macho": {
    level: "error",
    explanation:
      "A 64-bit macOS program is loaded above 4 GiB, so Mach-O has no relocation for an address in 32 bits or " +
      "fewer. Use RIP-relative addresses (`default rel`). To index a table, load its address with `lea` first.",
  },
  "absolute-in-pie": {
    level: "error",
    explanation:
      "With `--pie`, an address is stored where the loader cannot patch it: in code, in read-only data, or in a " +
      "field narrower than a pointer. Use RIP-relative addresses (`default rel`), or store the distance between " +
      "two labels in place of an address.",
  },
  "addend-overflow": {
    level: "doubtful",
    nasmClass: "number-overflow",
    explanation:
      "The constant that the linker must add to a symbol is too large for the object format, which keeps " +
      "it in the field itself (elf32, COFF, Mach-O) or in 32 bits (elfx32). Use a wider field, or add the constant at run time.",
  },
  "alignment-too-large": {
    level: "doubtful",
    explanation:
      "A COFF section can ask the linker for an alignment of 8192 bytes at most. A larger `align` still pads to " +
      "that boundary within the section, but the section itself may not start on one.",
  },
  "ignored-wrt": {
    level: "doubtful",
    explanation:
      "`wrt ..imagebase` gives an offset from the start of the image, but a call, a jump or a RIP-relative address " +
      "holds a distance from the instruction. NASM drops the `wrt` there, and so does `jas-nasm`.",
  },
  "number-out-of-reach": {
    level: "doubtful",
    explanation:
      "In a flat binary, the target of a jump is a plain number that is too far away for the instruction's field. NASM " +
      "keeps the low bits of the distance, and so does `jas-nasm`. Jump to a label; for an offset in the section, write `$$ + offset`.",
  },
  "missing-comdat": {
    level: "error",
    explanation:
      "A section with `comdat=5:NAME` is linked only if the COMDAT section that has `NAME` is linked. This source " +
      "has no such section with a selection other than 5. Declare one, or correct the name.",
  },
  "bad-section-name": {
    level: "error",
    explanation:
      "A Mach-O section is named `SEGMENT,SECTION`, with up to 16 bytes for each part and no spaces. The only " +
      "other names are `.text`, `.rodata`, `.data` and `.bss`.",
  },
  "needs-linker": {
    level: "error",
    explanation:
      "A flat binary is finished when the assembler writes it, so it cannot use external or common symbols, the " +
      "GOT or the PLT. Define the symbol in this source, or make an ELF object and link it.",
  },
  "offset-from-table-entry": {
    level: "error",
    explanation:
      "`wrt ..got`, `..plt`, `..gottpoff` and `..tlsie`, and Mach-O's `..gotpcrel` and `..tlvp`, refer to a table " +
      "entry that the linker makes for a symbol. An offset would select some other entry. Load the address first, " +
      "then add the offset.",
  },
  "reserved-space-overlaps": {
    level: "warning",
    explanation:
      "In a flat binary, a `nobits` section with no address of its own goes after the section that was named " +
      "before it, and `.bss` goes after the last section in the file. Here another section already has those " +
      "addresses. Place this one with `vfollows=` or `vstart=`.",
  },
  "section-name-cut": {
    level: "warning",
    nasmClass: "other",
    explanation: "`-f coff` has no long section names. Use a name of at most 8 characters, or `-f win32` for Windows.",
  },
  "section-placement": {
    level: "error",
    explanation:
      "The attributes that place a flat binary's sections contradict each other or name a section that is not " +
      "there. Each section takes one of `start` and `follows`, and one of `vstart` and `vfollows`.",
  },
  "sections-overlap": {
    level: "error",
    explanation:
      "Two sections of a flat binary claim the same bytes of the file, usually because one has outgrown the room " +
      "before the next one's `start`. If the sections are stored apart and only run at the same address, use " +
      "`vstart`.",
  },
  "too-large-for-format": {
    level: "error",
    explanation:
      "The 32-bit ELF formats and COFF hold sizes below 4 GiB. 32-bit ELF has room for about 16 million symbols, " +
      "COFF for 65,279 sections, and Mach-O for 255. Addresses in `ith` and `srec` have 32 bits. Split the source, " +
      "or use `-f elf64` if you can.",
  },
  "unrelocated-branch": {
    level: "warning",
    explanation:
      "In 64-bit ELF, NASM writes no relocation for a call or jump to a plain number, so the number acts as a " +
      "distance from the operand's own place and not as an address. `jas-nasm` keeps those bytes. `jas` writes a " +
      "relocation, so that the branch reaches the address.",
  },
  "unsupported-relocation": {
    level: "error",
    explanation:
      "The object format has no relocation for this kind of reference in a field of this size, so no linker could " +
      "fill it in. The message lists the fields that the reference does fit.",
  },
  "unsupported-symbol": {
    level: "error",
    explanation:
      "The symbol has an attribute that cannot be written in this object format, and that would matter to the linker.",
  },
  "zero-extended-address": {
    level: "warning",
    nasmClass: "zext-reloc",
    explanation:
      "A 32-bit object can relocate 32 bits at most, so the upper half of a 64-bit address is not relocated. " +
      "Write `dd label, 0` to show that this is meant.",
  },
} as const satisfies Catalogue;

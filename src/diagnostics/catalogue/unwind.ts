import type { Catalogue } from "./entry.js";

export const unwind = {
  "no-unwind-table": {
    level: "warning",
    explanation:
      "`--unwind` writes a table only if it would be right at every instruction, and it cannot make one for this function. An exception or a backtrace will stop at the code that has no table. The usual causes are a jump whose targets jas cannot find, a stack that is not balanced, and a saved register that is kept outside the stack; on Windows also a realigned stack without a frame pointer, and a `jmp` into other code while a frame is on the stack. A table that the source has for a function is left as it is.",
  },
  "unwind-not-offered": {
    level: "error",
    explanation:
      "`--unwind` follows only 64-bit code, and needs a format that has unwind tables: `elf64`, `elfx32`, `macho64` or `win64`. In `elf32`, `.cfi_*` directives describe a function.",
  },
} as const satisfies Catalogue;

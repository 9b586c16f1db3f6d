import type { Catalogue } from "./entry.js";

export const unit = {
  "address-not-number": {
    level: "error",
    explanation:
      "A label's address is not known until the program is linked, so only a constant can be added to it, or another address subtracted from it. Counts, conditions and all other operators need numbers. The difference of two labels in one section is a number, and so is `label - $$`.",
  },
  "circular-definition": {
    level: "error",
    explanation: "An `equ` names itself, directly or through other symbols, so it has no value.",
  },
  "code-in-data": {
    level: "warning",
    explanation:
      "An instruction is in a section that is not executable, so running it faults. Only `.text` is executable by default, and a name such as `.text.hot` is not: declare it as `section .text.hot exec`.",
  },
  "contents-in-absolute": {
    level: "error",
    explanation:
      "`struc` and `absolute` only name offsets; they emit nothing. Declare fields with `resb`, `resd` and the like, and give an instance its values with `istruc`.",
  },
  "contents-in-bss": {
    level: "doubtful",
    nasmClass: "other",
    explanation:
      "A `nobits` section such as `.bss` takes no room in the file and starts as zeros, so the values or code written there are lost. Initialised data belongs in `.data`.",
  },
  "data-overflow": {
    level: "doubtful",
    nasmClass: "number-overflow",
    explanation:
      "A value is too large for its field, and only its low bits would be stored. Use a wider field, or mask the value, as in `x & 0xff`, if that is meant.",
  },
  "division-by-zero": { level: "error", explanation: "The right side of a division or a remainder is zero." },
  "expression-too-deep": {
    level: "error",
    explanation:
      "An expression nests more deeply than `--limit-eval` allows, or chains thousands of operations on addresses. Name its parts with `equ` or `%assign`.",
  },
  "item-limit": {
    level: "fatal",
    explanation:
      "Symbols, jumps and fields that hold addresses are kept in memory until layout, and there are more than `--limit-items` allows. A million lines of compiled code have some 300,000, so the usual cause is a runaway `times` or `%rep`. Plain bytes do not count.",
  },
  "jump-out-of-range": {
    level: "error",
    explanation:
      "The target is too far away for the instruction's field. A `short` jump, `loop` and `jrcxz` reach 128 bytes back and 127 ahead, counted from the instruction's end. A jump without `short` grows as needed.",
  },
  "local-entry-point": {
    level: "advice",
    group: "slip",
    explanation:
      "The linker starts a program at `_start`, and the C library calls `main`, but both see only global symbols. Without a global `_start`, the program starts at the first byte of its code. Declare the label with `global`.",
  },
  "narrow-address": {
    level: "advice",
    group: "slip",
    explanation:
      "A bare label is an address, which does not fit in a byte, nor in a word outside 16-bit code; the linker says `relocation truncated to fit`. Usually the line was meant to read the memory at the label, and lacks the brackets.",
  },
  "negative-count": {
    level: "error",
    explanation:
      "The count of `times`, `dup` or `resb` is negative. In `times 510-($-$$) db 0` this means that the code before it is already longer than 510 bytes; with `at` or `iend`, that the field before is too long or out of order.",
  },
  "no-relocation": {
    level: "error",
    explanation:
      "The value depends on addresses that only the linker knows, in a way that no relocation can express, such as the sum of two labels or the difference of labels in two other sections. Compute it at run time.",
  },
  "not-power-of-two": {
    level: "error",
    explanation: "An alignment, and the argument of `ilog2e`, must be 1, 2, 4, 8 and so on.",
  },
  "not-yet-defined": {
    level: "error",
    explanation:
      "Conditions, repeat counts, alignments and scales decide how the following lines are read, so their symbols must be defined above them. Move the definition up; to test whether a macro is defined, use `%ifdef`.",
  },
  "output-limit": {
    level: "error",
    explanation:
      "The sections' contents exceed `--limit-output`. Large empty areas belong in `.bss`, where `resb` takes no room.",
  },
  "redefined-symbol": {
    level: "error",
    explanation:
      "A symbol has two definitions with different values. Labels that start with a dot may be used again after each ordinary label, `%%name` is new in each call of a macro, and `%assign` gives a name that can change.",
  },
  "too-large": { level: "error", explanation: "A section cannot have more than 2^53 bytes, even of reserved space." },
  "unexportable-symbol": {
    level: "error",
    explanation:
      "An object file can export a number or a place in one of its sections. It cannot export another name for an extern, or a sum of addresses.",
  },
  "unstable-layout": {
    level: "error",
    explanation:
      "A line's size, or whether it is there at all, depends on a label that the line itself moves, so the addresses never settle. Break the circle, for instance by giving a jump a fixed size with `near`. `--limit-passes` bounds how often a source that tests its own layout is read.",
  },
  "value-cut": {
    level: "advice",
    group: "slip",
    nasmClass: "number-overflow",
    explanation:
      "The value loses bits, although NASM accepts it with no message. NASM lets a field of n bits take numbers down to -2^n, so `db -200` stores 56. It also keeps only 32 bits of the count of `times` before an instruction. Masks such as `~0x80` and checksums such as `-(a + b)` get no warning.",
  },
  "zeros-in-bss": {
    level: "warning",
    nasmClass: "other",
    explanation:
      "A `nobits` section such as `.bss` holds no bytes, so the zeros written here only reserve space. Write `resb`, `resd` or the like instead.",
  },
} as const satisfies Catalogue;

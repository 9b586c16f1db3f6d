import type { Catalogue } from "./entry.js";

export const syntax = {
  "att-syntax": {
    level: "error",
    explanation:
      "jas reads Intel syntax: the destination comes first, registers and numbers have no `%` or `$`, and addresses go in square brackets. gcc and clang print it with `-masm=intel`.",
  },
  "bad-address": {
    level: "error",
    explanation:
      "An address is a base register, plus an index register times 1, 2, 4 or 8, plus a constant; any part may be left out. Any expression that reduces to this form will do.",
  },
  "bad-argument": {
    level: "error",
    explanation:
      "A directive or an operator was given an argument that it does not take. The message says what it needs.",
  },
  "bad-decorator": {
    level: "error",
    explanation:
      "Braces hold a mask (`{k1}`) or `{z}` after the first operand, a broadcast (`{1to8}`) after an address, a rounding mode (`{rn-sae}`, `{sae}`), default flags (`{dfv=of,cf}`), or a prefix (`{vex}`, `{nf}`) beside the mnemonic.",
  },
  "bad-number": {
    level: "error",
    explanation:
      "A word that starts with a digit must be a number: `255`, `0xff`, `0ffh`, `0o377`, `0b1111_1111`, or a float such as `2.5e3`.",
  },
  "bad-wrt": {
    level: "error",
    explanation:
      "`wrt` chooses a kind of relocation, as in `call puts wrt ..plt`, and each output format has its own names for them. It cannot name a segment, since none of jas's formats has segments.",
  },
  "c-syntax": {
    level: "error",
    explanation:
      "The line uses C's syntax. In NASM's, comments start with `;`, preprocessor directives with `%`, and constants are defined with `equ`. `//` is signed division.",
  },
  "empty-data": {
    level: "warning",
    nasmClass: "db-empty",
    explanation: "A data directive such as `db` has no items, perhaps because a macro expanded to nothing.",
  },
  "float-denormal": {
    level: "off",
    nasmClass: "float-denorm",
    explanation: "The constant is so small that the format holds it with less than full precision.",
  },
  "float-overflow": {
    level: "doubtful",
    nasmClass: "float-overflow",
    explanation: "The constant is beyond the format's range. Use a wider one, or write `__?Infinity?__`.",
  },
  "float-underflow": {
    level: "off",
    nasmClass: "float-underflow",
    explanation: "The constant is too small for the format, so it is stored as zero.",
  },
  "gnu-directive": {
    level: "error",
    explanation:
      "The directive is GNU's, and this file is read as NASM's syntax. jas reads GNU's Intel syntax from a `.s` file that is written in it, from a file that opens with `.intel_syntax`, and with `--syntax gnu`.",
  },
  "ignored-prefix": {
    level: "doubtful",
    explanation:
      "A prefix or a segment register stands before data, where it is dropped: it emits no byte and defines no label. To use the word as a name, put `$` in front.",
  },
  "inexact-logarithm": {
    level: "warning",
    nasmClass: "other",
    explanation:
      "The argument of `ilog2w` is not a power of two, so the result is rounded down. `ilog2f` does the same with no warning.",
  },
  "literal-backslash": {
    level: "warning",
    explanation:
      "Single and double quotes keep every character as it is. Escapes such as `\\n` work only between backquotes.",
  },
  "lone-word": {
    level: "doubtful",
    nasmClass: "label-orphan",
    explanation:
      "A word alone on a line is a label unless it is an instruction, so a misspelt instruction would vanish. This one has no colon and nothing refers to it.",
  },
  "long-character": {
    level: "doubtful",
    nasmClass: "other",
    explanation:
      "In an expression or an instruction a string is a number, and only its first eight bytes count. Put longer text in `db`, and use its address.",
  },
  "masm-syntax": {
    level: "error",
    explanation:
      "The word belongs to MASM or TASM. In NASM's syntax a bare label is an address, brackets read memory, and symbols have no types. `%use masm` accepts a little of MASM's.",
  },
  "misplaced-float": {
    level: "error",
    explanation:
      "There is no arithmetic on floats, and no instruction has a floating-point immediate. Put the constant in `dd` or `dq` and load it, or take its bits with `__?float32?__(…)`.",
  },
  "misplaced-register": {
    level: "error",
    explanation:
      "The assembler computes expressions before the program runs, so it cannot know a register's value. Only an address, in brackets, can add and scale registers.",
  },
  "missing-binary": {
    level: "error",
    explanation:
      "The file for `incbin` is looked for in the working folder, in each `-I` folder, and beside the source.",
  },
  "no-map-file": {
    level: "warning",
    explanation:
      "A source has one map, which goes to the first file or stream that a `[map]` names. This line names another, which is ignored.",
  },
  "no-segments": {
    level: "error",
    explanation: "`seg` belongs to 16-bit object formats. In a flat binary, write the segment's number yourself.",
  },
  "outside-structure": {
    level: "error",
    explanation: "`endstruc` closes a `struc`; `at` and `iend` belong inside an `istruc`.",
  },
  "register-as-name": {
    level: "doubtful",
    explanation:
      "APX added the registers `r16` to `r31`. If a source defines such a name, as an older one may, the name means that symbol on every line, and the register cannot be used. Rename the symbol.",
  },
  "reserved-name": {
    level: "error",
    explanation:
      "The name of a register, a prefix or a keyword cannot be used for a symbol. Choose another name, or put `$` in front, as in `$rax`.",
  },
  "second-origin": {
    level: "error",
    explanation:
      "`org` says where the whole file is loaded, so a source can have only one origin. Unlike MASM's `org`, it does not move on to another address. For that, pad with `times`, or start a section with `start=`.",
  },
  "section-redeclared": {
    level: "warning",
    nasmClass: "other",
    explanation:
      "A section's type and flags are set where it is first named, or first used. Later lines can only raise its alignment.",
  },
  "section-without-dot": {
    level: "warning",
    explanation:
      "The usual sections' names start with a dot, as in `.data`. Without the dot this is a different section, which is writable only if it has the attribute `write`.",
  },
  "space-in-contents": {
    level: "warning",
    nasmClass: "zeroing",
    explanation:
      "`resb` and `?` leave space uninitialised only in a section such as `.bss`. Elsewhere the file holds zeros for it.",
  },
  syntax: {
    level: "error",
    explanation: "The line is not of the form `label: instruction operand, operand ; comment`, nor a directive.",
  },
  "typographic-character": {
    level: "error",
    explanation:
      "Word processors and web pages replace quotes and hyphens with characters that only look like them. Type them again.",
  },
  "unclosed-string": {
    level: "error",
    explanation: "A string must end on its line, with the quote that it starts with.",
  },
  "unclosed-structure": {
    level: "doubtful",
    explanation: "The source ends inside a `struc`, or inside an `istruc`, which is then not padded to its size.",
  },
  "undefined-global": {
    level: "warning",
    explanation:
      "`global` exports a symbol that this file defines, and it defines none of that name. To import one, write `extern`.",
  },
  "undefined-symbol": {
    level: "error",
    explanation:
      "No label or `equ` has this name, and no `extern` declares it. Names are case-sensitive, and `.name` belongs to the last ordinary label before it. Only the first use is reported.",
  },
  "unknown-attribute": {
    level: "warning",
    nasmClass: "other",
    explanation: "The output format has no such section attribute. It may be misspelt, or meant for another format.",
  },
  "no-such-directive": { level: "error", explanation: "There is no such directive, or none in this output format." },
  "unknown-instruction": {
    level: "error",
    explanation:
      "The word is not the name of an instruction, a directive or a macro. It cannot be a label either, because operands follow it.",
  },
  "unnamed-equ": { level: "error", explanation: "`equ` gives its value to the name before it, on the same line." },
  "wide-filler": {
    level: "warning",
    explanation:
      "`align` repeats its second argument once for each byte of padding, so that argument should make one byte.",
  },
  "wrong-data-width": {
    level: "error",
    explanation:
      "`dt`, `do`, `dy` and `dz` take no integers, and `dy` and `dz` no floats. All of them take strings and `?`.",
  },
} as const satisfies Catalogue;

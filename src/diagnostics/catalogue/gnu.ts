import type { Catalogue } from "./entry.js";

export const gnu = {
  "cfi-bad-argument": {
    level: "error",
    explanation:
      "A `.cfi_*` directive has the wrong arguments. A register is named at the mode's full width, or by its DWARF number; the offset of a saved register is a multiple of the size of an address.",
  },
  "cfi-misplaced": {
    level: "error",
    explanation:
      "A function's `.cfi_*` directives must stand between `.cfi_startproc` and `.cfi_endproc`, all in one section. Procedures do not nest, and `.cfi_restore_state` needs a `.cfi_remember_state` before it.",
  },
  "gnu-att-syntax": {
    level: "error",
    explanation:
      "The source is in AT&T syntax, with `%` before registers, `$` before immediates and the destination last. jas reads only Intel syntax. gcc and clang print it with `-masm=intel`, and rustc with `-C llvm-args=-x86-asm-syntax=intel`; inline assembly must be in Intel syntax too.",
  },
  "gnu-bad-argument": {
    level: "error",
    explanation: "A directive has too few or too many arguments, or one of the wrong kind or out of range.",
  },
  "gnu-bad-escape": {
    level: "error",
    explanation:
      "Strings in GNU's syntax have the escapes `\\b`, `\\f`, `\\n`, `\\r`, `\\t`, `\\v`, `\\\\`, `\\\"`, octal and `\\x`. GNU as silently drops the backslash of any other, so that `\\e` and `\\a` become letters.",
  },
  "gnu-bad-number": {
    level: "error",
    explanation:
      "Integers in GNU's syntax are written as in C: `10`, `0x1f`, `0b101`, and `017` in octal. Suffixes such as `h` do not exist, and `1b` and `1f` refer to labels. Floating-point numbers are decimal, and are allowed only in directives such as `.float` and `.double`.",
  },
  "gnu-bad-operand": {
    level: "error",
    explanation:
      "An operand is a register, an immediate, or memory with at most a segment, a base, an index scaled by 1, 2, 4 or 8, and a displacement. This one is none of them, or contradicts the rest of its instruction.",
  },
  "gnu-bad-suffix": {
    level: "error",
    explanation:
      "A suffix such as `@PLT` or `@GOTPCREL` asks for a relocation. It needs a symbol, an expression can have only one, and 32-bit and 64-bit objects have different sets.",
  },
  "gnu-file-not-found": {
    level: "error",
    explanation:
      "The file of an `.include` or `.incbin` is not in the working folder, in a folder that `-I` names, or beside the source.",
  },
  "gnu-late-constant": {
    level: "doubtful",
    explanation:
      "In GNU's Intel syntax a bare symbol is a memory operand unless it is already known to be a number. So `mov edx, len` reads from address `len` if `len` is defined further down. Define it first, or write `offset len`.",
  },
  "gnu-limit": {
    level: "error",
    explanation:
      "Includes, macros or repeats go beyond one of the `--limit-…` bounds. Usually a file includes itself, or a macro calls itself without an end. A long expansion is refused as soon as it is certain to pass `--limit-lines`.",
  },
  "gnu-macro-arguments": {
    level: "error",
    explanation:
      "A macro's call has too many arguments, names a parameter that the macro lacks, or leaves out one marked `:req`. Blanks separate arguments as commas do.",
  },
  "gnu-missing-ptr": {
    level: "error",
    explanation:
      "A size needs `ptr` after it. Alone, `dword` is the number 4, so GNU as assembles `dword [rdi+8]` as `[rdi+12]` with no message.",
  },
  "gnu-not-constant": {
    level: "error",
    explanation:
      "Conditions, `.rept` counts and alignments must be known when their line is read. So they cannot use a symbol that is defined later, an address, or the distance between labels that have a jump or padding between them.",
  },
  "gnu-register-or-symbol": {
    level: "advice",
    reportsGuess: true,
    explanation:
      "`r16` to `r31` are registers with APX, and ordinary names to GNU as 2.40. In `call r21` or `[4*rdi + r20]` either is valid, and nothing else in this source shows which is meant. jas takes the register, and the code faults on a processor without APX.",
  },
  "gnu-reserved-name": {
    level: "warning",
    explanation:
      "A symbol has the name of a register or of a keyword such as `byte` or `offset`, so an operand that names it means something else. Compilers print such names unchanged with `-masm=intel`: rename the function or variable.",
  },
  "gnu-section-changed": {
    level: "doubtful",
    explanation:
      "The first directive that names a section fixes its flags, type and entry size. Later ones must give the same, or none.",
  },
  "gnu-syntax": { level: "error", explanation: "The statement does not follow the grammar of GNU's Intel syntax." },
  "gnu-unclosed": {
    level: "error",
    explanation:
      "A string, a comment or a block has no end. `.macro` ends with `.endm`, `.rept` and `.irp` with `.endr`, and `.if` with `.endif`, in the same file or macro.",
  },
  "gnu-undefined-label": {
    level: "error",
    explanation:
      "Names that start with `.L` and numeric labels must be defined in the file that uses them. `1b` is the nearest `1:` before the line, and `1f` the nearest after it. Any other undefined name is an extern.",
  },
  "gnu-unknown-word": {
    level: "error",
    explanation:
      "A statement starts with a word that is not an instruction, directive or macro. A label needs a colon, and `;` starts a new statement, not a comment.",
  },
  "gnu-unmatched": {
    level: "error",
    explanation: "A directive ends or continues a block that is not open, or returns to a section that was never left.",
  },
  "gnu-unsupported": {
    level: "error",
    explanation:
      "GNU as has this feature, and jas does not. Ignoring it could change the object's meaning, so it is refused. docs/gnu-syntax.md lists all such features.",
  },
  "gnu-user-error": {
    level: "error",
    explanation: "The source itself reports this, with `.error`, `.err` or `.abort`.",
  },
  "gnu-user-message": { level: "note", explanation: "The source itself prints this, with `.print`." },
  "gnu-user-warning": {
    level: "warning",
    nasmClass: "user",
    explanation: "The source itself reports this, with `.warning`.",
  },
} as const satisfies Catalogue;

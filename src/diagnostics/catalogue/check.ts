import type { Catalogue, Entry } from "./entry.js";

const warning = (explanation: string): Entry => ({ level: "advice", group: "check", explanation });

/** The warnings that come from following a source's functions. */
export const check = {
  "misaligned-call": warning(
    "Both 64-bit calling conventions require `rsp` to be a multiple of 16 at each call. A function starts 8 bytes off, because of its return address, so it must push or subtract an odd multiple of 8. Otherwise a function such as `printf` may crash at its first aligned store. For an extern that needs no alignment, write `%pragma jas convention none NAME`.",
  ),
  "missing-shadow-space": warning(
    "On Windows, a function may use the 32 bytes above its return address as it likes, so its caller must leave them free, even for a function without arguments.",
  ),
  "register-not-restored": warning(
    "An exported function must return `rbx`, `rbp` and `r12` to `r15` as it found them, and on Windows also `rsi`, `rdi` and `xmm6` to `xmm15`. Some instructions change a register without naming it, as `cpuid` changes `rbx`. For a function with a convention of its own, write `%pragma jas convention none NAME`.",
  ),
  "wrong-pop-order": warning(
    "The last value pushed is the first one popped, so registers must be popped in the opposite order to their pushes.",
  ),
  "unbalanced-stack": warning(
    "`ret` jumps to whatever is on top of the stack. That is the return address only if the function has taken off exactly what it put on.",
  ),
  "uneven-stack": warning(
    "Two paths reach the same line with different amounts on the stack. The code after it cleans up the same amount for both, so it returns to a wrong address on one of them. Usually a jump skips a `push` or a `pop`.",
  ),
  "read-after-call": warning(
    "A function may change any register that is not callee-saved, and `syscall` overwrites `rcx` and `r11`. Code that relies on one of them works only until the library changes. For an extern with a convention of its own, write `%pragma jas convention none NAME`.",
  ),
  "red-zone-across-call": warning(
    "System V lets a function use the 128 bytes below `rsp` without reserving them, but a call puts its return address and its own frame there.",
  ),
  "direction-flag-set": warning(
    "The direction flag must be clear at each call and return, since compiled code assumes that string instructions run forwards.",
  ),
  "runs-off-end": warning(
    "The processor does not stop at the end of a function: it runs whatever bytes come next. If the last line calls a function that never returns, say so with `%pragma jas noreturn NAME`.",
  ),
  "return-from-start": warning(
    "The system starts a program at `_start` without calling it. The top of the stack holds the number of arguments, and `ret` jumps to that number.",
  ),
  "int80-in-64-bit": warning(
    "In 64-bit code `int 0x80` still makes Linux's 32-bit system calls, so it cannot be given an address on the stack or in a position-independent program. Some kernels refuse it altogether.",
  ),
  "store-to-read-only": warning(
    "A program crashes when it writes to a section that is not writable, such as `.text` or `.rodata`.",
  ),
  "access-too-wide": warning(
    "The size of an access comes from the instruction, and not from the variable. One that is wider than the variable reads or overwrites what follows it.",
  ),
  "bad-check-pragma": warning(
    "The pragmas for the checks are `%pragma jas noreturn NAME` and `%pragma jas convention sysv64 NAME`, with `sysv64`, `win64` or `none`. In GNU's syntax they start with `#pragma`.",
  ),
  "too-large-to-check": warning(
    "The checks keep every instruction in memory, so they skip a source with more instructions and lines of data than an eighth of `--limit-items`, even when a flag asks for them. Raise that limit to check this source.",
  ),
} satisfies Catalogue;

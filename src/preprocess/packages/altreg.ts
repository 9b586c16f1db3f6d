import type { Installer } from "./installer.js";

/**
 * The names of the first eight registers in numerical order, keyed by the suffix that `r0` to `r7` take at that width.
 */
const NAMED_REGISTERS: Readonly<Record<string, string>> = {
  "": "rax rcx rdx rbx rsp rbp rsi rdi",
  d: "eax ecx edx ebx esp ebp esi edi",
  w: "ax cx dx bx sp bp si di",
  b: "al cl dl bl spl bpl sil dil",
  h: "ah ch dh bh",
};

const REGISTER_COUNT = 32;

/** `%use altreg`: every general register has a numbered name, and a low byte may end in Intel's `l`. */
export function altreg(installer: Installer): void {
  for (const [suffix, registers] of Object.entries(NAMED_REGISTERS)) {
    for (const [number, register] of registers.split(" ").entries()) installer.word(`r${number}${suffix}`, register);
  }
  const lowBytes = NAMED_REGISTERS.b.split(" ");
  for (let number = 0; number < REGISTER_COUNT; number++)
    installer.word(`r${number}l`, lowBytes[number] ?? `r${number}b`);
}

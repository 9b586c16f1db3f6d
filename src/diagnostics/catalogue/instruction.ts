import type { Catalogue } from "./entry.js";

export const instruction = {
  "operand-count": {
    level: "error",
    explanation: "No form of the instruction has this many operands. `jas --explain MNEMONIC` lists the forms.",
  },
  "invalid-operand": {
    level: "error",
    explanation:
      "No form of the instruction takes these operands. The message names the operand that differs from the nearest forms, and lists them.",
  },
  "size-mismatch": {
    level: "error",
    explanation:
      "The operands must have the same size. Use another part of a register, or widen the value with `movzx` or `movsx`.",
  },
  "missing-size": {
    level: "error",
    explanation:
      "Nothing on the line says how many bytes the memory operand has. Write `byte`, `word`, `dword`, `qword` or a larger size before it.",
  },
  "size-assumed": {
    level: "doubtful",
    explanation:
      "The vector instruction has forms for several sizes of memory or of mask, and the line does not say which is meant. NASM silently picks the smallest. Write the size that you mean.",
  },
  "memory-size-ignored": {
    level: "doubtful",
    explanation:
      "The instruction always reads or writes the same number of bytes, and the size keyword names a different number. NASM silently ignores the keyword. Correct it, or leave it out.",
  },
  "wrong-mode": {
    level: "error",
    explanation:
      "The instruction, register or prefix does not exist in the mode that `bits` or the output format has set.",
  },
  "high-byte-with-rex": {
    level: "error",
    explanation:
      "`ah`, `ch`, `dh` and `bh` cannot be used in an instruction that has a REX, REX2 or EVEX prefix, because their encodings then mean `spl`, `bpl`, `sil` and `dil`. Those four registers, `r8` and above, and 64-bit operands all need such a prefix.",
  },
  "invalid-address": {
    level: "error",
    explanation:
      "An address is a base register, plus an index register times 1, 2, 4 or 8, plus a displacement; both registers have one size, and the stack pointer is never the index. A 16-bit address has only `bx` or `bp`, and `si` or `di`.",
  },
  "invalid-decorator": {
    level: "error",
    explanation:
      "A mask, `{z}`, a broadcast, a rounding mode or `{sae}` was written where the instruction does not allow it. Rounding and `{sae}` need register operands, of 512 bits or scalar.",
  },
  "not-encodable": {
    level: "error",
    explanation:
      "The instruction has no encoding with the prefix that was asked for, or none that reaches registers 16 to 31.",
  },
  "prefix-conflict": {
    level: "error",
    explanation:
      "Two prefixes contradict each other, or a prefix contradicts an operand, as when they name different segments or sizes.",
  },
  "invalid-prefix": {
    level: "error",
    explanation: "The instruction cannot have this prefix.",
  },
  "instruction-too-long": {
    level: "doubtful",
    explanation: "The processor faults on an instruction of more than 15 bytes. Drop a prefix or shorten a field.",
  },
  "unknown-cpu": {
    level: "error",
    explanation:
      "`cpu` and `--cpu` take one of NASM's levels (`8086` to `x64`) or `x86-64-v1` to `x86-64-v4`, features with `+` or `-`, and the flags `vex`, `evex` and `latevex`.",
  },
  "missing-feature": {
    level: "error",
    explanation:
      "The instruction needs a processor feature that `cpu` or `--cpu` has left out. Add it with `+feature`, or use another instruction.",
  },
  "immediate-overflow": {
    level: "doubtful",
    nasmClass: "number-overflow",
    explanation:
      "The value does not fit the instruction's field, so the processor would see a different value. Only `mov` to a register has a 64-bit immediate; elsewhere the field has at most 32 bits and is sign-extended.",
  },
  "displacement-overflow": {
    level: "doubtful",
    nasmClass: "number-overflow",
    explanation:
      "The displacement does not fit its field, so the processor would use another address. Load a larger address into a register first.",
  },
  "rel-with-register": {
    level: "doubtful",
    nasmClass: "ea-absolute",
    explanation:
      "A RIP-relative address has no base or index register. Load the address with `lea`, then add the register to it.",
  },
  "rel-of-constant": {
    level: "warning",
    nasmClass: "ea-absolute",
    explanation: "A plain number is an absolute address, so it is encoded as one in spite of `rel`.",
  },
  "displacement-size-ignored": {
    level: "warning",
    nasmClass: "ea-dispsize",
    explanation:
      "The size keyword inside the brackets is ignored, because an address without registers always has a displacement as wide as the address size. Only `mov` to or from `al`, `ax`, `eax` or `rax` can have a 64-bit one.",
  },
  "register-size-ignored": {
    level: "warning",
    nasmClass: "regsize",
    explanation: "A register has its own size, and a size keyword before it changes nothing.",
  },
  "invalid-lock": {
    level: "doubtful",
    nasmClass: "prefix-lock-error",
    explanation:
      "The processor faults on `lock` unless the instruction reads, changes and writes a memory destination: `add`, `adc`, `and`, `btc`, `btr`, `bts`, `cmpxchg`, `cmpxchg8b`, `cmpxchg16b`, `dec`, `inc`, `neg`, `not`, `or`, `sbb`, `sub`, `xadd`, `xchg` or `xor`.",
  },
  "register-overlap": {
    level: "doubtful",
    explanation:
      "The processor faults if a gather's destination, index and mask, the tiles of a tile multiplication, or the destination and a source of a complex multiplication are the same register.",
  },
  "always-faults": {
    level: "doubtful",
    explanation:
      "The processor refuses these operands: zeroing into memory or without a mask, an AVX-512 gather or scatter without a mask, `cs` as the destination of `mov`, or `rsp` in `push2` or `pop2`.",
  },
  "operand-size-prefix": {
    level: "warning",
    nasmClass: "prefix-opsize",
    explanation:
      "An `o16`, `o32` or `o64` prefix contradicts the operands. The prefix wins, so the processor sees operands of another size.",
  },
  "hle-prefix": {
    level: "warning",
    nasmClass: "prefix-hle",
    explanation:
      "`xacquire` and `xrelease` have an effect only on a locked instruction, on `xchg` with memory, and (`xrelease`) on `mov` to memory.",
  },
  "stray-prefix": {
    level: "warning",
    nasmClass: "prefix-invalid",
    explanation: "The prefix has no meaning on this instruction, or turns it into another instruction.",
  },
  "obsolete-instruction": {
    level: "warning",
    nasmClass: "obsolete-removed",
    explanation:
      "Current processors do not have this instruction. To use it without this warning, name an old processor with `cpu`.",
  },
  "unrequested-apx": {
    level: "advice",
    group: "slip",
    explanation:
      "With APX, `push rbx, rsi`, `add eax, ebx, ecx` and `mov r16, 1` are instructions, but a processor without it faults on them. If you mean APX, say so with `cpu +apx`, `--cpu +apx` or `.arch .apx_f`. A line with `{rex2}`, `{evex}`, `{nf}` or `{zu}` gets no warning either.",
  },
  "mul-is-imul": {
    level: "advice",
    group: "slip",
    explanation:
      "`mul` has one operand, and leaves the whole product in a pair of registers such as `edx:eax`. With more operands, it is NASM's other spelling of `imul`, which keeps only the low half and sets the flags as for signed numbers.",
  },
} as const satisfies Catalogue;

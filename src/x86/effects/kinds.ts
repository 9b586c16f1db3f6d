/** What an instruction does to a register or to memory, as a set of bits. */
export const enum Access {
  None = 0,
  Read = 1 << 0,
  /** Whether it is read depends on a condition, a mask or another operand's value. */
  MayRead = 1 << 1,
  /** All of it is replaced. */
  Write = 1 << 2,
  /** Whether it is written depends on a condition, a mask or another operand's value. */
  MayWrite = 1 << 3,
  /** Some of it is replaced, and the rest keeps its value. */
  PartWrite = 1 << 4,

  AnyRead = Read | MayRead,
  AnyWrite = Write | MayWrite | PartWrite,
}

/** Where the processor goes after an instruction. */
export const enum Flow {
  Next,
  Jump,
  /** It goes to the target or to the next instruction: `jz`, `loop`, `xbegin`. */
  ConditionalJump,
  IndirectJump,
  Call,
  IndirectCall,
  Return,
  /** It always faults, as `ud2` does. */
  Trap,
  /** It stops a program, but a debugger or an interrupt may resume it at the next instruction: `int3`, `hlt`. */
  Stop,
  /** It calls the system, which returns to the next instruction if it returns at all: `syscall`, `int`. */
  SystemCall,
}

/** What an instruction does with the direction flag. */
export const enum Direction {
  Unused,
  Read,
  Clear,
  Set,
  /** It loads the flag from memory or from a register, as `popf` does. */
  Load,
}

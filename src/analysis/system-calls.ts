import { Kind } from "./content.js";
import type { Declarations } from "./declarations.js";
import { type CodeNode, constantOf } from "./node.js";
import { RAX } from "./registers.js";
import type { MachineState } from "./state.js";

/** What a system call does, as far as the analysis cares. */
export const enum SystemCall {
  /** Its number is not known, or the system's numbers are not. */
  Unknown,
  /** It returns, and nothing else about it matters. */
  Ordinary,
  Exit,
  /** It returns only if it fails, as `execve` does. */
  Replace,
  /** It ends a signal's handler, and goes back to the code that the signal interrupted. */
  SignalReturn,
  /** It returns twice, and the child may have a new stack. */
  Clone,
  /** It may make a section writable, as `mprotect` does. */
  Protect,
}

/** macOS adds this to the numbers of its BSD calls, which keeps them apart from Linux's. */
const MACOS = 0x2000000;

/** The numbers of Linux and macOS for `syscall`, and those of Linux for `int 0x80`. */
const NUMBERS: readonly [kind: SystemCall, forSyscall: readonly number[], forInt80: readonly number[]][] = [
  [SystemCall.Exit, [60, 231, MACOS + 1], [1, 252]],
  [SystemCall.Replace, [59, 169, 322, MACOS + 59], [11, 88, 358]],
  [SystemCall.SignalReturn, [15, MACOS + 184], [119, 173]],
  [SystemCall.Clone, [56, 435], [120, 435]],
  [SystemCall.Protect, [10, MACOS + 74], [125]],
];

/** Tells which system call an instruction makes, from the state before it. */
export function systemCallAt(node: CodeNode, state: MachineState, { platform }: Declarations): SystemCall {
  const { kind, offset: number } = state.registers[RAX];
  const isInt80 = node.mnemonic === "int" && constantOf(node.operands[0]) === 0x80;
  if (platform.name !== "sysv64" || kind !== Kind.Constant || !(isInt80 || node.mnemonic === "syscall"))
    return SystemCall.Unknown;
  const row = NUMBERS.find(([, forSyscall, forInt80]) => (isInt80 ? forInt80 : forSyscall).includes(number));
  return row?.[0] ?? SystemCall.Ordinary;
}

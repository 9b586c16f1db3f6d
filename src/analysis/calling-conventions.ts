import { RSP } from "./registers.js";

/** What a function and its callers promise each other. Each set of registers is a mask, as in registers.ts. */
export interface CallingConvention {
  readonly name: "sysv64" | "win64";
  /** The name that messages use. */
  readonly title: string;
  /** The registers that a function must give back as it found them, apart from the stack pointer. */
  readonly calleeSaved: number;
  readonly results: number;
  /** The general registers that carry arguments. */
  readonly arguments: number;
  /** The bytes above the return address that the caller must leave for the function. */
  readonly shadowSpace: number;
  /** Whether the system enters even a program by a call. */
  readonly callsPrograms: boolean;
}

/** rbx, rbp and r12 to r15 are kept. Results are in rax, rdx, xmm0 and xmm1. */
const SYSTEM_V: CallingConvention = {
  name: "sysv64",
  title: "System V",
  calleeSaved: 0xf028,
  results: 0x0003_0005,
  arguments: 0x03c6,
  shadowSpace: 0,
  callsPrograms: false,
};

/** rsi, rdi and xmm6 to xmm15 are kept too. Results are in rax and xmm0, and under `__vectorcall` up to xmm3. */
export const WINDOWS: CallingConvention = {
  name: "win64",
  title: "Windows x64",
  calleeSaved: 0xffc0_f0e8 | 0,
  results: 0x000f_0001,
  arguments: 0x0306,
  shadowSpace: 32,
  callsPrograms: true,
};

export function conventionNamed(name: string | undefined): CallingConvention | undefined {
  return [SYSTEM_V, WINDOWS].find((convention) => convention.name === name);
}

/** The registers that a call may change. */
export const volatileRegisters = ({ calleeSaved }: CallingConvention): number => ~(calleeSaved | (1 << RSP));

/** The stack pointer is a multiple of this before each call. */
export const STACK_ALIGNMENT = 16;
export const WORD = 8;

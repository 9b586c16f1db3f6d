import { wholeNumber } from "../x86/effects/effects.js";
import { type Operand, OperandKind } from "../x86/instruction.js";
import { isGeneral, isVector, type Register } from "../x86/registers.js";

/**
 * The analysis numbers the registers that a calling convention speaks of from 0 to 31: rax to r15 as they are encoded,
 * and then xmm0 to xmm15. A set of them is a 32-bit mask.
 */
export const REGISTER_COUNT = 32;
export const RAX = 0;
export const RCX = 1;
export const RSP = 4;
export const RBP = 5;
export const R11 = 11;
export const XMM0 = 16;
/** The return address is tracked as if the caller had passed it in one more register. */
export const RETURN_ADDRESS = 32;
export const UNTRACKED = -1;

export const GENERAL_REGISTERS = 0xffff;
export const VECTOR_REGISTERS = ~GENERAL_REGISTERS;

const FIRST_NAMES = ["rax", "rcx", "rdx", "rbx", "rsp", "rbp", "rsi", "rdi"];

export const registerName = (number: number): string =>
  number >= XMM0 ? `xmm${number - XMM0}` : (FIRST_NAMES[number] ?? `r${number}`);

export function numberOf(register: Register | undefined): number {
  if (register === undefined || register.number >= 16) return UNTRACKED;
  return isGeneral(register.class)
    ? wholeNumber(register)
    : isVector(register.class)
      ? XMM0 + register.number
      : UNTRACKED;
}

/** The number of the register that the operand is, if that has at least 64 bits. */
export function wideRegisterOf({ kind, register }: Operand): number {
  return kind === OperandKind.Register && (register as Register).size >= 8 ? numberOf(register) : UNTRACKED;
}

export const lowestMember = (set: number): number => 31 - Math.clz32(set & -set);

export function membersOf(set: number): number[] {
  const members: number[] = [];
  for (let rest = set; rest !== 0; rest &= rest - 1) members.push(lowestMember(rest));
  return members;
}

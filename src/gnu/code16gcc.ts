import { FAR } from "../../grammar/gnu/words.js";
import { type Instruction, OperandFlag, OperandKind } from "../x86/instruction.js";
import { Prefix } from "../x86/prefixes.js";
import { isGeneralRegister, withPrefix } from "./operand-sizes.js";

const STACK_OPERATION = /^(?:push[af]?|pop[af]?|l?call|l?ret|ret[fn]|enter|leave)$/;

/**
 * Gives a call, push or pop 32 bits, as `.code16gcc` needs to run 32-bit compiler output in 16-bit mode. `name` is the
 * mnemonic as written.
 */
export function widenStackOperation(instruction: Instruction, name: string): void {
  const first = instruction.count === 0 ? undefined : instruction.operands[0];
  const isMemory = first?.kind === OperandKind.Memory;
  // In 16-bit code a doubleword target is otherwise a far pointer, but the compiler means a near one.
  if (isMemory && first.size === 4 && (name === "call" || name === "jmp")) first.flags |= OperandFlag.Near;
  if (!STACK_OPERATION.test(name) || instruction.prefixes & Prefix.OperandSizes) return;
  const namesRegister = first !== undefined && isGeneralRegister(first);
  if (namesRegister || (first !== undefined && first.size !== 0 && first.size !== FAR)) return;
  if (!isMemory) {
    withPrefix(instruction, Prefix.O32);
  } else if (name === "lcall" || first.size === FAR) {
    first.size = 6;
  } else {
    first.size = 4;
    if (name === "call") first.flags |= OperandFlag.Near;
  }
}

import { Access } from "../../x86/effects/effects.js";
import { OperandKind } from "../../x86/instruction.js";
import type { Analysis } from "../analysis.js";
import { WORD } from "../calling-conventions.js";
import { ENTRY_BASE, ENTRY_VALUES, isCallersValue, Kind, UNKNOWN } from "../content.js";
import { RETURN_ADDRESS } from "../registers.js";
import { EventKind, type PathEvent } from "../routine.js";

/** Whether a `ret` is meant as a jump to an address that the code has just put on the stack. */
function isJumpByReturn({ program, declarations }: Analysis, { node, state }: PathEvent): boolean {
  const top = state.load(state.stackPointer, WORD);
  if (top === UNKNOWN && state.stackPointer.base === ENTRY_BASE) return true;
  if (isCallersValue(top) && declarations.platform.calleeSaved & (1 << top.base)) return false;
  if (node.isLeader) return false;
  const previous = program.nodeBefore(node);
  const storesOnStack = previous?.memory?.register?.name === "rsp" && (previous.memoryAccess & Access.AnyWrite) !== 0;
  return previous?.mnemonic === "push" || storesOnStack;
}

/** Whether the stack is as its target expects: with an address to return to on top, or a stub's number just pushed. */
function isPreparedJump({ program }: Analysis, { node, state }: PathEvent): boolean {
  if (state.isBalanced) return false;
  const top = state.load(state.stackPointer, WORD);
  if (top === ENTRY_VALUES[RETURN_ADDRESS] || top.kind === Kind.Code) return true;
  const previous = node.isLeader ? undefined : program.nodeBefore(node);
  return previous?.mnemonic === "push" && previous.operands[0].kind === OperandKind.Immediate;
}

/** Whether the event hands control back for good: by `ret`, or by a jump to a function that keeps to a convention. */
export function isExit(analysis: Analysis, event: PathEvent): boolean {
  const { kind, node, callee } = event;
  if (kind === EventKind.StrayReturn) return !isJumpByReturn(analysis, event);
  if (kind !== EventKind.TailCall) return kind === EventKind.Return;
  if (isPreparedJump(analysis, event)) return false;
  return callee !== undefined || analysis.declarations.conventionOfExtern(node.targetSymbol) !== undefined;
}

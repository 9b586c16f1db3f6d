import { Access } from "../../x86/effects/effects.js";
import type { Analysis } from "../analysis.js";
import { WORD } from "../calling-conventions.js";
import { ENTRY_BASE, isCallersValue, UNKNOWN } from "../content.js";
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

/** Whether the event hands control back for good: by `ret`, or by a jump to a function that keeps to a convention. */
export function isExit(analysis: Analysis, event: PathEvent): boolean {
  const { kind, node, callee } = event;
  if (kind === EventKind.StrayReturn) return !isJumpByReturn(analysis, event);
  if (kind !== EventKind.TailCall) return kind === EventKind.Return;
  return callee !== undefined || analysis.declarations.conventionOfExtern(node.targetSymbol) !== undefined;
}

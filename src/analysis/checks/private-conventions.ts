import { Visibility } from "../../object/model.js";
import type { Analysis } from "../analysis.js";
import { ENTRY_VALUES, isCallersValue } from "../content.js";
import type { CodeNode } from "../node.js";
import { REGISTER_COUNT } from "../registers.js";
import { EventKind, type PathEvent, type Routine } from "../routine.js";
import type { Slot } from "../state.js";

/** Whether some path from a node reads the register before it changes it. Jumps through tables are not followed. */
function isLiveAt(start: CodeNode, register: number): boolean {
  const reached = new Set([start]);
  for (const node of reached) {
    if (node.reads & (1 << register) && node.mnemonic !== "push") return true;
    if (node.changes & (1 << register)) continue;
    if (node.fallsThrough) reached.add(node.next);
    if (node.target !== undefined && !node.isCall) reached.add(node.target);
  }
  return false;
}

/**
 * A library may export a helper only so that its other files can reach it. Such a function saves no register itself.
 * Its callers in this source save those that it changes, and either keep nothing in them or pass it a value there.
 * If it has no caller here, only the visibility `internal` marks it as such a helper.
 */
export class PrivateConventions {
  private calls: Map<Routine, PathEvent[]> | undefined = undefined;

  constructor(private readonly analysis: Analysis) {}

  /** Whether the function is such a helper, and each call of it is made as if the caller knew that the register is lost. */
  allowsChange(routine: Routine, register: number): boolean {
    if (routine.symbol !== undefined && this.analysis.declarations.declaresConvention(routine.symbol)) return false;
    const calleeSaved = routine.convention?.calleeSaved ?? 0;
    const isSave = ({ content }: Slot): boolean =>
      isCallersValue(content) && content.base < REGISTER_COUNT && (calleeSaved & (1 << content.base)) !== 0;
    if ([...routine.states.values()].some(({ slots }) => slots.some(isSave))) return false;
    const isPassed = isLiveAt(routine.entry, register);
    const expectsLoss = ({ node, state }: PathEvent): boolean =>
      state.slots.some(({ content }) => content === ENTRY_VALUES[register]) &&
      (isPassed || !isLiveAt(node.next, register));
    return this.callsOf(routine)?.every(expectsLoss) ?? routine.symbol?.visibility === Visibility.Internal;
  }

  private callsOf(routine: Routine): PathEvent[] | undefined {
    if (this.calls === undefined) {
      this.calls = new Map();
      for (const caller of this.analysis.routines.values()) {
        for (const event of caller.events) {
          const { kind, callee } = event;
          if (kind !== EventKind.Call || callee === undefined || callee === caller) continue;
          if (!this.calls.has(callee)) this.calls.set(callee, []);
          this.calls.get(callee)?.push(event);
        }
      }
    }
    return this.calls.get(routine);
  }
}

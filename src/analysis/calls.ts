import { type CallingConvention, volatileRegisters, WORD } from "./calling-conventions.js";
import { CHANGED, CLOBBERED, type Content, ENTRY_BASE, INCOMING, Kind, plus, UNKNOWN } from "./content.js";
import { REGISTER_COUNT, RSP } from "./registers.js";
import type { Routine } from "./routine.js";
import type { MachineState } from "./state.js";

/** A call surely overwrites the `depth` bytes below the stack pointer, and perhaps all the others. */
function overwriteRedZone(state: MachineState, depth: number): void {
  if (!state.slots.some((slot) => state.isBelowStackPointer(slot))) return;
  state.slots = state.slots.flatMap((slot) => {
    if (!state.isBelowStackPointer(slot)) return slot;
    if (!slot.isInRedZone) return [];
    return { ...slot, content: slot.offset + slot.size > state.stackPointer.offset - depth ? CLOBBERED : UNKNOWN };
  });
}

/** The effect of a call to a function that keeps to a convention, and may use all the freedom that this gives. */
export function applyConvention(state: MachineState, convention: CallingConvention): void {
  state.fill(volatileRegisters(convention), CLOBBERED);
  state.fill(convention.results, CHANGED);
  state.isDirectionSet = false;
  overwriteRedZone(state, Number.POSITIVE_INFINITY);
}

/**
 * The effect of a call to code of which nothing is known. It is taken to keep the stack pointer and the platform's
 * callee-saved registers, and perhaps any other.
 */
export function applyUnknownCallee(state: MachineState, platform: CallingConvention): void {
  const volatile = volatileRegisters(platform);
  state.registers.forEach((content, register) => {
    if ((volatile & (1 << register)) === 0) return;
    state.escape(content);
    state.registers[register] = content.kind === Kind.Stack || content.kind === Kind.Code ? UNKNOWN : CHANGED;
  });
  state.isDirectionSet = false;
  overwriteRedZone(state, WORD);
}

/** What a content at a function's exit is to its caller, which had `before` in its registers at the call. */
function seenByCaller(content: Content, before: readonly Content[]): Content {
  if (content.kind === Kind.Stack) return CHANGED;
  if (content === INCOMING) return UNKNOWN;
  if (content.kind !== Kind.Entry) return content;
  const passed = before[content.base] ?? CHANGED;
  return content.offset === 0 ? passed : plus(passed, content.offset);
}

/** The effect of a call to a function of this source, which has been followed to at least one return. */
export function applyCallee(state: MachineState, callee: Routine): void {
  const exit = callee.exit as MachineState;
  const before = state.registers.slice();
  // A function that breaks its promise is reported itself, and its callers are not.
  const promised = callee.convention?.calleeSaved ?? 0;
  for (let register = 0; register < REGISTER_COUNT; register++) {
    if (register === RSP || promised & (1 << register)) continue;
    const content = seenByCaller(exit.registers[register], before);
    state.registers[register] = content;
    if (exit.escaped & (1 << register)) state.escape(before[register]);
  }
  overwriteRedZone(state, WORD);
  // A helper may save registers in its caller's frame, for the caller to restore.
  for (const { base, offset, size, content } of exit.slots) {
    if (base !== ENTRY_BASE || offset < WORD || callee.convention !== undefined) continue;
    state.store(plus(state.stackPointer, offset - WORD), size, seenByCaller(content, before));
  }
  state.registers[RSP] = plus(state.stackPointer, exit.stackPointer.offset - WORD);
  const leavesDirectionSet = exit.isDirectionSet && callee.convention === undefined;
  state.isDirectionSet = leavesDirectionSet || (state.isDirectionSet && !callee.clearsDirection);
}

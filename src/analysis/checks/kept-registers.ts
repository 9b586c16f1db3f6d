import type { Details } from "../../diagnostics/problem.js";
import { Access } from "../../x86/effects/effects.js";
import type { CallingConvention } from "../calling-conventions.js";
import { ENTRY_VALUES, isCallersValue } from "../content.js";
import type { CodeNode } from "../node.js";
import { membersOf, registerName, XMM0 } from "../registers.js";
import { EventKind, type PathEvent, type Routine } from "../routine.js";
import type { MachineState } from "../state.js";
import { type Findings, listOf, nameOf } from "./findings.js";
import { notesFromCause, type PathStep, pathTo } from "./paths.js";

/** A function that loses this many registers may well have a convention of its own. */
const MANY_REGISTERS = 3;

function reportSwapped(findings: Findings, routine: Routine, { node, state }: PathEvent, swapped: number[]): void {
  const [first] = swapped;
  const held = state.registers[first];
  findings.addOnce("wrong-pop-order", node, () => ({
    message: `${nameOf(routine)} returns with the caller's ${listOf(swapped.map(registerName))} in each other's places`,
    notes: notesFromCause(
      pathTo(findings.analysis, routine, node, ({ registers }) => registers[first] === held),
      `this gives \`${registerName(first)}\` the caller's \`${registerName(held.base)}\``,
    ),
    help: "pop the registers in the opposite order to that in which they were pushed",
  }));
}

function mendFor({ events }: Routine, register: number): string {
  const name = registerName(register);
  // A call would change the other register, and needs the stack aligned.
  const makesCalls = events.some(({ kind }) => kind === EventKind.Call);
  if (register >= XMM0) {
    const store = `store \`${name}\` on the stack before changing it and load it before returning`;
    return makesCalls ? store : `${store}, or use \`xmm0\` to \`xmm5\``;
  }
  const push = `\`push ${name}\` before changing it and \`pop ${name}\` before returning`;
  return makesCalls
    ? `${push}, and keep the stack aligned to 16 bytes for the calls in between`
    : `${push}, or use a register that need not be kept, such as \`r10\``;
}

/** Where the register was lost, and the mend. It may have been saved, and the saved copy then overwritten. */
function explainLoss({ analysis }: Findings, routine: Routine, exit: CodeNode, register: number): Details {
  const name = registerName(register);
  const isChanged = (state: MachineState): boolean => !state.mayBeIntact(register);
  const isGone = (state: MachineState): boolean =>
    isChanged(state) && !state.slots.some(({ content }) => content === ENTRY_VALUES[register]);
  const isStore = ({ node }: PathStep): boolean =>
    (node.memoryAccess & Access.Write) !== 0 && (node.changes & (1 << register)) === 0;
  const change = pathTo(analysis, routine, exit, isChanged);
  const loss = change.some(isStore) ? pathTo(analysis, routine, exit, isGone) : change;
  if (!isStore(loss[0]))
    return { notes: notesFromCause(change, `\`${name}\` is changed here`), help: mendFor(routine, register) };
  return {
    notes: notesFromCause(loss, `this overwrites the saved \`${name}\``),
    help: "make room for variables with `sub rsp` after the pushes, and keep them below the saved registers",
  };
}

function reportLost(findings: Findings, routine: Routine, { node }: PathEvent, lost: number[]): void {
  const { title } = routine.convention as CallingConvention;
  findings.addOnce("register-not-restored", node, () => {
    const { notes, help } = explainLoss(findings, routine, node, lost[0]);
    const pragma = `; if its callers expect the loss, write \`%pragma jas convention none ${routine.symbol?.name}\``;
    return {
      message: `${nameOf(routine)} returns without restoring ${listOf(lost.map(registerName))}, which ${title} requires it to keep`,
      notes,
      help: lost.length >= MANY_REGISTERS ? help + pragma : help,
    };
  });
}

/** Checks that a function leaves the callee-saved registers as it found them. */
export function checkKeptRegisters(findings: Findings, routine: Routine, exit: PathEvent): void {
  const { state } = exit;
  const wrong = membersOf(routine.convention?.calleeSaved ?? 0).filter((register) => !state.mayBeIntact(register));
  if (wrong.length === 0) return;
  const misplaced = wrong.filter(
    (register) => isCallersValue(state.registers[register]) && wrong.includes(state.registers[register].base),
  );
  const swapped = misplaced.length < 2 ? [] : misplaced;
  if (swapped.length > 0) reportSwapped(findings, routine, exit, swapped);
  // A function with several returns is told of each register once.
  const lost = wrong.filter(
    (register) =>
      !swapped.includes(register) &&
      findings.isFirst("lost", routine.entry.index, register) &&
      !findings.privateConventions.allowsChange(routine, register),
  );
  if (lost.length > 0) reportLost(findings, routine, exit, lost);
}

/** Checks the direction flag at a return or a call. `occasion` starts the message. */
export function checkDirection(
  findings: Findings,
  routine: Routine,
  { node, state }: PathEvent,
  occasion: string,
): void {
  if (!state.isDirectionSet) return;
  findings.addOnce("direction-flag-set", node, () => ({
    message: `${occasion} with the direction flag set`,
    notes: notesFromCause(
      pathTo(findings.analysis, routine, node, (each) => each.isDirectionSet),
      "it is set here",
    ),
    help: "put `cld` before this line, or the other function's string instructions will run backwards",
  }));
}

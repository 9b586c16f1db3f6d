import type { CallingConvention } from "../calling-conventions.js";
import { isCallersValue } from "../content.js";
import { membersOf, registerName, XMM0 } from "../registers.js";
import type { PathEvent, Routine } from "../routine.js";
import { type Findings, listOf, nameOf } from "./findings.js";
import { notesFromCause, pathTo } from "./paths.js";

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

function reportLost(findings: Findings, routine: Routine, { node }: PathEvent, lost: number[]): void {
  const name = registerName(lost[0]);
  const { title } = routine.convention as CallingConvention;
  findings.addOnce("register-not-restored", node, () => ({
    message: `${nameOf(routine)} returns without restoring ${listOf(lost.map(registerName))}, which ${title} requires it to keep`,
    notes: notesFromCause(
      pathTo(findings.analysis, routine, node, (state) => !state.mayBeIntact(lost[0])),
      `\`${name}\` is changed here`,
    ),
    help:
      lost[0] < XMM0
        ? `\`push ${name}\` before changing it and \`pop ${name}\` before returning, or use a register that need not be kept, such as \`r10\``
        : `store \`${name}\` on the stack before changing it and load it before returning, or use \`xmm0\` to \`xmm5\``,
  }));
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

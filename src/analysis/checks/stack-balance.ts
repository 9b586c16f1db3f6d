import type { Note } from "../../diagnostics/problem.js";
import { plural } from "../../diagnostics/wording.js";
import { WORD } from "../calling-conventions.js";
import { BaseKind, baseAt, ENTRY_BASE, isCallersValue } from "../content.js";
import type { CodeNode } from "../node.js";
import { membersOf, registerName, XMM0 } from "../registers.js";
import { type Arrival, EventKind, type PathEvent, type Routine } from "../routine.js";
import { EXIT_HELP, type Findings, nameOf } from "./findings.js";
import { notesAlong, pathTo } from "./paths.js";

function reportUnbalanced(findings: Findings, routine: Routine, { kind, node, state }: PathEvent): void {
  const left = -state.stackPointer.offset;
  const top = state.load(state.stackPointer, WORD);
  const verb = kind === EventKind.TailCall ? "jumps to another function" : "returns";
  const amount = plural(Math.abs(left), "byte");
  const mend = isCallersValue(top) && top.base < XMM0 ? `pop ${registerName(top.base)}` : `add rsp, ${left}`;
  findings.addOnce("unbalanced-stack", node, () => ({
    message:
      left > 0
        ? `${nameOf(routine)} ${verb} with ${amount} still on the stack`
        : `${nameOf(routine)} ${verb} after taking ${amount} too many off the stack`,
    notes: notesAlong(pathTo(findings.analysis, routine, node), true),
    help:
      left > 0
        ? `the return address must be on top, so undo each \`push\` and \`sub rsp\` first; \`${mend}\` may be missing`
        : "each `pop` needs a `push` before it on the same path, and each `add rsp` a `sub rsp`",
  }));
}

/**
 * A helper cannot return to what it has pushed itself. It may drop its return address to return to its caller's caller,
 * but pops that leave other values in the callee-saved registers have lost step with the pushes.
 */
function isWrongForHelper({ analysis }: Findings, routine: Routine, { kind, state }: PathEvent): boolean {
  const { offset } = state.stackPointer;
  if (kind !== EventKind.StrayReturn || offset <= 0) return kind === EventKind.StrayReturn && offset < 0;
  const holdsAnother = (register: number): boolean =>
    isCallersValue(state.registers[register]) && state.registers[register].base !== register;
  return !routine.isGuessed && membersOf(analysis.declarations.platform.calleeSaved).some(holdsAnother);
}

function checkExit(findings: Findings, routine: Routine, exit: PathEvent): void {
  const { kind, node, state } = exit;
  const { base, offset } = state.stackPointer;
  if (kind === EventKind.Return || base !== ENTRY_BASE) return;
  if (!routine.isProgramStart) {
    const isWrong = routine.convention !== undefined ? offset !== 0 : isWrongForHelper(findings, routine, exit);
    if (isWrong) reportUnbalanced(findings, routine, exit);
  } else if (kind === EventKind.StrayReturn) {
    findings.addOnce("return-from-start", node, () => ({
      message: "`_start` has nothing to return to",
      notes: notesAlong(pathTo(findings.analysis, routine, node)),
      help: EXIT_HELP,
    }));
  }
}

/** Whether some number of rounds of a loop, each of which moves the stack pointer by `drift`, moves it by `needed`. */
const mayBalance = (drift: number, needed: number): boolean => Number.isInteger(needed / drift) && needed / drift >= 1;

function depthNote({ from, stackPointer: { base, offset } }: Arrival, join: CodeNode): Note {
  const message =
    base === ENTRY_BASE
      ? `the path from here has ${plural(-offset, "byte")} on the stack`
      : `each round of this loop ${offset < 0 ? "adds" : "removes"} ${plural(Math.abs(offset), "byte")}`;
  return { message, at: (from ?? join).at };
}

/** A return, and the offset that the stack pointer must have at an earlier join for that return to be right. */
interface Requirement {
  readonly offset: number;
  readonly exit: CodeNode;
}

const driftsOf = (routine: Routine, join: CodeNode): Arrival[] =>
  (routine.unevenJoins.get(join) as Arrival[]).filter(
    ({ stackPointer: { base, offset } }) => base === baseAt(join, BaseKind.Join) && offset !== 0,
  );

/**
 * What all the returns after a join require, or undefined if they differ or the stack pointer is sorted out again.
 * The way out of a loop may lead through one more join, with the path that skips the loop.
 */
function requirementAt(routine: Routine, join: CodeNode, exits: readonly PathEvent[]): Requirement | undefined {
  const base = baseAt(join, BaseKind.Join);
  const all = exits
    .filter(({ state }) => state.stackPointer.base === base)
    .map(({ kind, node, state }): Requirement | undefined =>
      kind === EventKind.Return ? undefined : { offset: -state.stackPointer.offset, exit: node },
    );
  for (const [later, arrivals] of routine.unevenJoins) {
    for (const { stackPointer } of later === join ? [] : arrivals) {
      if (stackPointer.base !== base) continue;
      const isWayOut = driftsOf(routine, join).length > 0 && driftsOf(routine, later).length === 0;
      const required = isWayOut ? requirementAt(routine, later, exits) : undefined;
      all.push(required && { offset: required.offset - stackPointer.offset, exit: required.exit });
    }
  }
  return all.every((each) => each !== undefined && each.offset === all[0]?.offset) ? all[0] : undefined;
}

/**
 * Paths may join with different stack pointers if a frame pointer or a second condition sorts them out again. It is a
 * fault only if all the returns after the join take the same amount off the stack, which can suit only one path.
 */
function checkJoin(findings: Findings, routine: Routine, join: CodeNode, exits: readonly PathEvent[]): void {
  const required = requirementAt(routine, join, exits);
  const arrivals = routine.unevenJoins.get(join) as Arrival[];
  const outer = arrivals.filter(({ stackPointer }) => stackPointer.base !== baseAt(join, BaseKind.Join));
  if (required === undefined || outer.some(({ stackPointer }) => stackPointer.base !== ENTRY_BASE)) return;
  const start = outer[0].stackPointer.offset;
  const drifts = driftsOf(routine, join);
  if (drifts.length > 1 || drifts.some(({ stackPointer }) => mayBalance(stackPointer.offset, required.offset - start)))
    return;
  const rival = outer.find(({ stackPointer }) => stackPointer.offset !== start) ?? drifts[0];
  if (rival === undefined || arrivals.some(({ isDoubtful }) => isDoubtful)) return;
  findings.addOnce("uneven-stack", join, () => ({
    message: `paths of ${nameOf(routine)} join here with different amounts on the stack`,
    notes: [
      depthNote(outer[0], join),
      depthNote(rival, join),
      { message: `this return is right only for ${plural(-required.offset, "byte")}`, at: required.exit.at },
    ],
    help: "push and pop the same amount on each path, or keep the stack pointer in `rbp` and return with `leave`",
  }));
}

/** Checks that the return address is on top of the stack at each of a function's exits. */
export function checkStackBalance(findings: Findings, routine: Routine, exits: readonly PathEvent[]): void {
  for (const exit of exits) checkExit(findings, routine, exit);
  if (!routine.isProgramStart) for (const join of routine.unevenJoins.keys()) checkJoin(findings, routine, join, exits);
}

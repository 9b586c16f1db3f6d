import type { Note } from "../../diagnostics/problem.js";
import { plural } from "../../diagnostics/wording.js";
import { Flow } from "../../x86/effects/effects.js";
import type { Analysis } from "../analysis.js";
import { BaseKind, type Content, kindOfBase, UNKNOWN } from "../content.js";
import type { CodeNode } from "../node.js";
import type { Routine } from "../routine.js";
import type { MachineState } from "../state.js";

/** A node on a path, with the stack pointer before it runs. */
export interface PathStep {
  readonly node: CodeNode;
  readonly stackPointer: Content;
}

/** A message shows about this many steps of its path, beside the first. */
const MOST_STEPS_SHOWN = 4;

/**
 * A shortest path to `end`, on which `holds` is true of every state. It starts at the instruction that makes it true,
 * or else at the function's entry.
 */
export function pathTo(
  { stepper }: Analysis,
  routine: Routine,
  end: CodeNode,
  holds: (state: MachineState) => boolean = () => true,
): PathStep[] {
  const sources = new Map<CodeNode, CodeNode[]>();
  const steps = new Map<CodeNode, PathStep & { holds: boolean }>();
  const addEdge = (from: CodeNode | undefined, to: CodeNode, state: MachineState): void => {
    if (from !== undefined && holds(state)) sources.set(to, [...(sources.get(to) ?? []), from]);
  };
  for (const [leader, first] of routine.states) {
    let previous: CodeNode | undefined;
    const before = (node: CodeNode, state: MachineState): void => {
      steps.set(node, { node, stackPointer: state.stackPointer, holds: holds(state) });
      addEdge(previous, node, state);
      previous = node;
    };
    stepper.run(leader, first.clone(), { before, edge: addEdge });
  }

  // This searches backwards from the end, nearest first. A map visits the keys that are added on the way.
  const followers = new Map<CodeNode, CodeNode | undefined>([[end, undefined]]);
  let start = routine.entry;
  for (const node of followers.keys()) {
    if (steps.get(node)?.holds === false) {
      start = node;
      break;
    }
    for (const source of sources.get(node) ?? []) if (!followers.has(source)) followers.set(source, node);
  }
  const path: PathStep[] = [];
  for (
    let node: CodeNode | undefined = followers.has(start) ? start : end;
    node !== undefined;
    node = followers.get(node)
  ) {
    // Within a recursion this run knows more of a callee than the first did, and so may stop short of the end.
    path.push(steps.get(node) ?? { node, stackPointer: UNKNOWN });
  }
  return path;
}

function jumpNote({ node }: PathStep, next: PathStep): Note | undefined {
  const isChoice = node.flow === Flow.ConditionalJump || node.flow === Flow.IndirectJump;
  return isChoice && next.node !== node.next ? { message: "the path takes this jump", at: node.at } : undefined;
}

function stackNote({ node, stackPointer }: PathStep, next: PathStep): Note | undefined {
  const { base, offset } = next.stackPointer;
  if (base !== stackPointer.base) {
    return kindOfBase(base) === BaseKind.Aligned ? { message: "this aligns the stack", at: node.at } : undefined;
  }
  const growth = stackPointer.offset - offset;
  if (growth === 0) return undefined;
  const amount = plural(Math.abs(growth), "byte");
  return {
    message: growth > 0 ? `this puts ${amount} on the stack` : `this takes ${amount} off the stack`,
    at: node.at,
  };
}

/** Notes for the jumps that a path takes, and if asked, for what moves the stack pointer on it. */
export function notesAlong(path: readonly PathStep[], showsStack = false): Note[] {
  const notes = path.slice(0, -1).flatMap((step, index) => {
    const next = path[index + 1];
    return jumpNote(step, next) ?? (showsStack ? stackNote(step, next) : undefined) ?? [];
  });
  const hidden = notes.length - MOST_STEPS_SHOWN;
  if (hidden < 2) return notes;
  const half = MOST_STEPS_SHOWN / 2;
  return [...notes.slice(0, half), { message: `... ${hidden} more steps ...` }, ...notes.slice(-half)];
}

/** Notes for a path whose first instruction is the cause, which `message` describes. */
export function notesFromCause(path: readonly PathStep[], message: string): Note[] {
  return [{ message, at: path[0].node.at }, ...notesAlong(path)];
}

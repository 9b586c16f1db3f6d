import type { Note } from "../../diagnostics/problem.js";
import { plural } from "../../diagnostics/wording.js";
import { Flow } from "../../x86/effects/effects.js";
import type { Analysis } from "../analysis.js";
import { BaseKind, type Content, kindOfBase, UNKNOWN } from "../content.js";
import type { CodeNode } from "../node.js";
import type { Routine } from "../routine.js";
import { MachineState } from "../state.js";

/** A node on a path, with the stack pointer before it runs. */
export interface PathStep {
  readonly node: CodeNode;
  readonly stackPointer: Content;
}

/** A message shows about this many steps of its path, beside the first. */
const MOST_STEPS_SHOWN = 4;

type Condition = (state: MachineState) => boolean;

/**
 * The instructions that make a condition true. The state at a join may satisfy it because of one path alone, which
 * hides what the code there does on the others, so that code is run again with the state of a path that does not.
 */
function causesOf({ stepper }: Analysis, routine: Routine, holds: Condition): Set<CodeNode> {
  const causes = new Set<CodeNode>();
  const starts = new Map([...routine.states].filter(([, state]) => !holds(state)));
  const startAt = (leader: CodeNode, state: MachineState): void => {
    if (!starts.has(leader) && routine.states.has(leader) && !holds(state)) starts.set(leader, state.clone());
  };
  startAt(routine.entry, MachineState.atEntry(!routine.isProgramStart));
  for (const [leader, first] of starts) {
    let suspect: CodeNode | undefined;
    const before = (node: CodeNode, state: MachineState): void => {
      const isTrue = holds(state);
      if (isTrue && suspect !== undefined) causes.add(suspect);
      suspect = isTrue ? undefined : node;
    };
    const edge = (from: CodeNode, to: CodeNode, state: MachineState): void => {
      if (from === suspect && holds(state)) causes.add(from);
      startAt(to, state);
    };
    stepper.run(leader, first.clone(), { before, edge });
  }
  return causes;
}

/**
 * A shortest path to `end`, on which `holds` is true of every state. It starts at the instruction that makes it true,
 * or else at the function's entry.
 */
export function pathTo(analysis: Analysis, routine: Routine, end: CodeNode, holds?: Condition): PathStep[] {
  const sources = new Map<CodeNode, CodeNode[]>();
  const steps = new Map<CodeNode, PathStep>();
  const addEdge = (from: CodeNode | undefined, to: CodeNode, state: MachineState): void => {
    if (from !== undefined && holds?.(state) !== false) sources.set(to, [...(sources.get(to) ?? []), from]);
  };
  for (const [leader, first] of routine.states) {
    let previous: CodeNode | undefined;
    const before = (node: CodeNode, state: MachineState): void => {
      steps.set(node, { node, stackPointer: state.stackPointer });
      addEdge(previous, node, state);
      previous = node;
    };
    analysis.stepper.run(leader, first.clone(), { before, edge: addEdge });
  }

  // This searches backwards from the end, nearest first. A map visits the keys that are added on the way.
  const causes = holds && causesOf(analysis, routine, holds);
  const followers = new Map<CodeNode, CodeNode | undefined>([[end, undefined]]);
  let start = routine.entry;
  for (const node of followers.keys()) {
    if (node !== end && causes?.has(node)) {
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

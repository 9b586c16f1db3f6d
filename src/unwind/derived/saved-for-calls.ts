import type { CodeNode } from "../../analysis/node.js";
import type { Routine } from "../../analysis/routine.js";
import type { Stepper } from "../../analysis/stepper.js";

/** The instructions from one leader up to the next ones. */
interface Block {
  readonly nodes: CodeNode[];
  readonly successors: Block[];
  readonly predecessors: Block[];
  /** The registers that some path changes after the block. */
  changedLater: number;
  /** Whether some path makes a call before the block. */
  followsCall: boolean;
}

function blocksOf({ states }: Routine, stepper: Stepper): Block[] {
  const blocks = new Map<CodeNode, Block>();
  for (const leader of states.keys()) {
    blocks.set(leader, { nodes: [], successors: [], predecessors: [], changedLater: 0, followsCall: false });
  }
  for (const [leader, state] of states) {
    const block = blocks.get(leader) as Block;
    stepper.run(leader, state.clone(), {
      before: (node) => block.nodes.push(node),
      edge: (_, to) => {
        const successor = blocks.get(to);
        if (successor === undefined) return;
        block.successors.push(successor);
        successor.predecessors.push(block);
      },
    });
  }
  return [...blocks.values()];
}

function spreadChangesBackwards(blocks: readonly Block[]): void {
  const waiting = new Set(blocks.toReversed());
  for (const block of waiting) {
    waiting.delete(block);
    const changed = block.nodes.reduce((all, { changes }) => all | changes, block.changedLater);
    for (const predecessor of block.predecessors) {
      if ((changed & ~predecessor.changedLater) === 0) continue;
      predecessor.changedLater |= changed;
      waiting.add(predecessor);
    }
  }
}

function spreadCallsForwards(blocks: readonly Block[]): void {
  const reached = new Set(blocks.filter(({ nodes }) => nodes.some(({ isCall }) => isCall)));
  for (const { successors } of reached) {
    for (const successor of successors) {
      successor.followsCall = true;
      reached.add(successor);
    }
  }
}

/**
 * A function that saves a register, makes a call and then loads the register again may know that the callee changes
 * it. From the call up to that load, only the saved copy is sure. This gives those registers for each instruction.
 * A register that is never loaded again is left out, since its push may only have made room for a variable.
 */
export function registersSavedForCalls(routine: Routine, stepper: Stepper): Map<CodeNode, number> {
  const blocks = blocksOf(routine, stepper);
  spreadChangesBackwards(blocks);
  spreadCallsForwards(blocks);
  const registers = new Map<CodeNode, number>();
  for (const { nodes, changedLater, followsCall } of blocks) {
    const first = followsCall ? 0 : nodes.findIndex(({ isCall }) => isCall);
    let changed = changedLater;
    for (let i = nodes.length - 1; first >= 0 && i >= first; i--) {
      changed |= nodes[i].changes;
      registers.set(nodes[i], changed);
    }
  }
  return registers;
}

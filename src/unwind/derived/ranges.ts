import type { Analysis } from "../../analysis/analysis.js";
import { commonFrame, type Frame } from "../../analysis/frames.js";
import { type CodeNode, NodeKind } from "../../analysis/node.js";
import type { Routine } from "../../analysis/routine.js";
import { Binding } from "../../object/model.js";
import type { Section } from "../../unit/section.js";
import type { Sym } from "../../unit/symbol.js";
import { type Gap, RoutineFrames } from "./routine-frames.js";

/** An instruction, and the frame from its first byte until it has finished. */
export interface Point {
  readonly node: CodeNode;
  readonly frame: Frame;
}

/** Instructions that follow one another in a section, with at most padding between them. */
export interface CodeRange {
  readonly section: Section;
  /** The function or cold part that it is in, for messages. */
  readonly symbol: Sym | undefined;
  readonly points: readonly Point[];
  /** Whether only a program's entry point reaches it, so that there is no caller. */
  readonly isOutermost: boolean;
}

export const endOf = ({ node }: Point): number => node.offset + node.size;

export type GapListener = (symbol: Sym | undefined, gap: Gap) => void;

/** Finds the code that can be described, with frames that are right for every function that runs it. */
export class Coverage {
  /** For each node, the functions that reach it. */
  private readonly users = new Map<CodeNode, Routine[]>();
  private readonly frames = new Map<CodeNode, Frame>();
  private readonly gaps = new Map<Routine, Gap>();

  /** `hasOwnTable` tells the code that the source describes itself. */
  constructor(
    private readonly analysis: Analysis,
    private readonly hasOwnTable: (node: CodeNode) => boolean,
  ) {
    const conflicts = new Set<CodeNode>();
    const lentRegisters = new Map<Routine, number>();
    for (const routine of analysis.calleesFirst.toReversed()) {
      if (routine.lostAt !== undefined && analysis.innerEntries.has(routine.entry)) continue;
      const { frames, gap } = new RoutineFrames(routine, analysis, lentRegisters);
      if (gap !== undefined) this.gaps.set(routine, gap);
      for (const [node, frame] of frames) {
        const users = this.users.get(node) ?? [];
        if (users.push(routine) === 1) this.users.set(node, users);
        if (routine.isProgramStart && users.length > 1) continue;
        const others = users.slice(0, -1).every((each) => each.isProgramStart) ? frame : this.frames.get(node);
        const common = others && frame && commonFrame(others, frame);
        if (common !== undefined) this.frames.set(node, common);
        else conflicts.add(node);
      }
    }
    for (const node of conflicts) {
      const gap = { node, reason: "functions with different frames share this code" };
      for (const routine of this.users.get(node) ?? []) if (!this.gaps.has(routine)) this.gaps.set(routine, gap);
    }
  }

  /** Gives the ranges that can be described, and tells `onGap` of each function or other code that cannot. */
  ranges(onGap: GapListener): CodeRange[] {
    for (const [{ entry, symbol, isGuessed }, gap] of [...this.gaps].sort(
      ([a], [b]) => a.entry.index - b.entry.index,
    )) {
      if (!this.hasOwnTable(entry) && (!isGuessed || this.mayBeEntered(entry))) onGap(symbol, gap);
    }
    const ranges: CodeRange[] = [];
    for (const { section, symbol, nodes, routine } of this.analysis.extents()) {
      let current: (CodeRange & { points: Point[] }) | undefined;
      let isReported = routine !== undefined && this.gaps.has(routine);
      for (const node of nodes) {
        const users = this.users.get(node) ?? [];
        if (users.length === 0 && node.kind === NodeKind.Filler && !this.mayBeEntered(node)) continue;
        if (this.hasOwnTable(node) || users.every((each) => this.gaps.has(each))) {
          current = undefined;
          if (isReported || users.length > 0 || this.hasOwnTable(node) || !this.mayBeEntered(node)) continue;
          onGap(symbol, { node, reason: "jas cannot tell how the code here is reached" });
          isReported = true;
          continue;
        }
        const isOutermost = users.every((each) => each.isProgramStart);
        if (current?.isOutermost !== isOutermost) {
          current = { section, symbol, points: [], isOutermost };
          ranges.push(current);
        }
        current.points.push({ node, frame: this.frames.get(node) as Frame });
      }
    }
    return ranges;
  }

  /** Whether code that the analysis has not seen may come here. If not, code that no function reaches is dead. */
  private mayBeEntered({ labels, kind }: CodeNode): boolean {
    const { addressTaken } = this.analysis.program;
    return (
      kind === NodeKind.Instruction && labels.some((each) => each.binding !== Binding.Local || addressTaken.has(each))
    );
  }
}

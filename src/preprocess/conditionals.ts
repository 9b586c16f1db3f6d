import type { Token } from "../../grammar/nasm/token.js";
import { NOWHERE, type Position } from "../source/positions.js";
import { LineRole } from "./directive.js";
import { FrameKind } from "./frames.js";
import { type PreparedLine, unmatched } from "./lines.js";
import type { Preprocessor } from "./preprocessor.js";
import { focusOn } from "./tokens.js";

const enum BranchState {
  Taking,
  /** No branch has been taken yet. */
  Seeking,
  /** The remaining branches are skipped: one was taken, a condition had an error, or an outer conditional skips. */
  Done,
}

interface OpenConditional {
  state: BranchState;
  readonly keyword: Token;
  readonly at: Position;
  sawElse: boolean;
  /** The directive that began the present branch. It is `NOWHERE` if an outer conditional skips this one. */
  branchAt: Position;
}

/**
 * The stack of open conditionals whose branches are found by skipping line by line. These are the conditionals of a
 * file, and those in a stored block that `linkBlocks` could not match up in advance.
 */
export class Conditionals {
  skipping = false;
  depth = 0;
  /** How many of the open conditionals belong to the files that include this one. */
  outerDepth = 0;
  private readonly open: OpenConditional[] = [];

  constructor(private readonly pp: Preprocessor) {}

  /** Handles a line that is being skipped, or an `%if`, `%elif`, `%else` or `%endif` that is not. */
  step(line: PreparedLine): void {
    if (line.role === LineRole.If) {
      const { skipping } = this;
      const branchAt = skipping ? NOWHERE : line.position;
      const open = {
        state: BranchState.Done,
        keyword: line.keyword,
        at: this.pp.frames.position(),
        sawElse: false,
        branchAt,
      };
      this.depth = this.open.push(open);
      if (!skipping) this.test(open, line);
    } else if (line.role === LineRole.EndIf) {
      this.endBranch(this.innermost(line), line);
      this.closeTo(this.depth - 1);
    } else if (line.role === LineRole.Elif || line.role === LineRole.Else) this.branch(this.innermost(line), line);
  }

  closeTo(depth: number): void {
    this.depth = this.open.length = Math.min(depth, this.depth);
    this.skipping = this.depth > 0 && this.open[this.depth - 1].state !== BranchState.Taking;
  }

  /** Reports the innermost conditional that a file leaves open, and closes them all. */
  endFile(): void {
    if (this.depth <= this.outerDepth) return;
    const { keyword, at } = this.open[this.depth - 1];
    this.closeTo(this.outerDepth);
    this.pp.reporter.report("unclosed-block", at, `this \`${keyword.text}\` has no \`%endif\``, focusOn(keyword));
  }

  private innermost(line: PreparedLine): OpenConditional {
    if (this.depth > this.outerDepth) return this.open[this.depth - 1];
    throw unmatched(line, "%if");
  }

  private endBranch(open: OpenConditional, { position }: PreparedLine): void {
    if (open.branchAt === NOWHERE) return;
    const { frames, observer } = this.pp;
    if (open.state !== BranchState.Taking && frames.top.kind === FrameKind.File)
      observer.skipped?.(open.branchAt, position);
    open.branchAt = position;
  }

  private branch(open: OpenConditional, line: PreparedLine): void {
    this.endBranch(open, line);
    if (open.sawElse) {
      const message = `this \`${line.keyword.text}\` comes after the \`%else\`, so its lines are never used`;
      this.pp.report("branch-after-else", message, focusOn(line.keyword));
    }
    open.sawElse ||= line.role === LineRole.Else;
    if (open.state === BranchState.Seeking && line.role === LineRole.Elif) this.test(open, line);
    else this.enter(open, open.state === BranchState.Seeking ? BranchState.Taking : BranchState.Done);
  }

  private test(open: OpenConditional, line: PreparedLine): void {
    // The state is set first so that no branch is taken if the condition throws.
    this.enter(open, BranchState.Done);
    this.enter(open, this.pp.runner.holds(line, this.pp.frames.top) ? BranchState.Taking : BranchState.Seeking);
  }

  private enter(open: OpenConditional, state: BranchState): void {
    open.state = state;
    this.skipping = state !== BranchState.Taking;
  }
}

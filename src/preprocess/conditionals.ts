import type { Token } from "../../grammar/nasm/token.js";
import type { Position } from "../source/positions.js";
import { Role } from "./directive.js";
import { type Line, unmatched } from "./lines.js";
import type { Preprocessor } from "./preprocessor.js";
import { focusOn } from "./tokens.js";

const enum State {
  Taking,
  /** No branch has been taken yet. */
  Seeking,
  /** The remaining branches are skipped: one was taken, a condition had an error, or an outer conditional skips. */
  Done,
}

interface Open {
  state: State;
  readonly keyword: Token;
  readonly at: Position;
  sawElse: boolean;
}

/**
 * The stack of open conditionals whose branches are found by skipping line by line. These are the conditionals of a
 * file, and those in a stored block that `linkBlocks` could not match up in advance.
 */
export class Conditionals {
  skipping = false;
  depth = 0;
  /** How many of the open conditionals belong to the files that include this one. */
  floor = 0;
  private readonly open: Open[] = [];

  constructor(private readonly pp: Preprocessor) {}

  /** Handles a line that is being skipped, or an `%if`, `%elif`, `%else` or `%endif` that is not. */
  step(line: Line): void {
    if (line.role === Role.If) {
      const { skipping } = this;
      const open = { state: State.Done, keyword: line.keyword, at: this.pp.frames.position(), sawElse: false };
      this.depth = this.open.push(open);
      if (!skipping) this.test(open, line);
    } else if (line.role === Role.EndIf) {
      this.innermost(line);
      this.closeTo(this.depth - 1);
    } else if (line.role === Role.Elif || line.role === Role.Else) this.branch(this.innermost(line), line);
  }

  closeTo(depth: number): void {
    this.depth = this.open.length = Math.min(depth, this.depth);
    this.skipping = this.depth > 0 && this.open[this.depth - 1].state !== State.Taking;
  }

  /** Reports the innermost conditional that a file leaves open, and closes them all. */
  endFile(): void {
    if (this.depth <= this.floor) return;
    const { keyword, at } = this.open[this.depth - 1];
    this.closeTo(this.floor);
    this.pp.reporter.report("unclosed-block", at, `this \`${keyword.text}\` has no \`%endif\``, focusOn(keyword));
  }

  private innermost(line: Line): Open {
    if (this.depth > this.floor) return this.open[this.depth - 1];
    throw unmatched(line, "%if");
  }

  private branch(open: Open, line: Line): void {
    if (open.sawElse) {
      const message = `this \`${line.keyword.text}\` comes after the \`%else\`, so its lines are never used`;
      this.pp.report("branch-after-else", message, focusOn(line.keyword));
    }
    open.sawElse ||= line.role === Role.Else;
    if (open.state === State.Seeking && line.role === Role.Elif) this.test(open, line);
    else this.enter(open, open.state === State.Seeking ? State.Taking : State.Done);
  }

  private test(open: Open, line: Line): void {
    // The state is set first so that no branch is taken if the condition throws.
    this.enter(open, State.Done);
    this.enter(open, this.pp.runner.holds(line, this.pp.frames.top) ? State.Taking : State.Seeking);
  }

  private enter(open: Open, state: State): void {
    open.state = state;
    this.skipping = state !== State.Taking;
  }
}

import { Kind } from "../../grammar/nasm/token.js";
import { isStackOverflow, Problem } from "../diagnostics/problem.js";
import { type Condition, type Directive, type DirectiveHandler, LineRole } from "./directive.js";
import { defineMacro, startRepeat } from "./directives/blocks.js";
import { readName } from "./directives/operands.js";
import { markLine } from "./directives/source.js";
import { FrameKind, type InputFrame } from "./frames.js";
import { limitExceeded } from "./limits.js";
import { innerBlock, PreparedLine, unmatched } from "./lines.js";
import { tellReferences } from "./macro-events.js";
import type { Meaning } from "./meaning.js";
import { type Answer, Memo } from "./memo.js";
import type { Preprocessor } from "./preprocessor.js";
import { Reader } from "./reader.js";
import { LINES_BETWEEN_SAMPLES } from "./runaway-guard.js";
import { skipSpaces, type Tokens } from "./tokens.js";

/** A condition or `%assign` is memoised once its line has run this many times. */
const RUNS_BEFORE_MEMO = 3;

/** The preprocessor's main loop, which takes lines from the top frame and runs them. */
export class Runner {
  private readonly reader: Reader;
  private readonly tellsReferences: boolean;

  constructor(private readonly pp: Preprocessor) {
    this.reader = new Reader(pp);
    this.tellsReferences = pp.observer.macroReference !== undefined;
  }

  /** Runs until the top frame, and all frames that it starts, have ended. */
  run(): void {
    const { frames } = this.pp;
    const { depth } = frames.top;
    while (frames.top.depth >= depth) {
      try {
        const frame = frames.top;
        if (frame.bytes === undefined) this.runBlocks();
        else this.runText(frame, frame.bytes);
      } catch (error) {
        this.recover(error);
      }
    }
  }

  /** Whether the condition of an `%if` or `%elif` holds. */
  holds(line: PreparedLine, frame: InputFrame): boolean {
    if (this.tellsReferences && !line.areReferencesTold) tellReferences(this.pp, line);
    const directive = line.directive as Directive;
    const test = directive.condition as Condition;
    const answer =
      line.memo?.recall(frame.visibleArgs, this.pp.definitions) ??
      this.computeAndMemoise(line, frame, test.holds, test.pure);
    return answer !== directive.negated;
  }

  private runText(frame: InputFrame, bytes: Uint8Array): void {
    const { pp } = this;
    const line = this.reader.next(frame, bytes);
    if (line === undefined) pp.endText(frame);
    else if (pp.conditionals.skipping) pp.conditionals.step(line);
    else this.runLine(line, frame);
  }

  /** Runs the stored lines of macros and repeats until the top frame is a file or inserted text again. */
  private runBlocks(): void {
    const { frames, conditionals, limits, runawayGuard } = this.pp;
    for (let frame = frames.top; frame.bytes === undefined; frame = frames.top) {
      if (frame.index === frame.end) {
        if (frame.repeatsLeft-- === 0) frames.pop();
        else frame.index = frame.start;
        continue;
      }
      const line = frame.lines[frame.index++];
      if (++runawayGuard.lines > limits.lines) {
        throw limitExceeded("lines", `macros and repeats have produced more than ${limits.lines} lines`);
      }
      if ((runawayGuard.lines & (LINES_BETWEEN_SAMPLES - 1)) === 0) runawayGuard.takeSample();
      if (conditionals.skipping) conditionals.step(line);
      else if (line.toNextBranch === 0) this.runLine(line, frame);
      else if (line.role === LineRole.If) this.chooseBranch(line, frame);
      else frame.index += line.toEnd;
    }
  }

  private chooseBranch(first: PreparedLine, frame: InputFrame): void {
    for (let line = first; !this.holds(line, frame); ) {
      frame.index += line.toNextBranch;
      line = frame.lines[frame.index - 1];
      if (line.role !== LineRole.Elif) return;
    }
  }

  private runLine(line: PreparedLine, frame: InputFrame): void {
    if (this.tellsReferences && !line.areReferencesTold) tellReferences(this.pp, line);
    const { role } = line;
    if (role === LineRole.Statement) this.runStatement(line, frame);
    else if (role === LineRole.Command)
      ((line.directive as Directive).run as DirectiveHandler<void>)(this.pp, this.operands(line, frame), line.keyword);
    else if (role === LineRole.Assign) this.assign(line, frame);
    else if (role === LineRole.Macro || role === LineRole.Repeat) this.openBlock(line, frame);
    else if (role === LineRole.EndMacro) throw unmatched(line, "%macro");
    else if (role === LineRole.EndRepeat) throw unmatched(line, "%rep");
    else if (role === LineRole.LineMark) markLine(this.pp, line);
    else this.pp.conditionals.step(line);
  }

  private operands(line: PreparedLine, frame: InputFrame): Tokens {
    const { pp } = this;
    return line.needsSubstitution ? pp.substituter.substitute(line.tokens, frame.call, pp.substituted) : line.tokens;
  }

  private runStatement(line: PreparedLine, frame: InputFrame): void {
    const { pp } = this;
    const tokens = this.operands(line, frame);
    // An argument or `%[…]` may supply a directive.
    const directive = tokens[skipSpaces(tokens, 0)].kind === Kind.Directive ? pp.directives.ofLine(tokens) : undefined;
    if (directive !== undefined) this.runLine(new PreparedLine(tokens, line.position, directive), frame);
    else {
      const expanded = pp.expand(tokens);
      if (!pp.macros.call(expanded)) pp.emitStatement(expanded);
    }
  }

  private openBlock(line: PreparedLine, frame: InputFrame): void {
    const { bytes } = frame;
    const body =
      bytes === undefined
        ? innerBlock(line, frame.lines, frame.index, frame.end)
        : this.reader.block(line, frame, bytes);
    let rounds = 0;
    if (line.role === LineRole.Repeat) rounds = startRepeat(this.pp, this.operands(line, frame), body);
    else defineMacro(this.pp, this.operands(line, frame), line, body);
    // The body is skipped only now, so that messages from the calls above point at the opening line.
    frame.index += line.toEnd;
    if (line.role === LineRole.Repeat) this.pp.runawayGuard.noteRepeat(line, rounds);
  }

  /** Runs `%assign`. If the name is written literally, as it usually is, the value can be memoised. */
  private assign(line: PreparedLine, frame: InputFrame): void {
    const { pp } = this;
    const { ignoresCase } = line.directive as Directive;
    const { tokens } = line;
    if (tokens[0].kind === Kind.Name && tokens[1].kind === Kind.Space) {
      const value =
        line.memo?.recall(frame.visibleArgs, pp.definitions) ??
        this.computeAndMemoise(line, frame, assignedValue, true);
      pp.definitions.define(tokens[0], value as Meaning, ignoresCase);
    } else {
      const operands = this.operands(line, frame);
      const { name, end } = readName(pp, operands, line.keyword);
      pp.definitions.define(name, pp.definitions.numberBody(pp.evaluate(operands, end)), ignoresCase);
    }
  }

  private computeAndMemoise(
    line: PreparedLine,
    frame: InputFrame,
    answer: DirectiveHandler<Answer>,
    pure: boolean,
  ): Answer {
    const { pp } = this;
    if (++line.runs === RUNS_BEFORE_MEMO && pure && pp.settings.fastPaths && Memo.canMemoise(line.tokens))
      line.memo = new Memo(line.tokens);
    const operands = this.operands(line, frame);
    const trace = line.memo?.beginTrace(frame.visibleArgs);
    pp.expander.trace = trace;
    const result = answer(pp, operands, line.keyword);
    pp.expander.trace = undefined;
    if (trace !== undefined && !trace.uncacheable) line.memo?.remember(trace, result);
    return result;
  }

  private recover(error: unknown): void {
    const { frames, expander, reporter, settings } = this.pp;
    expander.reset();
    reporter.caught(isStackOverflow(error) && settings.hasFullStack ? tooDeep() : error, frames.position());
    const frame = frames.top;
    if (frame.kind !== FrameKind.Call && frame.kind !== FrameKind.Repeat) return;
    // If the failed line opens a conditional or a block, all of that is skipped.
    const line = frame.lines[frame.index - 1];
    frame.index = Math.min(frame.end, frame.index + line.toEnd);
  }
}

const assignedValue: DirectiveHandler<Meaning> = (pp, operands) => pp.definitions.numberBody(pp.evaluate(operands, 2));

/** Single-line macros are expanded recursively, so JavaScript's stack may overflow before `macro-levels` is reached. */
const tooDeep = (): Problem =>
  new Problem("preprocessor-limit", "single-line macros are nested too deeply in this line");

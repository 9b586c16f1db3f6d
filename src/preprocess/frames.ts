import { END } from "../../grammar/nasm/lexeme.js";
import { withFinalNewline } from "../../grammar/nasm/scanner.js";
import type { Token } from "../../grammar/nasm/token.js";
import { NOWHERE, type Position, type SourceFile, type SourceMap } from "../source/positions.js";
import { MacroArguments } from "./arguments.js";
import type { ProgressSample } from "./extrapolate.js";
import type { Block, PreparedLine } from "./lines.js";
import type { Macro } from "./macros.js";

export const enum FrameKind {
  File,
  Call,
  Repeat,
  /**
   * A line that the assembler asked to have run. It is in no file, and takes the position of the line that caused it.
   */
  Inserted,
  /** The lines that a macro of a `%use` package has generated. They take the position of the call. */
  BuiltinCall,
}

/** One source of lines: a file, a macro call or a repeat. Frames are reused, so that a macro call allocates nothing. */
export class InputFrame {
  kind = FrameKind.File;
  /** The frame of the innermost macro call, whose arguments `%1` and the like refer to. */
  call: InputFrame | undefined = undefined;
  /** The depth of the stack of conditionals when the frame began, to which `%exitrep` and `%exitmacro` return. */
  conditionalDepth = 0;

  // These fields serve a macro's or a repeat's body. `index` is the line after the one that is running.
  lines: readonly PreparedLine[] = [];
  start = 0;
  end = 0;
  index = 0;
  repeatsLeft = 0;
  /** How many lines macros and repeats had produced when the frame began. */
  startedAt = 0;
  /** The samples from which the cost of a long repeat is extrapolated. */
  samples: ProgressSample[] | undefined = undefined;

  // These fields serve a file or inserted text.
  file: SourceFile | undefined = undefined;
  bytes: Uint8Array | undefined = undefined;
  offset = 0;
  at: Position = NOWHERE;

  // These fields serve a macro call.
  macro: Macro | undefined = undefined;
  readonly args = new MacroArguments();
  /** The arguments of `call`, if the frame is within a macro call. */
  visibleArgs: MacroArguments = this.args;
  /** The macro's name as the call spelt it. */
  name: Token = END;
  label: Token | undefined = undefined;
  /** The prefix of this call's `%%name` labels, such as `..@12.`. It is created on first use. */
  localPrefix: Token | undefined = undefined;
  /** The call's number in the source map, or -1 until a position needs it. */
  expansion = -1;

  constructor(readonly depth: number) {}
}

/**
 * The stack of files, macro calls and repeats. It is explicit, so that deep nesting cannot overflow JavaScript's stack.
 */
export class InputStack {
  private readonly frames: InputFrame[] = [new InputFrame(0)];
  /** The running frame. The frame at depth 0 is a sentinel that has no lines. */
  top: InputFrame = this.frames[0];
  fileDepth = 0;

  constructor(private readonly sources: SourceMap) {}

  /** Returns the frame that the next push will use, so that a call's arguments can be read straight into it. */
  next(): InputFrame {
    const depth = this.top.depth + 1;
    if (depth === this.frames.length) this.frames.push(new InputFrame(depth));
    return this.frames[depth];
  }

  pushFile(file: SourceFile, conditionals: number): void {
    this.pushBytes(FrameKind.File, file.bytes, conditionals).file = file;
    this.fileDepth++;
  }

  pushInserted(bytes: Uint8Array, conditionals: number): void {
    const at = this.position();
    const frame = this.pushBytes(FrameKind.Inserted, bytes, conditionals);
    frame.file = undefined;
    frame.at = at;
  }

  pushCall(macro: Macro, name: Token, label: Token | undefined, conditionals: number): void {
    const frame = this.pushBlock(FrameKind.Call, macro.body, conditionals);
    frame.call = frame;
    frame.visibleArgs = frame.args;
    frame.macro = macro;
    frame.name = name;
    frame.label = label;
    frame.localPrefix = undefined;
    frame.expansion = -1;
    macro.running = true;
  }

  pushBuiltinCall(macro: Macro, lines: Block, conditionals: number): void {
    const frame = this.pushBlock(FrameKind.BuiltinCall, lines, conditionals);
    frame.call = undefined;
    frame.macro = macro;
    macro.running = true;
  }

  pushRepeat(body: Block, count: number, conditionals: number): void {
    const { call } = this.top;
    const frame = this.pushBlock(FrameKind.Repeat, body, conditionals);
    frame.call = call;
    frame.visibleArgs = (call ?? frame).args;
    frame.repeatsLeft = count - 1;
    frame.samples = undefined;
  }

  pop(): void {
    const frame = this.top;
    if (frame.kind === FrameKind.Call || frame.kind === FrameKind.BuiltinCall) (frame.macro as Macro).running = false;
    else if (frame.kind === FrameKind.File) this.fileDepth--;
    this.top = this.frames[frame.depth - 1];
  }

  /** Pops a frame and those above it, and makes the `%rep` or the call that started it the running line again. */
  returnToOpening(frame: InputFrame): void {
    while (this.top.depth >= frame.depth) this.pop();
    if (frame.kind === FrameKind.Repeat && this.top.bytes === undefined) this.top.index = frame.start;
  }

  /** The open frames, outermost first. */
  active(): InputFrame[] {
    return this.frames.slice(1, this.top.depth + 1);
  }

  /** Returns the innermost frame of the given kind, looking no further out than the current file. */
  innermost(kind: FrameKind): InputFrame | undefined {
    for (let { depth } = this.top; depth > 0; depth--) {
      const frame = this.frames[depth];
      if (frame.kind === kind) return frame;
      if (frame.kind === FrameKind.File) break;
    }
    return undefined;
  }

  /** Returns the running line's position. Calls are added to the source map only here, as most lines never need one. */
  position(): Position {
    const { top } = this;
    if (top.call !== undefined && top.call.expansion < 0) this.recordCalls();
    return this.positionIn(top);
  }

  /** Returns where the running line is written. This is cheaper than `position`, but omits the chain of macro calls. */
  writtenAt(): Position {
    const { top } = this;
    return top.bytes === undefined && top.depth > 0 ? top.lines[top.index - 1].position : top.at;
  }

  private positionIn(frame: InputFrame): Position {
    if (frame.bytes !== undefined || frame.depth === 0) return frame.at;
    const { position } = frame.lines[frame.index - 1];
    return frame.call === undefined ? position : this.sources.inExpansion(position, frame.call.expansion);
  }

  private recordCalls(): void {
    const { frames } = this;
    let { depth } = this.top;
    while (frames[depth - 1].call?.expansion === -1) depth--;
    for (; depth <= this.top.depth; depth++) {
      const frame = frames[depth];
      if (frame.kind !== FrameKind.Call) continue;
      frame.expansion = this.sources.addExpansion((frame.macro as Macro).id, this.positionIn(frames[depth - 1]));
    }
  }

  private push(kind: FrameKind, conditionals: number): InputFrame {
    const frame = this.next();
    frame.kind = kind;
    frame.conditionalDepth = conditionals;
    frame.repeatsLeft = 0;
    this.top = frame;
    return frame;
  }

  private pushBytes(kind: FrameKind, bytes: Uint8Array, conditionals: number): InputFrame {
    const frame = this.push(kind, conditionals);
    frame.call = undefined;
    frame.bytes = withFinalNewline(bytes);
    frame.offset = 0;
    return frame;
  }

  private pushBlock(kind: FrameKind, block: Block, conditionals: number): InputFrame {
    const frame = this.push(kind, conditionals);
    frame.bytes = undefined;
    frame.lines = block.lines;
    frame.start = block.start;
    frame.end = block.end;
    frame.index = block.start;
    return frame;
  }
}

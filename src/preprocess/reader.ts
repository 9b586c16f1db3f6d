import { END } from "../../grammar/nasm/lexeme.js";
import { mayBeDirective, skipLine } from "../../grammar/nasm/scanner.js";
import { Flag, Kind } from "../../grammar/nasm/token.js";
import { LineRole } from "./directive.js";
import { markLine } from "./directives/source.js";
import type { InputFrame } from "./frames.js";
import type { PlainRun } from "./host.js";
import { type Block, linkBlocks, PreparedLine, unclosed } from "./lines.js";
import type { Preprocessor } from "./preprocessor.js";
import type { Tokens } from "./tokens.js";

const LINES_BEFORE_RUN = 200;

/** Reads lines from the text of a file, or from text that the assembler inserted. */
export class Reader {
  constructor(private readonly pp: Preprocessor) {}

  /**
   * Returns the next line that needs preprocessing, or undefined at the end. Lines before it go straight to the host.
   */
  next(frame: InputFrame, bytes: Uint8Array): PreparedLine | undefined {
    const { conditionals, host, settings } = this.pp;
    let plainLines = 0;
    let run: PlainRun | undefined;
    while (frame.offset < bytes.length) {
      if (run !== undefined) frame.offset = run.skipKnown(bytes, frame.offset);
      if (frame.offset >= bytes.length) break;
      if (conditionals.skipping && settings.fastPaths && !settings.tasm && !mayBeDirective(bytes, frame.offset)) {
        frame.offset = skipLine(bytes, frame.offset);
        continue;
      }
      const tokens = this.scan(frame, bytes);
      if (tokens[0] === END) continue;
      if (!conditionals.skipping && this.isPlain(tokens)) {
        host.line(tokens, frame.at);
        run?.learn(bytes);
        if (++plainLines === LINES_BEFORE_RUN) run = host.beginPlainRun();
      } else {
        const line = this.classify(tokens, frame);
        if (line !== undefined) return line;
      }
    }
    return undefined;
  }

  /** Reads the body of the `%macro` or `%rep` on the line that was just read. */
  block(opening: PreparedLine, frame: InputFrame, bytes: Uint8Array): Block {
    const closing = opening.role === LineRole.Macro ? LineRole.EndMacro : LineRole.EndRepeat;
    const lines: PreparedLine[] = [];
    let depth = 1;
    while (frame.offset < bytes.length) {
      const tokens = this.scan(frame, bytes);
      const line = tokens[0] === END ? undefined : this.classify(tokens, frame);
      if (line === undefined) continue;
      if (line.role === opening.role) depth++;
      else if (line.role === closing && --depth === 0) break;
      lines.push(line);
    }
    frame.at = opening.position;
    if (depth > 0) throw unclosed(opening, lines);
    linkBlocks(lines);
    return { lines, start: 0, end: lines.length };
  }

  private scan(frame: InputFrame, bytes: Uint8Array): Tokens {
    const { scanner } = this.pp;
    if (frame.file !== undefined) frame.at = frame.file.base + frame.offset;
    frame.offset = scanner.scanLine(bytes, frame.offset);
    if (scanner.commentSwallowedCode && !this.pp.conditionals.skipping) {
      this.pp.report("comment-continues", "this comment ends with `\\`, so it takes in the next line", {
        help: "remove the backslash, or put something after it",
      });
    }
    return scanner.tokens;
  }

  /** Whether a freshly scanned line can go to the assembler as it is. */
  private isPlain(tokens: Tokens): boolean {
    const { definitions, macros, settings } = this.pp;
    const special = definitions.lookUpFlags | Flag.Overflow;
    for (let at = 0; tokens[at] !== END; at++) {
      const token = tokens[at];
      if (token.meaning !== undefined || token.macro !== undefined) return false;
      if ((token.flags & special) === 0) continue;
      if (token.flags & (Flag.Preprocessor | Flag.Overflow)) return false;
      if (definitions.find(token) !== undefined || macros.mayCall(token)) return false;
    }
    return tokens[0].kind !== Kind.Other && !settings.tasm;
  }

  /** Finds a line's directive. A `%line` is obeyed at once, and then the result is undefined. */
  private classify(tokens: Tokens, frame: InputFrame): PreparedLine | undefined {
    const line = new PreparedLine(tokens, frame.at, this.pp.directives.ofLine(tokens));
    if (line.role !== LineRole.LineMark) return line;
    markLine(this.pp, line);
    return undefined;
  }
}

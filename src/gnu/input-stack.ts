import { Char, CLASSES, Class, type Scanner } from "../../grammar/gnu/scanner.js";
import { Abort, Problem } from "../diagnostics/problem.js";
import { type ByteString, decodeUtf8, fromByteString, toByteString } from "../primitives/bytes.js";
import { writtenAt } from "../source/locate.js";
import { NOWHERE, type Position, type SourceFile } from "../source/positions.js";
import type { Run } from "../unit/front-end.js";
import type { Unit } from "../unit/unit.js";
import type { ExpansionForecast, Progress } from "./expansion-forecast.js";

/** The body of a macro or a repeat: its text, and the position at which each line was written. */
export interface Body {
  readonly text: ByteString;
  readonly lines: readonly Position[];
  /** The macro's number in the source map. */
  readonly macro: number;
  /** This is false for the body of a repeat. */
  readonly isMacro: boolean;
}

/** Gives the text of each round of an expansion, and then undefined. */
export type Rounds = () => ByteString | undefined;

/** A file or an expansion that is being read. */
interface InputLevel extends Progress {
  bytes: Uint8Array;
  /** An expansion's `bytes` as a string. It is empty for a file, which may be too large to copy. */
  text: ByteString;
  readonly file: SourceFile;
  readonly body: Body | undefined;
  readonly rounds: Rounds | undefined;
  readonly calledAt: Position;
  expansion: number;
  /** Where the scanner was in this text when it entered an inner file or expansion. */
  saved: readonly [at: number, lineStart: number, line: number];
}

function withFinalNewline(file: Uint8Array): Uint8Array {
  if (file[file.length - 1] === Char.Newline) return file;
  const bytes = new Uint8Array(file.length + 1).fill(Char.Newline, file.length);
  bytes.set(file);
  return bytes;
}

/** A preprocessor writes a backslash before `"` and `\`, and some other bytes in octal. */
const unescapeName = (quoted: ByteString): ByteString =>
  quoted.replace(
    /\\(?:([0-3][0-7]{2})|(.))/g,
    (_, octal?: string, other?: string) => other ?? String.fromCharCode(Number(`0o${octal}`)),
  );

/** The stack of files and expansions, the innermost of which the scanner reads. */
export class InputStack {
  /** The number of macro calls so far, which is the value of `\@`. */
  macrosCalled = 0;
  private readonly frames: InputLevel[] = [];
  /** The position of the current file's first byte, or `NOWHERE` in an expansion. */
  base: Position = NOWHERE;
  private includeDepth = 0;
  private expandedLines = 0;
  private expandedBytes = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly run: Run,
    private readonly unit: Unit,
    private readonly forecast: ExpansionForecast,
  ) {
    scanner.onLineMarker = this.followLineMarker.bind(this);
    scanner.onPragma = this.tellPragma.bind(this);
  }

  /** GNU as has no pragmas. It takes this one for a comment, and a C preprocessor passes it on. */
  private tellPragma(comment: ByteString): void {
    const text = /^#pragma\s+jas\b(.*)$/s.exec(comment)?.[1];
    if (text !== undefined) this.run.observer.pragma?.(text, this.position());
  }

  /** A C preprocessor's marker gives the file and number of the next line. An empty name returns to the file's own. */
  private followLineMarker(text: ByteString): void {
    const [, number, quoted] = /^#\s(\d{1,9})\s+"((?:[^"\\]|\\.)*)"[\s\d]*$/.exec(text) ?? [];
    const { scanner, run } = this;
    if (number === undefined || this.base === NOWHERE || run.settings.ignoreLineMarks) return;
    const name = quoted === "" ? this.file.name : decodeUtf8(unescapeName(quoted));
    const line = quoted === "" ? scanner.line + 2 : Number(number);
    run.sources.lineMarks.push({ at: this.base + scanner.lineStart, line, step: 1, name });
  }

  get depth(): number {
    return this.frames.length;
  }

  private get top(): InputLevel {
    return this.frames[this.frames.length - 1];
  }

  /** The innermost file. */
  get file(): SourceFile {
    return this.top.file;
  }

  get fileText(): ByteString {
    return toByteString(this.frames.findLast(({ body }) => body === undefined)?.bytes ?? NO_BYTES);
  }

  /** The position of the statement that is being read. In an expansion it is that of the whole line. */
  position(): Position {
    if (this.base !== NOWHERE) return this.base + Math.max(this.scanner.lineStart, this.scanner.afterSemicolon);
    const { body, expansion } = this.top;
    const { lines } = body as Body;
    return this.run.sources.inExpansion(lines[Math.min(this.scanner.line, lines.length - 1)], expansion);
  }

  enterFile(file: SourceFile): void {
    const limit = this.run.settings.limits["include-levels"];
    if (this.includeDepth++ > limit)
      this.giveUp(file.includedAt, `includes nest more than ${limit} deep`, "include-levels");
    this.push(withFinalNewline(file.bytes), file, undefined, undefined, NOWHERE, 1);
  }

  /** Starts to read a macro's or a repeat's body, of which `rounds` will give `roundCount` copies. */
  expand(body: Body, rounds: Rounds, calledAt: Position, roundCount: number): void {
    const limit = this.run.settings.limits["macro-levels"];
    if (this.depth > limit) this.giveUp(calledAt, `macros and repeats nest more than ${limit} deep`, "macro-levels");
    this.push(NO_BYTES, this.file, body, rounds, calledAt, roundCount);
  }

  private push(
    bytes: Uint8Array,
    file: SourceFile,
    body: Body | undefined,
    rounds: Rounds | undefined,
    calledAt: Position,
    roundCount: number,
  ): void {
    const { scanner } = this;
    if (this.depth > 0) this.top.saved = [scanner.at, scanner.lineStart, scanner.line];
    this.frames.push({
      bytes,
      text: "",
      file,
      body,
      rounds,
      calledAt,
      roundCount,
      roundsBegun: 0,
      expansion: 0,
      saved: START,
    });
    this.resume();
  }

  private resume(): void {
    const { scanner } = this;
    const { bytes, saved, body, file } = this.top;
    scanner.bytes = bytes;
    scanner.afterSemicolon = 0;
    [scanner.at, scanner.lineStart, scanner.line] = saved;
    this.base = body === undefined ? file.base : NOWHERE;
  }

  /** At the end of the scanner's text, goes on to the next. Says whether there is any. */
  advance(): boolean {
    const frame = this.top;
    const text = frame.rounds?.();
    if (text === undefined) return this.leave();
    const body = frame.body as Body;
    frame.roundsBegun++;
    if (text !== frame.text) frame.bytes = fromByteString(text);
    frame.text = text;
    this.countAgainstLimits(body, text.length, frame.calledAt);
    frame.expansion = this.run.sources.addExpansion(body.macro, frame.calledAt);
    frame.saved = START;
    this.resume();
    return true;
  }

  private leave(): boolean {
    const frame = this.frames.pop() as InputLevel;
    if (frame.body === undefined) this.includeDepth--;
    if (this.depth > 0) this.resume();
    return this.depth > 0;
  }

  /** Leaves the innermost macro, for `.exitm`. */
  leaveMacro(): void {
    const depth = this.frames.findLastIndex((frame) => frame.body?.isMacro);
    if (depth < 0) throw new Problem("gnu-unmatched", "`.exitm` is in no macro");
    while (this.depth > depth) this.leave();
  }

  /** Skips all the remaining input, for `.end`. */
  stop(): void {
    this.frames.length = 1;
    this.top.saved = [this.top.bytes.length, 0, 0];
    this.resume();
  }

  /** Counts what an expansion makes against the limits. */
  private countAgainstLimits({ lines, isMacro }: Body, bytes: number, at: Position): void {
    const { limits } = this.run.settings;
    this.expandedLines += lines.length;
    this.expandedBytes += bytes;
    if (this.expandedLines > limits.lines) this.giveUp(at, `macros make more than ${limits.lines} lines`, "lines");
    if (this.expandedBytes > limits.output) this.giveUp(at, `macros make more than ${limits.output} bytes`, "output");
    if (!this.forecast.isDue(lines.length, bytes, isMacro, this.unit.section.settled.length)) return;
    if (this.expandedLines + this.forecast.linesToCome(this.frames) <= limits.lines) return;
    const outermost = this.frames.find(({ body }) => body !== undefined) as InputLevel;
    this.giveUp(outermost.calledAt, `macros and repeats would make more than ${limits.lines} lines`, "lines");
  }

  giveUp(at: Position, message: string, limit: string): never {
    this.run.reporter.report("gnu-limit", at, message, { help: `\`--limit-${limit}\` raises the limit` });
    throw new Abort();
  }

  /**
   * Skips statements until `stops` accepts a directive, whose name it is given in lower case. Returns the offset of
   * that name, with the scanner after it, or -1 if the file or expansion ends first.
   */
  private skipUntil(stops: (directive: string) => boolean): number {
    const { scanner } = this;
    for (let code = scanner.nextStatement(); code >= 0; code = scanner.nextStatement()) {
      const start = scanner.at;
      // Within a macro's body a label may hold a parameter.
      while (CLASSES[code] >= Class.Letter || code === Char.Backslash || code === Char.At)
        code = scanner.bytes[++scanner.at];
      const word = scanner.slice(start, scanner.at);
      if (code === Char.LeftParen && scanner.slice(scanner.at, scanner.at + 3) === "():") scanner.at += 2;
      if (scanner.peek() === Char.Colon) scanner.at++;
      else if (word[0] === "." && stops(word.toLowerCase())) return start;
      else scanner.rest();
    }
    return -1;
  }

  /** As `skipUntil`, but the statement that stops it is the next to be read. */
  skipBefore(stops: (directive: string) => boolean): void {
    const start = this.skipUntil(stops);
    if (start >= 0) this.scanner.at = start;
  }

  /** Takes the lines up to the `closer` that matches the current statement, which is one of `openers`. */
  takeBody(name: ByteString, openers: readonly string[], closer: string): Body {
    const { scanner, run } = this;
    const { at: start, line: firstLine } = scanner;
    const opening = this.position();
    let depth = 1;
    const end = this.skipUntil((word) => {
      depth += word === closer ? -1 : openers.includes(word) ? 1 : 0;
      return depth === 0;
    });
    if (end < 0) throw new Problem("gnu-unclosed", `this block has no \`${closer}\``, { focus: [{ mnemonic: true }] });
    const text = `${scanner.slice(start, end)}\n`;
    const lines = this.top.body?.lines.slice(firstLine, scanner.line + 1) ?? [writtenAt(run.sources, opening)];
    if (this.base !== NOWHERE) {
      for (let at = start; at < end; at++) if (scanner.bytes[at] === Char.Newline) lines.push(this.base + at + 1);
    }
    if (scanner.rest() !== "") throw new Problem("gnu-syntax", `nothing may follow this block's \`${closer}\``);
    if (closer === ".endm") this.forecast.noteMacro(text);
    return { text, lines, macro: run.sources.addMacro(name), isMacro: closer === ".endm" };
  }
}

const START = [0, 0, 0] as const;
const NO_BYTES = new Uint8Array(0);

import { END } from "../../grammar/nasm/lexeme.js";
import type { Names } from "../../grammar/nasm/names.js";
import { Scanner } from "../../grammar/nasm/scanner.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import { standsAloneAsLabel } from "../../grammar/nasm/words.js";
import type { Code } from "../diagnostics/catalogue/index.js";
import { type Details, Problem } from "../diagnostics/problem.js";
import type { Reporter } from "../diagnostics/reporter.js";
import type { IncludeFiles } from "../input/files.js";
import { roleOf } from "../lexicon/nasm.js";
import { type ByteString, encodeUtf8, fromByteString } from "../primitives/bytes.js";
import type { Int } from "../primitives/integer.js";
import type { Prelude, Settings } from "../settings/settings.js";
import type { MacroObserver } from "../source/macro-observer.js";
import { NOWHERE, type SourceFile, type SourceMap } from "../source/positions.js";
import { Conditionals } from "./conditionals.js";
import { ContextStack } from "./contexts.js";
import { Definitions } from "./definitions.js";
import { StackFrame } from "./directives/stack.js";
import { DirectiveTable, unknownDirective } from "./directives/table.js";
import { Expander } from "./expand.js";
import { endOfExpression, finish } from "./finish.js";
import { FrameKind, type InputFrame, InputStack } from "./frames.js";
import type { PreprocessorHost } from "./host.js";
import { IncludedFiles } from "./included-files.js";
import { type AllLimits, withIgnoredLimits } from "./limits.js";
import { callsItself, Macros } from "./macros.js";
import { Paster } from "./paste.js";
import { RunawayGuard } from "./runaway-guard.js";
import { Runner } from "./runner.js";
import { StandardMacros } from "./standard.js";
import { Substituter } from "./substitute.js";
import { focusOn, quoted, skipSpaces, type Tokens, terminated } from "./tokens.js";

export interface PreprocessorParts {
  readonly settings: Settings;
  readonly names: Names;
  readonly sources: SourceMap;
  readonly reporter: Reporter;
  readonly files: IncludeFiles;
  readonly observer: MacroObserver;
  readonly host: PreprocessorHost;
}

function preludeLine(step: Prelude): ByteString {
  if (step.kind === "define") return encodeUtf8(`%define ${step.name} ${step.value}`);
  if (step.kind === "undefine") return encodeUtf8(`%undef ${step.name}`);
  return step.kind === "include" ? `%include ${quoted(encodeUtf8(step.path)).text}` : encodeUtf8(step.text);
}

/** NASM's preprocessor: the state of one run, and the steps that directives share. docs/preprocessor.md has a map. */
export class Preprocessor {
  readonly settings: Settings;
  readonly names: Names;
  readonly sources: SourceMap;
  readonly reporter: Reporter;
  readonly files: IncludeFiles;
  readonly observer: MacroObserver;
  readonly host: PreprocessorHost;
  /** This run's own copy of the limits, which `%pragma limit` changes. */
  readonly limits: AllLimits;
  readonly frames: InputStack;
  readonly definitions = new Definitions(this);
  readonly macros = new Macros(this);
  readonly runawayGuard = new RunawayGuard(this);
  readonly contexts = new ContextStack();
  readonly conditionals = new Conditionals(this);
  readonly substituter = new Substituter(this);
  readonly expander = new Expander(this);
  readonly paster = new Paster(this);
  readonly stackFrame = new StackFrame();
  readonly packages = new Set<string>();
  readonly included: IncludedFiles;
  readonly standard: StandardMacros;
  readonly directives: DirectiveTable;
  readonly runner: Runner;
  /** The scanner and the two token buffers below are reused for every line. */
  scanner: Scanner;
  substituted: Token[] = [END];
  private expanded: Token[] = [END];
  private readonly outerConditionalDepths: number[] = [];
  private readonly spareScanners: Scanner[] = [];
  private uniqueNumbers = 0;
  /**
   * A warning about the running line that is held back. If the line then fails, it is reported as the error instead.
   */
  private deferredProblem: Problem | undefined = undefined;
  /** A macro in the running line that was not expanded because its own expansion is in progress. */
  private selfCall: Token | undefined = undefined;

  constructor(parts: PreprocessorParts) {
    this.settings = parts.settings;
    this.names = parts.names;
    this.sources = parts.sources;
    this.reporter = parts.reporter;
    this.files = parts.files;
    this.observer = parts.observer;
    this.host = parts.host;
    this.limits = withIgnoredLimits(parts.settings.limits);
    this.frames = new InputStack(parts.sources);
    this.included = new IncludedFiles(parts.settings.directory);
    this.standard = new StandardMacros(this);
    this.scanner = new Scanner(parts.names);
    this.directives = new DirectiveTable(parts.settings.tasm);
    this.runner = new Runner(this);
  }

  get currentFile(): SourceFile | undefined {
    return this.frames.innermost(FrameKind.File)?.file;
  }

  /** Preprocesses the lines that options such as `-D` and `-P` stand for, then the file, and hands all to the host. */
  run(file: SourceFile): void {
    const { prelude } = this.settings;
    this.startFile(file);
    if (prelude.length > 0) {
      // The space keeps a value that ends with a backslash from taking in the next line.
      const text = prelude.map((step) => `${preludeLine(step).replace(/\\$/, "\\ ")}\n`).join("");
      this.startFile(this.sources.addFile("<command line>", fromByteString(text), NOWHERE));
      this.runner.run();
    }
    this.runner.run();
  }

  /** Runs one line immediately. The host may call this in the middle of another line, so it uses separate buffers. */
  execute(line: ByteString): void {
    const { scanner, substituted, expanded, deferredProblem } = this;
    this.scanner = this.spareScanners.pop() ?? new Scanner(this.names);
    this.substituted = [END];
    this.expanded = [END];
    this.frames.pushInserted(fromByteString(line), this.conditionals.depth);
    this.runner.run();
    this.spareScanners.push(this.scanner);
    this.scanner = scanner;
    this.substituted = substituted;
    this.expanded = expanded;
    this.deferredProblem = deferredProblem;
  }

  startFile(file: SourceFile): void {
    this.outerConditionalDepths.push(this.conditionals.outerDepth);
    this.conditionals.outerDepth = this.conditionals.depth;
    this.frames.pushFile(file, this.conditionals.depth);
  }

  endText(frame: InputFrame): void {
    if (frame.kind === FrameKind.File) {
      this.conditionals.endFile();
      this.conditionals.outerDepth = this.outerConditionalDepths.pop() ?? 0;
    }
    this.frames.pop();
  }

  /** Returns a new number, which makes the local labels of one macro call or context unique. */
  uniqueNumber(): number {
    return this.uniqueNumbers++;
  }

  report(code: Code, message: ByteString, details?: Details): void {
    this.expander.trace?.markUncacheable();
    this.reporter.report(code, this.frames.position(), message, details);
  }

  /** Records a problem that becomes a warning if the line assembles anyway, and otherwise replaces the line's error. */
  deferProblem(code: Code, message: ByteString, details: Details): void {
    this.expander.trace?.markUncacheable();
    this.deferredProblem ??= new Problem(code, message, details);
  }

  /**
   * Records a macro's name within its own expansion. That is reported only if the line makes no sense without the call.
   */
  noteSelfCall(name: Token): void {
    this.selfCall ??= name;
  }

  /** Expands the running line's single-line macros. The result is valid only until the next call. */
  expand(tokens: Tokens, start = 0): Tokens {
    this.deferredProblem = undefined;
    this.selfCall = undefined;
    return this.expander.expand(tokens, start, this.expanded);
  }

  /** Like `expand`, but safe within another expansion, where a condition runs when it is written as `%is…()`. */
  expandOperands(tokens: Tokens, start = 0): Tokens {
    return this.expander.isExpanding ? this.expander.expandWithin(tokens, start) : this.expand(tokens, start);
  }

  evaluate(tokens: Tokens, start = 0): Int {
    return this.valueOf(this.expand(tokens, start));
  }

  /** Evaluates an expression whose macros have been expanded already. */
  valueOf(expanded: Tokens): Int {
    const tokens = finish(this, expanded);
    const first = skipSpaces(tokens, 0);
    const { kind, value } = tokens[first];
    if (kind === Kind.Number && value !== undefined && tokens[first + 1] === END) return value as Int;
    if (kind === Kind.End) throw new Problem("directive-syntax", "an expression is missing", focusOn(END));
    const constant = !mentionsSymbols(tokens);
    if (!constant) this.expander.trace?.markUncacheable();
    try {
      return this.host.evaluate(tokens, first, constant ? this.frames.writtenAt() : this.frames.position());
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      return this.evaluateWithoutTrailingText(error, tokens);
    }
  }

  /** Hands an expanded line to the host. */
  emit(expanded: Tokens): void {
    const tokens = finish(this, expanded);
    if (tokens[skipSpaces(tokens, 0)] !== END) this.host.line(tokens, this.frames.position());
  }

  /** Like `emit`, for a line that turned out to call no macro. It also reports any problem that was held back. */
  emitStatement(expanded: Tokens): void {
    const first = expanded[skipSpaces(expanded, 0)];
    if (first.kind === Kind.Directive && this.settings.goal !== "preprocess") throw unknownDirective(first);
    const { mismatch } = this.macros;
    const deferredProblem = mismatch === undefined ? this.deferredProblem : this.macros.explainMismatch(mismatch);
    if (deferredProblem !== undefined) this.emitWithProblem(expanded, deferredProblem);
    else if (this.selfCall !== undefined) this.emitSelfCall(expanded, this.selfCall);
    else if (!this.expander.finished) this.emit(expanded);
    else if (first !== END) this.host.line(expanded, this.frames.position());
  }

  private emitWithProblem(expanded: Tokens, deferredProblem: Problem): void {
    const { mismatch } = this.macros;
    if (mismatch !== undefined && isAlone(mismatch, expanded) && standsAloneAsLabel(roleOf(mismatch))) {
      this.emitAsLabel(mismatch, "macro-as-label", deferredProblem);
      return;
    }
    try {
      this.emit(expanded);
    } catch (error) {
      throw error instanceof Problem ? deferredProblem : error;
    }
    this.report(deferredProblem.code, deferredProblem.message, deferredProblem.details);
  }

  /**
   * NASM takes a macro's name that calls nothing for a label. The colon is added so that the assembler does not warn
   * too.
   */
  private emitAsLabel(name: Token, code: Code, { message, details }: Problem): void {
    this.report(code, message, details);
    this.emit([name, this.names.intern(":"), END]);
  }

  private emitSelfCall(expanded: Tokens, name: Token): void {
    if (isAlone(name, expanded)) {
      this.emitAsLabel(name, "lone-word", callsItself(name));
      return;
    }
    try {
      this.emit(expanded);
    } catch (error) {
      throw error instanceof Problem && UNRECOGNISED.includes(error.code) ? callsItself(name) : error;
    }
  }

  /**
   * Retries an expression that failed, without its trailing text: NASM only warns of text after a complete expression.
   */
  private evaluateWithoutTrailingText(problem: Problem, tokens: Tokens): Int {
    if (this.selfCall !== undefined && UNRECOGNISED.includes(problem.code)) throw callsItself(this.selfCall);
    const end = endOfExpression(tokens);
    if (end < 0 || this.deferredProblem !== undefined) throw this.deferredProblem ?? problem;
    const value = this.valueOf(terminated(tokens.slice(0, end)));
    this.report(
      "trailing-text",
      `the expression ends before \`${tokens[end].text}\`, and the rest is ignored`,
      focusOn(tokens[end]),
    );
    return value;
  }
}

function isAlone(word: Token, line: Tokens): boolean {
  const first = skipSpaces(line, 0);
  return line[first] === word && line[skipSpaces(line, first + 1)] === END;
}

/** The errors that the assembler gives for a macro call that reaches it unexpanded. */
const UNRECOGNISED: readonly Code[] = ["unknown-instruction", "syntax"];

function mentionsSymbols(tokens: Tokens): boolean {
  for (let at = 0; tokens[at] !== END; at++) {
    const { kind } = tokens[at];
    if (kind === Kind.Name || kind === Kind.Here || kind === Kind.SectionStart || kind === Kind.String) return true;
  }
  return false;
}

import { trimmed } from "../../grammar/nasm/ast.js";
import { lowerCase } from "../../grammar/nasm/characters.js";
import { Names } from "../../grammar/nasm/names.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import { isStackOverflow, Problem } from "../diagnostics/problem.js";
import { Reporter } from "../diagnostics/reporter.js";
import type { PlainRun, PreprocessorHost } from "../preprocess/host.js";
import { Preprocessor } from "../preprocess/preprocessor.js";
import { Printer } from "../preprocess/print.js";
import { type ByteString, decodeUtf8, encodeUtf8 } from "../primitives/bytes.js";
import type { Int } from "../primitives/integer.js";
import type { Position, SourceFile } from "../source/positions.js";
import type { FrontEnd, Run } from "../unit/front-end.js";
import { Span } from "../unit/span.js";
import type { Unit } from "../unit/unit.js";
import { Lowering, type PreprocessorServices } from "./lowering.js";
import { RepeatedLines } from "./repeated-lines.js";

/** Reads NASM's syntax: it connects the preprocessor to the parser and the unit. */
export class NasmFrontEnd implements FrontEnd, PreprocessorHost, PreprocessorServices {
  readonly unit: Unit;
  readonly names = new Names();
  private readonly preprocessor: Preprocessor;
  private readonly lowering: Lowering;
  private readonly printer: Printer | undefined;
  /** Whether lines go straight to the unit, with nothing to record and nothing to print. */
  private readonly isPlain: boolean;
  /** Whether the preprocessor is running a line on behalf of a directive. */
  private executing = false;
  /** While the preprocessor expands a text on behalf of a directive, the resulting tokens are collected here. */
  private expansion: Token[] | undefined = undefined;
  private repeated: RepeatedLines | undefined = undefined;

  constructor(private readonly run: Run) {
    const { settings, sources, reporter, files, observer } = run;
    this.names.usesScanner = settings.fastPaths;
    // Under `-E` and `-M` lines are still lowered, because `%if` may read constants, but their messages are discarded.
    const unheard = (): Reporter =>
      new Reporter({ ...settings, limits: { ...settings.limits, messages: Number.POSITIVE_INFINITY } }, sources);
    this.lowering = new Lowering(run, settings.goal === "object" ? reporter : unheard(), this);
    this.unit = this.lowering.unit;
    this.preprocessor = new Preprocessor({
      settings,
      names: this.names,
      sources,
      reporter,
      files,
      observer,
      host: this,
    });
    this.printer = settings.goal === "preprocess" ? new Printer(sources) : undefined;
    this.isPlain = settings.goal === "object" && observer.line === undefined;
  }

  read(file: SourceFile): void {
    this.unit.sourceName = encodeUtf8(file.name);
    this.preprocessor.run(file);
    if (this.run.settings.goal === "object") this.lowering.finish();
  }

  finish(): void {
    this.lowering.directives.declarations.applyAffixes();
  }

  preprocessed(): Uint8Array {
    return this.printer?.bytes() ?? new Uint8Array(0);
  }

  line(tokens: readonly Token[], at: Position): void {
    if (this.expansion !== undefined) {
      for (let i = 0; tokens[i].kind !== Kind.End; i++) this.expansion.push(tokens[i]);
      return;
    }
    this.unit.at = at;
    try {
      if (this.isPlain || this.executing) this.lowering.line(tokens);
      else if (this.run.settings.goal === "object") this.observedLine(tokens, at);
      else this.silentLine(tokens, at);
    } catch (error) {
      throw this.explained(error);
    }
  }

  private observedLine(tokens: readonly Token[], at: Position): void {
    const { unit } = this;
    const opened = unit.sectionIfAny && unit.openSpan();
    try {
      this.lowering.line(tokens);
    } finally {
      // If the line created the first section, then it emitted everything in that section.
      const span = opened ?? (unit.sectionIfAny && new Span(unit.sectionIfAny, at, true));
      unit.tellLine(at, span, () => textOf(tokens));
    }
  }

  private silentLine(tokens: readonly Token[], at: Position): void {
    this.printer?.line(tokens, at);
    try {
      this.lowering.line(tokens);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
    }
  }

  evaluate(tokens: readonly Token[], start: number, at: Position): Int {
    const { unit, lowering } = this;
    unit.at = at;
    try {
      lowering.evaluator.beginLine();
      return unit.assume(lowering.evaluator.value(lowering.parseExpression(tokens, start)), "this value");
    } catch (error) {
      throw this.explained(error);
    }
  }

  /** Turns a stack overflow into a message. A raised `--limit-eval` may allow more nesting than the stack holds. */
  private explained(error: unknown): unknown {
    if (!isStackOverflow(error) || !this.run.settings.hasFullStack) return error;
    return new Problem("expression-too-deep", "this expression nests too deeply for the stack", {
      help: "name its parts with `equ` or `%assign`",
    });
  }

  usePackage(name: string): void {
    if (name === "smartalign") this.lowering.directives.alignments.useSmartAlign();
  }

  isDirective(name: string, primitive: boolean): boolean {
    return this.lowering.directives.exists(lowerCase(name), primitive);
  }

  beginPlainRun(): PlainRun | undefined {
    if (!this.isPlain || !this.run.settings.fastPaths) return undefined;
    this.repeated ??= new RepeatedLines(this.lowering);
    this.repeated.forget();
    return this.repeated;
  }

  debugFormat(): string | undefined {
    return this.unit.format.debugFormat;
  }

  bits(): number {
    return this.unit.code.encoder.bits;
  }

  execute(line: ByteString): void {
    const { executing } = this;
    this.executing = true;
    // A line may define a macro that changes what cached lines mean, unless it only defines a reserved name.
    if (!line.startsWith("%define __?")) this.repeated?.forget();
    try {
      this.preprocessor.execute(line);
    } finally {
      this.executing = executing;
    }
  }

  expand(text: ByteString): readonly Token[] {
    const tokens: Token[] = [];
    this.expansion = tokens;
    try {
      // In parentheses, the text cannot be taken for the call of a multi-line macro.
      this.preprocessor.execute(`(${text})`);
    } finally {
      this.expansion = undefined;
    }
    return trimmed(tokens, 1, tokens.length - 1);
  }

  readBinary(name: ByteString): Uint8Array {
    const { files, settings } = this.run;
    const found = files.find(name, this.preprocessor.currentFile);
    if (found !== undefined) return found.bytes;
    if (settings.goal !== "object") files.depend(decodeUtf8(name));
    throw new Problem("missing-binary", `cannot find \`${name}\``, {
      focus: [{ operand: 0 }],
      help: "name its folder with `-I`",
    });
  }

  macroNames(): string[] {
    return this.names.all().flatMap((token) => (token.macro === undefined ? [] : [token.text]));
  }

  setDollarHex(enabled: boolean): void {
    this.names.dollarHex = enabled;
  }
}

function textOf(tokens: readonly Token[]): ByteString {
  let text = "";
  for (let i = 0; tokens[i].kind !== Kind.End; i++) text += tokens[i].text;
  return text;
}

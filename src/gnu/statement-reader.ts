import { type Expression, Kind, leaf, Shape } from "../../grammar/gnu/ast.js";
import type { FastParser } from "../../grammar/gnu/fast-parser.js";
import { decodeString } from "../../grammar/gnu/literals.js";
import { parseArguments } from "../../grammar/gnu/rules.js";
import { Char, CLASSES, Class } from "../../grammar/gnu/scanner.js";
import { strayText } from "../../grammar/gnu/syntax-errors.js";
import type { Word } from "../../grammar/gnu/words.js";
import { Abort, Problem } from "../diagnostics/problem.js";
import { SectionFlag } from "../object/model.js";
import { toByteString } from "../primitives/bytes.js";
import type { Unit } from "../unit/unit.js";
import { Arguments } from "./arguments.js";
import type { AssemblyState } from "./assembly-state.js";
import { attSyntax, hasAttOperand, looksLikeAtt } from "./att-syntax.js";
import { CompilerLines } from "./compiler-lines.js";
import { type Handler, StatementKind } from "./handler.js";

/** Splits the input into statements, and runs each. */
export class StatementReader {
  private readonly scanner: FastParser;
  private readonly unit: Unit;
  private readonly args: Arguments;
  private readonly compilerLines: CompilerLines;
  /** The offset of the current instruction's operands, or -1 if the statement is no instruction. */
  private argumentsStart = -1;

  constructor(private readonly state: AssemblyState) {
    this.scanner = state.scanner;
    this.unit = state.unit;
    this.args = new Arguments(state);
    this.compilerLines = new CompilerLines(state);
  }

  read(): void {
    const { input, conditionals } = this.state;
    for (let more = true; more; ) {
      try {
        this.readText();
        conditionals.closeBeyond(input.depth - 1, false);
        more = input.advance();
      } catch (error) {
        this.recover(error);
      }
    }
  }

  /** Reads until the innermost file or expansion ends. */
  private readText(): void {
    const { scanner, unit } = this;
    const { input, run } = this.state;
    const { settings, observer } = run;
    for (let code = scanner.nextStatement(); code >= 0; code = scanner.nextStatement()) {
      unit.at = input.position();
      const mayCopy = settings.fastPaths && observer.allowsCopying && code >= Char.SmallA && code <= Char.SmallZ;
      if (observer.line === undefined) this.lower(code, mayCopy);
      else this.lowerObserved(code, mayCopy);
      if (settings.fastPaths && observer.isEmpty) this.compilerLines.read();
    }
  }

  private lower(first: number, mayCopy: boolean): void {
    if (mayCopy) this.likelyInstruction(first);
    else this.statement(first);
    this.unit.endLine();
  }

  private lowerObserved(first: number, mayCopy: boolean): void {
    const { bytes, lineStart } = this.scanner;
    const span = this.unit.openSpan();
    try {
      this.lower(first, mayCopy);
    } finally {
      this.unit.tellLine(span.at, span, () => toByteString(bytes, lineStart, bytes.indexOf(Char.Newline, lineStart)));
    }
  }

  private likelyInstruction(first: number): void {
    const { knownLines, lines, evaluator } = this.state;
    const { scanner } = this;
    const { section, code } = this.unit;
    const { settled, fixups } = section;
    // Code outside an executable section gets a warning, which a copy from the cache would skip.
    if ((section.flags & SectionFlag.Executable) === 0) {
      this.statement(first);
    } else if (knownLines.find(scanner.bytes, scanner.at)) {
      if (lines.pending !== undefined) lines.place(undefined);
      knownLines.appendCode(settled);
      scanner.at = knownLines.end;
    } else {
      const { namesLookedUp } = evaluator;
      const start = settled.length;
      const fixupCount = fixups.length;
      this.statement(first);
      const isLiteral =
        this.argumentsStart >= 0 && evaluator.namesLookedUp === namesLookedUp && fixups.length === fixupCount;
      const isWholeLine = scanner.at === knownLines.end;
      if (isLiteral && isWholeLine && code.encoder.warnings.length === 0)
        knownLines.keep(scanner.bytes, settled, start);
    }
  }

  private statement(first: number): void {
    const { scanner } = this;
    this.argumentsStart = -1;
    const word = CLASSES[first] === Class.Letter ? scanner.word() : this.unusualWord(first);
    const next = scanner.peek();
    if (next === Char.Colon) {
      scanner.at++;
      if (CLASSES[first] === Class.Digit) this.numberedLabel(word);
      else this.state.scope.defineLabel(word);
    } else if (next === Char.Equals && CLASSES[first] !== Class.Digit) {
      this.assignment(word);
    } else {
      this.command(word);
    }
  }

  private unusualWord(first: number): Word {
    const { scanner } = this;
    const { at: start, words } = scanner;
    if (CLASSES[first] === Class.Digit || first > 0x7f) return scanner.word();
    const braced = first === Char.LeftBrace ? scanner.braced() : undefined;
    if (braced !== undefined) return words.intern(`{${braced}}`);
    const end = first === Char.DoubleQuote ? scanner.stringEnd(start) : start;
    if (end <= start + 1 || scanner.bytes[end] !== Char.DoubleQuote) throw this.strayStart();
    scanner.at = end + 1;
    return words.intern(decodeString(scanner.slice(start + 1, end)));
  }

  private strayStart(): Problem {
    const text = this.scanner.rest();
    if (!/^(?:%[a-z]|\[\w)/i.test(text)) return strayText(text || "'");
    const help = "this source is read in GNU's syntax; `--syntax nasm` chooses NASM's";
    return new Problem("gnu-syntax", "this is a directive of NASM's", { help });
  }

  private numberedLabel({ text }: Word): void {
    if (!/^\d{1,15}$/.test(text))
      throw new Problem("gnu-syntax", `\`${text}\` is neither a name nor a number`, { focus: [{ text }] });
    this.state.scope.defineNumbered(Number(text));
  }

  /** `name = value` is `.set`, and `name == value` is `.eqv`. */
  private assignment(word: Word): void {
    const { scanner, args, state } = this;
    const isFormula = scanner.bytes[++scanner.at] === Char.Equals;
    if (isFormula) scanner.at++;
    args.firstWord = isFormula ? ".eqv" : ".set";
    args.list = [word, ...this.parse(Shape.List)];
    state.handlers.resolve(state.words.intern(args.firstWord)).run(state, args);
  }

  private command(word: Word): void {
    const { args, state, scanner } = this;
    args.firstWord = word.text;
    this.argumentsStart = scanner.at;
    const handler = word.handler ?? state.handlers.resolve(word);
    if (handler.kind === StatementKind.Directive) {
      this.argumentsStart = -1;
      args.list =
        handler.shape === Shape.Text ? [leaf(Kind.String, scanner.rest())] : this.directiveArguments(handler.shape);
      handler.run(state, args);
      return;
    }
    if (state.lines.pending !== undefined) state.lines.place(undefined);
    if (handler.kind === StatementKind.Prefix) this.prefixed(handler);
    else this.instruction(handler);
  }

  private directiveArguments(shape: Shape): Expression[] {
    this.args.failure = undefined;
    try {
      return this.parse(shape);
    } catch (error) {
      // An `.if` or `.rept` with bad arguments must still open its block, or its end would be reported too.
      if (!/^\.(?:if|elseif|rep)/i.test(this.args.firstWord)) throw error;
      this.scanner.rest();
      this.args.failure = error;
      return [];
    }
  }

  private instruction(handler: Handler): void {
    const { args, state } = this;
    if (state.syntax !== "noprefix") this.checkNotAtt();
    args.list = this.parse(Shape.List);
    handler.run(state, args);
  }

  private prefixed(first: Handler): void {
    const { args, state, scanner } = this;
    let handler = first;
    try {
      while (handler.kind === StatementKind.Prefix) {
        handler.run(state, args);
        const next = scanner.peek();
        if (CLASSES[next] !== Class.Letter && next !== Char.LeftBrace) break;
        const word = next === Char.LeftBrace ? this.unusualWord(next) : scanner.word();
        args.firstWord = word.text;
        this.argumentsStart = scanner.at;
        handler = word.handler ?? state.handlers.resolve(word);
      }
      if (handler.kind === StatementKind.Instruction) this.instruction(handler);
      else if (handler.kind === StatementKind.Prefix && scanner.rest() === "") state.instructions.emitPrefixesAlone();
      else throw new Problem("gnu-syntax", "only an instruction can follow a prefix");
    } finally {
      state.instructions.prefixes.clear();
    }
  }

  private parse(shape: Shape): Expression[] {
    const { scanner } = this;
    const fast = this.unit.settings.fastPaths ? scanner.arguments(shape) : undefined;
    if (fast !== undefined) return fast;
    const text = scanner.rest();
    // With a suffix, `movq %rax, %rbx` is valid Intel syntax too, and moves the other way.
    if (this.argumentsStart >= 0 && this.isAtt(text)) throw attSyntax(this.state.input.fileText);
    return parseArguments(text, shape, scanner.words, this.unit.settings.limits.eval);
  }

  private isAtt(operands: string): boolean {
    const { syntax } = this.state;
    if (syntax === "att") return true;
    return syntax === "unstated"
      ? hasAttOperand(operands)
      : looksLikeAtt(this.args.firstWord, operands, syntax === "prefix");
  }

  private checkNotAtt(): void {
    const { scanner } = this;
    const { at, line, lineStart } = scanner;
    if (this.isAtt(scanner.rest())) throw attSyntax(this.state.input.fileText);
    Object.assign(scanner, { at, line, lineStart } satisfies Partial<typeof scanner>);
  }

  /** Reports what a statement threw, and goes on after it. */
  private recover(error: unknown): void {
    if (!(error instanceof Problem)) throw error;
    const { scanner, unit, state } = this;
    const start = this.argumentsStart;
    this.argumentsStart = -1;
    const isOnLine = start >= scanner.lineStart;
    if (isOnLine) scanner.at = start;
    const rest = this.restOfStatement();
    const problem = start >= 0 && this.isAtt(isOnLine ? rest : "") ? attSyntax(this.state.input.fileText) : error;
    const isComment = problem.code === "gnu-unknown-word" && /;\s*[^;]*$/.test(scanner.slice(scanner.lineStart, start));
    if (isComment) {
      unit.reporter.report(problem.code, unit.at, problem.message, {
        ...problem.details,
        help: "here `;` starts another statement; a comment starts with `#`",
      });
      scanner.at = scanner.lineEnd(scanner.at);
    } else {
      unit.reporter.caught(problem, unit.at);
    }
    // The whole source is in the other syntax, and one message says so.
    if (problem.code === "gnu-att-syntax" && (state.syntax === "unstated" || state.syntax === "att")) throw new Abort();
  }

  private restOfStatement(): string {
    const { scanner } = this;
    try {
      return scanner.at < scanner.bytes.length ? scanner.rest() : "";
    } catch (error) {
      this.unit.reporter.caught(error, this.unit.at);
      return "";
    }
  }
}

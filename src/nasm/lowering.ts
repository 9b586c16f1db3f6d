import { type Expression, type Line, Statement } from "../../grammar/nasm/ast.js";
import type { Names } from "../../grammar/nasm/names.js";
import { Parser } from "../../grammar/nasm/parser.js";
import { Mismatch } from "../../grammar/nasm/rules.js";
import { Kind, type Token } from "../../grammar/nasm/token.js";
import { canBeSymbol } from "../../grammar/nasm/words.js";
import { Problem } from "../diagnostics/problem.js";
import type { Reporter } from "../diagnostics/reporter.js";
import { LEXICON, roleOf, wordOf } from "../lexicon/nasm.js";
import type { ByteString } from "../primitives/bytes.js";
import { Operator } from "../unit/arithmetic.js";
import type { Run } from "../unit/front-end.js";
import { Unit } from "../unit/unit.js";
import { operate } from "../unit/value.js";
import { NASM_CONVENTIONS } from "./conventions.js";
import { DataLines, startsWithFloat } from "./data.js";
import { DataLabels } from "./data-labels.js";
import type { DirectiveContext } from "./directive-context.js";
import { Directives } from "./directives.js";
import { Evaluator } from "./evaluator.js";
import { addFormatKeywords, foreignDirectiveHelp } from "./format-keywords.js";
import { InstructionLowering } from "./instructions.js";
import { ApxRegisterNames } from "./mistakes/apx-names.js";
import { LateHelp } from "./mistakes/late-help.js";
import { mendPrefix } from "./mistakes/prefixes.js";
import { withRewrite } from "./mistakes/rewrites.js";
import { SymbolChecks } from "./mistakes/symbols.js";
import { explainExpression, explainLine, type HintSources } from "./mistakes/syntax.js";
import { TruncationChecks } from "./mistakes/truncation.js";
import { LabelScope } from "./scope.js";
import { Sections } from "./sections.js";

/** What lowering needs of the preprocessor and the files. */
export type PreprocessorServices = Pick<DirectiveContext, "execute" | "expand" | "readBinary" | "setDollarHex"> &
  Pick<HintSources, "macroNames"> & { readonly names: Names };

/** A `times` of one of these instructions is padding, which draws no warning in a data section. */
const FILLERS = ["nop", "int3", "hlt", "ud2"];

const isFiller = ({ statement, keyword }: Line): boolean =>
  statement === Statement.Instruction && keyword !== undefined && FILLERS.includes(wordOf(keyword).name);

/** Parses expanded lines and turns each into calls on the unit. */
export class Lowering implements DirectiveContext {
  readonly unit: Unit;
  readonly scope: LabelScope;
  readonly evaluator: Evaluator;
  readonly instructions: InstructionLowering;
  readonly directives: Directives;
  /** The length of the last line's code, if the line was only an instruction that can be cached. Otherwise it is 0. */
  cacheableLength = 0;
  private readonly parser: Parser;
  private readonly data: DataLines;
  private readonly dataLabels: DataLabels | undefined;
  private readonly hintSources: HintSources;
  private readonly truncation: TruncationChecks;
  private readonly lateHelp: LateHelp;
  private readonly checks: SymbolChecks;
  private readonly apxNames: ApxRegisterNames;

  constructor(
    { settings, format, previousValues, sources, observer }: Run,
    reporter: Reporter,
    private readonly services: PreprocessorServices,
  ) {
    this.unit = new Unit(
      settings,
      format,
      reporter,
      NASM_CONVENTIONS,
      () => sections.named(".text"),
      previousValues,
      observer,
    );
    const sections: Sections = new Sections(this.unit);
    if (format.sections.startsWithText) sections.named(".text");
    addFormatKeywords(format, services.names);
    this.parser = new Parser(LEXICON, settings.limits.eval, settings.fastPaths);
    this.scope = new LabelScope(this.unit);
    this.evaluator = new Evaluator(this.unit, this.scope);
    this.instructions = new InstructionLowering(this.unit, this.evaluator, true);
    this.truncation = new TruncationChecks(this.unit);
    this.lateHelp = new LateHelp(sources);
    reporter.helpFor = this.lateHelp.helpFor.bind(this.lateHelp);
    this.data = new DataLines(this.unit, this.evaluator, this.truncation);
    this.dataLabels = settings.debug ? new DataLabels(this.unit) : undefined;
    this.directives = new Directives(this, sections);
    this.hintSources = { settings, macroNames: (): string[] => services.macroNames(), foreignDirectiveHelp };
    this.checks = new SymbolChecks(this.unit, this.hintSources);
    this.apxNames = new ApxRegisterNames(this.unit, previousValues, (text) => services.names.intern(text));
  }

  line(tokens: readonly Token[]): void {
    const line = this.parser.line(tokens);
    if (line instanceof Mismatch) {
      const mended = this.mended(tokens, line);
      if (mended !== undefined) this.line(mended);
      return;
    }
    this.evaluator.beginLine();
    const mnemonic = line.statement === Statement.Instruction ? line.keyword : undefined;
    try {
      this.cacheableLength = this.lower(line);
    } catch (error) {
      throw mnemonic === undefined ? error : withRewrite(error, mnemonic, tokens);
    }
    const { settings, code, at } = this.unit;
    if (settings.pie && mnemonic !== undefined && this.cacheableLength === 0 && code.encoder.bits === 64) {
      this.lateHelp.noteInstruction(at, mnemonic, tokens, this.instructions.relative.plain);
    }
  }

  /** Lowers a parsed line, and returns the value for `cacheableLength`. */
  private lower(line: Line): number {
    if (line.statement === Statement.Equ) {
      this.equate(line);
      return 0;
    }
    let length = 0;
    if (line.label !== undefined) this.label(line, line.label);
    const isPlain = line.statement === Statement.Instruction && line.label === undefined && line.times === undefined;
    if (isPlain) length = this.instruction(line);
    else this.emit(line);
    this.unit.endLine();
    return length;
  }

  /**
   * Emits an instruction. Returns its length if its bytes would be the same anywhere and it has no warning, or else 0.
   */
  private instruction(line: Line): number {
    const instruction = this.instructions.lower(line);
    const length = this.unit.code.emit(instruction);
    return this.truncation.checkInstruction(instruction, line) ? 0 : length;
  }

  /** Runs the checks that need the whole source. */
  finish(): void {
    this.directives.structures.reportUnclosed();
    this.directives.frames.finish();
    this.directives.declarations.sizes.finish();
    this.dataLabels?.finish();
    this.unit.needsAnotherRun ||= this.scope.misreadKeyword;
    this.checks.report();
    this.apxNames.report();
  }

  private label(line: Line, name: Token): void {
    const symbol = this.scope.define(name, true);
    if (line.statement === Statement.None && !line.colon && !this.checks.noteLoneWord(symbol, name)) return;
    this.unit.symbols.defineLabel(symbol);
    this.directives.declarations.sizes.noteDefinition(symbol);
    this.dataLabels?.noteLabel(symbol);
  }

  private equate({ label, value, times }: Line): void {
    if (label === undefined || times !== undefined) {
      throw new Problem("unnamed-equ", "`equ` needs a name just before it", { help: "write `NAME equ VALUE`" });
    }
    const symbol = this.scope.define(label, false);
    try {
      const result = this.evaluator.value(value as Expression);
      this.truncation.noteConstant(symbol, value as Expression, result);
      this.unit.symbols.define(symbol, result);
    } catch (error) {
      this.checks.excuse(symbol);
      throw error;
    }
    this.directives.declarations.sizes.noteDefinition(symbol);
  }

  /**
   * Handles a line that did not parse. The few that NASM accepts anyway are returned, to be parsed again. Any other is
   * an error, except under `-E` and `-M`, where it is ignored.
   */
  private mended(tokens: readonly Token[], mismatch: Mismatch): readonly Token[] | undefined {
    const mended = this.apxNames.reclaims(tokens) ? tokens : mendPrefix(tokens, this.unit);
    // Under `-E` and `-M` the error would be discarded, so no time is spent on explaining it.
    if (mended !== undefined || this.unit.settings.goal !== "object") return mended;
    this.excuseLabel(tokens);
    throw explainLine(tokens, mismatch, this.hintSources);
  }

  /** A label on a line that does not parse must not be reported as undefined too. */
  private excuseLabel(tokens: readonly Token[]): void {
    const [first, second] = tokens[0].kind === Kind.Space ? tokens.slice(1) : tokens;
    if (!canBeSymbol(roleOf(first))) return;
    this.checks.excuse(second.kind === Kind.Colon ? this.scope.define(first, true) : this.scope.find(first));
  }

  emit(line: Line): void {
    const { data } = this.unit;
    const isData = line.statement === Statement.Data || line.statement === Statement.Reserve;
    const span = isData ? data.beginItems() : undefined;
    if (line.times === undefined) this.statement(line);
    else this.repeat(line, line.times);
    if (span !== undefined) data.endItems(span, wordOf(line.keyword as Token).code, startsWithFloat(line));
  }

  private repeat(line: Line, times: Expression): void {
    if (line.statement === Statement.Directive && wordOf(line.keyword as Token).name !== "incbin") {
      throw new Problem("bad-argument", "`times` repeats an instruction or data, not a directive", {
        help: "`%rep` repeats any lines",
      });
    }
    // In every repeat `$` means the line's start, so it is fixed before anything is emitted.
    this.evaluator.here();
    let count = this.data.count(times);
    if (line.statement === Statement.Instruction) {
      this.truncation.checkCount(times, count);
      // NASM keeps only 32 bits of the count, and x86inc relies on that: it repeats a `rep` 2^33 times to mean never.
      count = operate(Operator.SignedShiftRight, operate(Operator.ShiftLeft, count, 32), 32);
    }
    const repeat = (): void => this.unit.data.repeat(count, () => this.statement(line));
    if (isFiller(line)) this.unit.code.asPadding(repeat);
    else repeat();
  }

  private statement(line: Line): void {
    const keyword = line.keyword as Token;
    switch (line.statement) {
      case Statement.Instruction:
        this.instruction(line);
        break;
      case Statement.Data:
        this.dataLabels?.noteData(wordOf(keyword).code);
        this.data.emit(line.items, wordOf(keyword).code);
        break;
      case Statement.Reserve:
        this.dataLabels?.noteData(wordOf(keyword).code);
        this.data.reserve(this.evaluator.value(line.value as Expression), wordOf(keyword).code);
        break;
      case Statement.Directive:
      case Statement.Primitive:
        this.directives.run(keyword, line.tokens, line.statement === Statement.Primitive);
        break;
    }
  }

  parseLine(tokens: readonly Token[]): Line {
    const line = this.parser.line(tokens);
    if (line instanceof Mismatch) throw explainLine(tokens, line, this.hintSources);
    const emits = line.statement >= Statement.Instruction && line.statement <= Statement.Reserve;
    if (emits && line.label === undefined) return line;
    throw new Problem("bad-argument", "an instruction or data is needed here", { focus: [{ text: tokens[0].text }] });
  }

  parseExpression(tokens: readonly Token[], start: number): Expression {
    const expression = this.parser.expression(tokens, start);
    if (expression instanceof Mismatch) throw explainExpression(tokens, expression, this.hintSources);
    return expression;
  }

  execute(line: ByteString): void {
    this.services.execute(line);
  }

  expand(text: ByteString): readonly Token[] {
    return this.services.expand(text);
  }

  readBinary(name: ByteString): Uint8Array {
    return this.services.readBinary(name);
  }

  setDollarHex(enabled: boolean): void {
    this.services.setDollarHex(enabled);
  }
}

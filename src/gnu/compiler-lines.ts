import type { FastParser } from "../../grammar/gnu/fast-parser.js";
import { Char, CLASSES, Class } from "../../grammar/gnu/scanner.js";
import { Keyword, type Word } from "../../grammar/gnu/words.js";
import { RowFlag } from "../dwarf/line-program.js";
import { SectionFlag } from "../object/model.js";
import { NOWHERE } from "../source/positions.js";
import { emitLeb128 } from "../unit/leb128.js";
import { type Sym, SymbolState } from "../unit/symbol.js";
import type { Unit } from "../unit/unit.js";
import { Modified, type Value } from "../unit/value.js";
import type { Mnemonic } from "../x86/mnemonics.js";
import type { AssemblyState } from "./assembly-state.js";
import type { CountedLabels } from "./counted-labels.js";
import { difference, GOT_NAME } from "./evaluator.js";
import { FastPath } from "./handler.js";
import { MAX_LOCATION_FIELD, Row } from "./line-table.js";

/**
 * The fast path for the lines that make up most of a compiler's output: labels, single items of data, `.loc`, jumps,
 * calls and repeated instructions. It goes from their bytes to the unit, and builds no syntax tree.
 *
 * It takes a line only as compilers print it: one statement, after a tab unless it is a label, with no comment. Each
 * method says whether it took the line. One that did not has done nothing that the general reader would not do too.
 */
export class CompilerLines {
  private readonly scanner: FastParser;
  private readonly unit: Unit;
  private readonly labels: CountedLabels;
  private readonly view: Word;
  private readonly isStatement: Word;
  private readonly discriminator: Word;
  private readonly plt: Word;

  constructor(private readonly state: AssemblyState) {
    const { scanner, unit, scope, words } = state;
    this.scanner = scanner;
    this.unit = unit;
    this.labels = scope.countedLabels;
    this.view = words.intern("view");
    this.isStatement = words.intern("is_stmt");
    this.discriminator = words.intern("discriminator");
    this.plt = words.intern("PLT");
  }

  /** If the scanner is at the end of a line, reads the lines that follow, up to the first that needs the general reader. */
  read(): void {
    const { scanner, unit, state } = this;
    const { bytes } = scanner;
    const { base } = state.input;
    if (base === NOWHERE || state.scope.hasIndirectNames || unit.section.isZeroFilled) return;
    while (scanner.at < bytes.length - 1 && bytes[scanner.at] === Char.Newline) {
      const start = scanner.at + 1;
      scanner.lineStart = start;
      scanner.line++;
      scanner.at = start + 1;
      unit.at = base + start;
      const isTaken = bytes[start] === Char.Tab ? this.statement(bytes[start + 1]) : this.label(start);
      if (!isTaken) {
        scanner.at = start;
        return;
      }
      unit.checkItemLimit(0);
    }
  }

  private label(start: number): boolean {
    const { scanner, labels } = this;
    if (!labels.scan(scanner.bytes, start) || scanner.bytes[labels.end] !== Char.Colon) return false;
    const symbol = labels.existing() ?? labels.create();
    if (symbol.state !== SymbolState.Undefined) return false;
    scanner.at = labels.end + 1;
    this.state.scope.placeLabel(symbol);
    return true;
  }

  private statement(first: number): boolean {
    const { scanner } = this;
    if (first !== Char.Dot) {
      if (first < Char.SmallA || first > Char.SmallZ || !(this.unit.section.flags & SectionFlag.Executable))
        return false;
      if (this.repeatedInstruction()) return true;
    }
    // The word has a meaning only after the general reader has met it.
    const { handler } = scanner.word();
    if (handler === undefined || handler.fastPath === FastPath.None) return false;
    if (CLASSES[scanner.bytes[scanner.at++]] !== Class.Blank) return false;
    switch (handler.fastPath) {
      case FastPath.Branch:
        return this.branch(handler.mnemonic as Mnemonic);
      case FastPath.Location:
        return this.location();
      case FastPath.String:
      case FastPath.Ascii:
        return this.string(handler.fastPath === FastPath.String);
      default:
        return this.item(handler.fastPath);
    }
  }

  private get isAtLineEnd(): boolean {
    return this.scanner.bytes[this.scanner.at] === Char.Newline;
  }

  private repeatedInstruction(): boolean {
    const { scanner } = this;
    const { knownLines, lines } = this.state;
    if (!knownLines.find(scanner.bytes, scanner.at)) return false;
    if (lines.pending !== undefined) lines.place(undefined);
    knownLines.appendCode(this.unit.section.settled);
    scanner.at = knownLines.end;
    return true;
  }

  /** `.long 4`, `.quad .LVL1` or `.uleb128 .LVL2-.LVL1` */
  private item(kind: FastPath): boolean {
    const { scanner, unit } = this;
    const value = scanner.bytes[scanner.at] === Char.Dot ? this.labelOrDistance() : scanner.plainNumber();
    if (value === undefined || !this.isAtLineEnd) return false;
    if (kind <= FastPath.Quad) unit.data.integer(value, kind);
    else emitLeb128(unit, value, kind === FastPath.SignedLeb128);
    return true;
  }

  private labelOrDistance(): Value | undefined {
    const { scanner } = this;
    const { evaluator } = this.state;
    const first = this.countedLabel();
    if (first === undefined) return undefined;
    if (this.isAtLineEnd) return evaluator.reference(first);
    const second = scanner.bytes[scanner.at++] === Char.Minus ? this.countedLabel() : undefined;
    if (second === undefined || !this.isAtLineEnd) return undefined;
    return difference(evaluator.reference(first), evaluator.reference(second));
  }

  private countedLabel(): Sym | undefined {
    const { scanner, labels } = this;
    if (!labels.scan(scanner.bytes, scanner.at)) return undefined;
    scanner.at = labels.end;
    return labels.existing() ?? labels.create();
  }

  /** One string, without escapes. */
  private string(isTerminated: boolean): boolean {
    const { scanner } = this;
    const { bytes, at: start } = scanner;
    if (bytes[start] !== Char.DoubleQuote) return false;
    let end = start + 1;
    while (bytes[end] !== Char.DoubleQuote && bytes[end] !== Char.Backslash && bytes[end] !== Char.Newline) end++;
    if (bytes[end] !== Char.DoubleQuote || bytes[end + 1] !== Char.Newline) return false;
    const { settled } = this.unit.section;
    settled.appendPart(bytes, start + 1, end);
    if (isTerminated) settled.byte(0);
    scanner.at = end + 1;
    return true;
  }

  /** `jne .L5`, `call name` or `call name@PLT` */
  private branch(mnemonic: Mnemonic): boolean {
    const { scanner, state } = this;
    if (state.syntax !== "noprefix" || state.isCode16Gcc) return false;
    const symbol = this.countedLabel() ?? this.namedSymbol();
    if (symbol === undefined || symbol.state === SymbolState.Constant) return false;
    const hasSuffix = scanner.bytes[scanner.at] === Char.At;
    if (hasSuffix) scanner.at++;
    if ((hasSuffix && scanner.word() !== this.plt) || !this.isAtLineEnd) return false;
    state.evaluator.reference(symbol);
    if (state.lines.pending !== undefined) state.lines.place(undefined);
    const usesPlt = hasSuffix || state.instructions.callsThroughPlt(mnemonic, symbol);
    return this.unit.code.emitKnownBranch(mnemonic, usesPlt ? new Modified("plt", symbol) : symbol);
  }

  /** The symbol of a name that ends the operand, and can be nothing but a symbol. */
  private namedSymbol(): Sym | undefined {
    const { scanner } = this;
    if (CLASSES[scanner.bytes[scanner.at]] !== Class.Letter) return undefined;
    const word = scanner.word();
    if (word.register !== undefined || word.keyword !== Keyword.None || word.text === GOT_NAME) return undefined;
    return this.isAtLineEnd || scanner.bytes[scanner.at] === Char.At ? this.state.scope.symbol(word) : undefined;
  }

  /** `.loc file line column [is_stmt 0|1] [discriminator number] [view label]` */
  private location(): boolean {
    const { scanner } = this;
    const { lines } = this.state;
    const file = this.field();
    const line = file < 0 ? -1 : this.field();
    const column = line < 0 ? -1 : this.field();
    if (column < 0 || !lines.hasFile(file)) return false;
    let { flags } = lines;
    let discriminator = 0;
    let view: Sym | undefined;
    while (!this.isAtLineEnd) {
      const option = scanner.word();
      if (scanner.bytes[scanner.at++] !== Char.Space) return false;
      if (option === this.view) {
        view = this.countedLabel();
        if (view === undefined || !this.isAtLineEnd) return false;
      } else {
        const value = this.field();
        if (option === this.discriminator && value >= 0) discriminator = value;
        else if (option === this.isStatement && (value === 0 || value === 1)) flags = value * RowFlag.Statement;
        else return false;
      }
    }
    lines.flags = flags;
    const row = new Row(file, line, column, flags);
    row.discriminator = discriminator;
    lines.add(row);
    if (view !== undefined) lines.place(view);
    return true;
  }

  /** Passes a number of a `.loc`, and the space after it. Gives -1 for anything else. */
  private field(): number {
    const { scanner } = this;
    const value = scanner.plainNumber();
    if (value === undefined || value < 0 || value > MAX_LOCATION_FIELD) return -1;
    if (scanner.bytes[scanner.at] === Char.Space) scanner.at++;
    else if (!this.isAtLineEnd) return -1;
    return value;
  }
}

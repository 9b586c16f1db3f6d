import { type Line, Statement } from "../../grammar/nasm/ast.js";
import type { Token } from "../../grammar/nasm/token.js";
import { PLAIN, Role, Word } from "../../grammar/nasm/words.js";
import { wordOf } from "../lexicon/nasm.js";
import { DataLines } from "../nasm/data.js";
import { Evaluator } from "../nasm/evaluator.js";
import { InstructionLowering } from "../nasm/instructions.js";
import type { NameResolver } from "../nasm/scope.js";
import { decodeUtf8 } from "../primitives/bytes.js";
import { Sym, SymbolState } from "../unit/symbol.js";
import { isInt, type Symbolic, type Value } from "../unit/value.js";
import { type Operand, OperandFlag, OperandKind } from "../x86/instruction.js";
import { type Emitter, setAddress } from "./emitter.js";
import { AssemblerError, expected, show } from "./errors.js";
import { Label } from "./label.js";
import { Memory } from "./memory.js";
import { field } from "./numbers.js";
import { Register } from "./register.js";
import { isPrivateLabel, type Template, type TemplateLine, templateError, templateOf } from "./template-source.js";

/** Adds templates' lines with the NASM front end, and tells that front end what the names in them mean. */
export class Templates implements NameResolver {
  private readonly evaluator: Evaluator;
  private readonly instructions: InstructionLowering;
  private readonly data: DataLines;
  private holes: readonly Token[] = [];
  private values: readonly unknown[] = [];
  /** The labels that start with a dot, which belong to the current run of a template. */
  private readonly privateLabels = new Map<Token, Sym>();
  /** An interpolated operand such as a `Memory` is evaluated as a placeholder symbol. This maps each one back. */
  private readonly placeholders = new Map<Symbolic | undefined, unknown>();

  constructor(private readonly emitter: Emitter) {
    this.evaluator = new Evaluator(emitter.unit, this);
    this.instructions = new InstructionLowering(emitter.unit, this.evaluator);
    this.instructions.relative.plain = true;
    this.data = new DataLines(emitter.unit, this.evaluator);
  }

  /** Adds all of a template's lines, or none. */
  run(strings: TemplateStringsArray, values: readonly unknown[]): void {
    this.emitter.checkOpen();
    const template = templateOf(strings);
    this.bind(template, values);
    try {
      this.emitter.atomically(() => {
        for (const line of template.lines) this.line(line);
        for (const symbol of this.privateLabels.values())
          if (symbol.state !== SymbolState.Label) throw this.emitter.labels.undefinedLabels([symbol]);
      });
    } finally {
      if (this.privateLabels.size > 0) this.privateLabels.clear();
      if (this.placeholders.size > 0) this.placeholders.clear();
    }
  }

  valueOf(name: Token): Value {
    const hole = this.holes.indexOf(name);
    if (hole < 0) return this.symbolNamed(name);
    const value = this.values[hole];
    if (typeof value !== "object") return field(value, 8);
    if (value instanceof Label) return this.emitter.labels.valueOf(value);
    const placeholder = new Sym(name.text, false);
    this.placeholders.set(placeholder, value);
    return placeholder;
  }

  isSymbol(): boolean {
    return false;
  }

  /** Gives the holes their values. A register goes in its token's `word`, where the NASM front end looks for it. */
  private bind({ holes }: Template, values: readonly unknown[]): void {
    this.holes = holes;
    this.values = values;
    for (let i = 0; i < holes.length; i++) {
      const value = values[i];
      if (typeof value === "string")
        throw expected("an operand (a string is never read as text; for a label, use `named`)", value);
      holes[i].word = value instanceof Register ? new Word(Role.Register, "", 0, value.machine) : PLAIN;
    }
  }

  private symbolNamed(name: Token): Sym {
    if (!isPrivateLabel(name)) return this.emitter.labels.global(decodeUtf8(name.text.replace(/^\$/, "")));
    const symbol = this.privateLabels.get(name) ?? new Sym(name.text, false);
    this.privateLabels.set(name, symbol);
    return symbol;
  }

  private line(source: TemplateLine): void {
    const { line, text } = source;
    const { unit } = this.emitter;
    try {
      this.evaluator.beginLine();
      if (line.label !== undefined) this.define(line.label);
      const span = line.statement === Statement.Data ? unit.data.beginItems() : undefined;
      if (line.times === undefined) this.statement(source);
      else unit.data.repeat(this.count(line), () => this.statement(source));
      if (span !== undefined) unit.data.endItems(span, wordOf(line.keyword as Token).code);
      if (unit.assumptions.splice(0).length > 0) throw needsNumber(text);
      for (const value of this.placeholders.values()) {
        throw new AssemblerError(
          "invalid-template",
          `${text}: ${show(value)} can only be a whole operand of an instruction`,
        );
      }
    } catch (error) {
      unit.assumptions.length = 0;
      throw templateError(
        error,
        text,
        line.statement === Statement.Instruction ? "invalid-instruction" : "invalid-template",
      );
    }
  }

  private define(name: Token): void {
    const { labels, sectionBuilder } = this.emitter;
    const hole = this.holes.indexOf(name);
    labels.define(hole < 0 ? this.symbolNamed(name) : labels.definable(this.values[hole]), sectionBuilder);
  }

  private count({ times }: Line): Value {
    // This fixes `$` now, so that it is the start of the line in every repetition.
    this.evaluator.here();
    const count = this.evaluator.value(times as NonNullable<Line["times"]>);
    if (isInt(count)) return count;
    throw needsNumber("times");
  }

  private statement(source: TemplateLine): void {
    if (source.line.statement === Statement.Instruction) this.instruction(source);
    else if (source.line.statement === Statement.Data) this.items(source);
  }

  private items({ line, text, holes }: TemplateLine): void {
    const { section } = this.emitter.sectionBuilder;
    const { last } = section;
    const width = wordOf(line.keyword as Token).code;
    this.emitter.checkTakesContents();
    for (const hole of holes) {
      const isNumber = typeof this.values[hole] !== "object";
      if (isNumber && width <= 8 && line.items.includes(this.holes[hole])) field(this.values[hole], width);
    }
    this.data.emit(line.items, width);
    if (section.last !== last) throw needsNumber(text);
  }

  private instruction({ line, holes }: TemplateLine): void {
    const { emitter } = this;
    const lowered = this.instructions.lower(line);
    const instruction = emitter.begin(lowered.mnemonic);
    instruction.prefixes = lowered.prefixes;
    instruction.segment = lowered.segment;
    instruction.mask = lowered.mask;
    instruction.zeroing = lowered.zeroing;
    instruction.rounding = lowered.rounding;
    for (let i = 0; i < lowered.count; i++) {
      const operand = lowered.operands[i];
      if (this.placeholders.size > 0 && this.replacePlaceholder(operand)) continue;
      const copy = instruction.add(operand.kind).copyFrom(operand);
      if (operand.symbolic !== undefined) setAddress(copy, operand.symbolic);
      else if (operand.kind === OperandKind.Immediate) this.checkRangeLater(operand, holes);
    }
    if (this.placeholders.size === 0) emitter.finish();
  }

  /** Applies the builder's strict range check to an interpolated number. A written one follows NASM's rules. */
  private checkRangeLater({ value }: Operand, holes: readonly number[]): void {
    for (const hole of holes) {
      const given = this.values[hole];
      if ((typeof given !== "number" && typeof given !== "bigint") || field(given, 8) !== value) continue;
      this.emitter.checkRangeLater(this.emitter.instruction.count - 1, given);
    }
  }

  /** If an operand is a placeholder, adds the real one with the keywords written before it, and returns true. */
  private replacePlaceholder(placeholder: Operand<Symbolic>): boolean {
    const { instruction } = this.emitter;
    const value = this.placeholders.get(placeholder.symbolic);
    const { register, index, segment, displacementSize, broadcast, size, kind } = placeholder;
    const isAlone = (register ?? index ?? segment) === undefined && displacementSize === 0 && broadcast === 0;
    if (value === undefined || !isAlone || (kind === OperandKind.Memory && !(value instanceof Memory))) return false;
    const position = instruction.count;
    this.emitter.add(value);
    this.placeholders.delete(placeholder.symbolic);
    if (position === instruction.count) return true;
    const operand = instruction.operands[position];
    if (size !== 0 && operand.size !== 0 && size !== operand.size)
      throw expected(`an operand of ${8 * size} bits`, value);
    operand.size ||= size;
    operand.flags |= placeholder.flags & ~OperandFlag.DefaultRel;
    return true;
  }
}

function needsNumber(subject: string): AssemblerError {
  return new AssemblerError(
    "invalid-template",
    `${subject}: this needs a number that is known now; compute it from \`offset\``,
  );
}

import { Problem } from "../diagnostics/problem.js";
import { Binding } from "../object/model.js";
import type { ByteString } from "../primitives/bytes.js";
import type { Int } from "../primitives/integer.js";
import type { Position } from "../source/positions.js";
import { Operator } from "./arithmetic.js";
import { Equate } from "./equate.js";
import { Fragment } from "./fragment.js";
import { type Linear, simplify } from "./linear.js";
import { Sym, SymbolState } from "./symbol.js";
import type { Unit } from "./unit.js";
import { addendOf, isInt, operate, symbolOf, type Value } from "./value.js";

/** A second definition, which is harmless if layout gives it the first one's value. */
export interface Redefinition {
  readonly symbol: Sym;
  readonly difference: Value;
  readonly at: Position;
}

/** The symbols' final values, by name, in the previous run over the same source. */
export type PreviousValues = ReadonlyMap<ByteString, Linear>;

/** Creates, declares and defines a unit's symbols. */
export class Symbols {
  readonly all: Sym[] = [];
  /** The labels and constants, in the order of their definitions. */
  readonly definitions: Sym[] = [];
  readonly equates: Equate[] = [];
  readonly redefinitions: Redefinition[] = [];
  /** The symbols that the source has declared to have no type. */
  readonly typeless = new Set<Sym>();
  readonly sizes = new Map<Sym, { readonly value: Value; readonly at: Position }>();

  constructor(
    private readonly unit: Unit,
    private readonly previousValues: PreviousValues | undefined,
  ) {}

  create(name: ByteString, listed = true): Sym {
    const symbol = new Sym(name, listed);
    symbol.estimate = this.previousValues?.get(name);
    this.all.push(symbol);
    return symbol;
  }

  /** Marks the symbol as used on the current line, and returns its value for an expression. */
  use(symbol: Sym): Value {
    if (!symbol.used) {
      symbol.used = true;
      symbol.usedAt = this.unit.at;
    }
    return symbol.state === SymbolState.Constant ? symbol.value : symbol;
  }

  defineLabel(symbol: Sym): void {
    const { section, observer, at, hasSubsections } = this.unit;
    // The label may start a subsection. An empty fragment keeps a distance across it from being taken for a constant.
    if (hasSubsections && section.base === undefined) this.unit.addFragment(new Fragment(section, section.last, at));
    if (symbol.state !== SymbolState.Undefined || section.base !== undefined) {
      this.bind(symbol, this.unit.here());
    } else {
      section.place(symbol).at = at;
      this.definitions.push(symbol);
    }
    observer.definition?.(symbol, at, section.base === undefined ? "label" : "field");
  }

  define(symbol: Sym, value: Value): void {
    this.bind(symbol, value);
    this.unit.observer.definition?.(symbol, this.unit.at, "constant");
  }

  private bind(symbol: Sym, value: Value): void {
    const { at } = this.unit;
    if (symbol.isDefined) {
      const difference = symbol.state === SymbolState.Common ? 1 : simplify(operate(Operator.Subtract, value, symbol));
      if (difference !== 0) this.redefinitions.push({ symbol, difference, at });
      return;
    }
    symbol.at = at;
    this.definitions.push(symbol);
    const label = symbolOf(value);
    if (isInt(value)) {
      symbol.state = SymbolState.Constant;
      symbol.value = value;
    } else if (label?.state === SymbolState.Label && typeof addendOf(value) === "number") {
      symbol.state = SymbolState.Label;
      symbol.anchor = label.anchor;
      symbol.settledOffset = label.settledOffset + Number(addendOf(value));
    } else {
      symbol.state = SymbolState.Equate;
      symbol.definition = value;
      const equate = new Equate(symbol);
      this.equates.push(equate);
      this.unit.addStep(equate);
    }
  }

  declareGlobal(symbol: Sym): void {
    if (symbol.binding === Binding.Local) symbol.binding = Binding.Global;
    if (symbol.state === SymbolState.Undefined) symbol.at = this.unit.at;
  }

  /** Declares a symbol to be in another file. The object lists it only if it is used. */
  declareExtern(symbol: Sym): void {
    this.declareGlobal(symbol);
    if (symbol.state === SymbolState.Undefined) symbol.state = SymbolState.Extern;
    this.unit.observer.definition?.(symbol, this.unit.at, "extern");
  }

  declareCommon(symbol: Sym, size: Int, alignment: Int): void {
    const repeats = symbol.state === SymbolState.Common && symbol.size === size;
    if (symbol.isDefined && !repeats) throw redefined(symbol);
    this.declareGlobal(symbol);
    symbol.state = SymbolState.Common;
    symbol.size = size;
    symbol.value = alignment;
    this.unit.observer.definition?.(symbol, this.unit.at, "common");
  }

  setSize(symbol: Sym, value: Value): void {
    this.sizes.set(symbol, { value, at: this.unit.at });
  }
}

export function redefined({ name, at }: Sym): Problem {
  // The source spells a local label without the label that it belongs to, so both spellings are looked for.
  const focus = [{ text: name }, { text: name.slice(Math.max(0, name.lastIndexOf("."))) }];
  return new Problem("redefined-symbol", `\`${name}\` is already defined`, {
    focus: name.lastIndexOf(".") > 0 ? focus : [focus[0]],
    notes: [{ message: "the first definition is here", at }],
  });
}

import { Problem } from "../diagnostics/problem.js";
import { Binding } from "../object/model.js";
import type { Position } from "../source/positions.js";
import { addressForNumber, evaluate } from "../unit/linear.js";
import { type Sym, SymbolState } from "../unit/symbol.js";
import { redefined } from "../unit/symbols.js";
import type { Unit } from "../unit/unit.js";
import type { Value } from "../unit/value.js";

/** Gives each symbol its size, and lists those that belong in the object. */
export function finishSymbols({ symbols, reporter }: Unit): Sym[] {
  const attempt = (at: Position, action: () => void): void => {
    try {
      action();
    } catch (error) {
      reporter.caught(error, at);
    }
  };
  for (const { symbol, difference, at } of symbols.redefinitions) {
    attempt(at, () => {
      const result = evaluate(difference);
      if (result !== undefined && !(result.isNumber && result.offset === 0)) throw redefined(symbol);
    });
  }
  for (const { symbol } of symbols.equates) attempt(symbol.at, () => checkEquate(symbol));
  for (const [symbol, { value, at }] of symbols.sizes) {
    attempt(at, () => {
      const size = evaluate(value);
      if (size?.isNumber === false) throw addressForNumber(size, "a symbol's size");
      symbol.size = size?.offset ?? 0;
    });
  }
  return symbols.all.filter(belongsInObject);
}

function checkEquate(symbol: Sym): void {
  const value = evaluate(symbol.definition as Value);
  if (value === undefined || value.isNumber || symbol.section !== undefined || symbol.binding === Binding.Local) return;
  throw new Problem(
    "unexportable-symbol",
    `\`${symbol.name}\` is exported, but is neither a number nor a place in this file`,
    {
      focus: [{ text: symbol.name }],
    },
  );
}

export function belongsInObject(symbol: Sym): boolean {
  if (!symbol.inSymbolTable) return false;
  if (symbol.state === SymbolState.Equate) return symbol.section !== undefined || symbol.estimate?.isNumber === true;
  return symbol.isDefined || (symbol.state === SymbolState.Extern && symbol.used);
}

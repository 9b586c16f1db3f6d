import type { Expression } from "../../grammar/nasm/ast.js";
import type { Position } from "../source/positions.js";
import { type Sym, SymbolState } from "../unit/symbol.js";
import type { DirectiveContext } from "./directive-context.js";

/** A size as a declaration wrote it. */
interface DeclaredSize {
  readonly expression: Expression;
  readonly at: Position;
  /** The label that local names belonged to at the declaration. */
  readonly scope: Sym | undefined;
}

/**
 * Evaluates the sizes in declarations such as `global f:function (.end - f)`. As in NASM, a size is read as if it stood
 * where its symbol is defined, so `.end` is `f.end` and `$` is `f`, wherever the declaration is.
 */
export class SymbolSizes {
  /** The sizes of symbols that are not defined yet. */
  private readonly waiting = new Map<Sym, DeclaredSize>();

  constructor(private readonly context: DirectiveContext) {}

  declare(symbol: Sym, expression: Expression): void {
    const { unit, scope, evaluator } = this.context;
    const size = { expression, at: unit.at, scope: scope.label };
    if (!symbol.isDefined) {
      this.waiting.set(symbol, size);
      return;
    }
    const isLabel = symbol.state === SymbolState.Label;
    const current = unit.section;
    unit.section = symbol.section ?? current;
    evaluator.beginLine(isLabel ? symbol : undefined);
    this.read(symbol, size, symbol.scope);
    evaluator.beginLine();
    unit.section = current;
  }

  /** Is called just after a line has defined a symbol, and evaluates any size that was waiting for it. */
  noteDefinition(symbol: Sym): void {
    const size = this.waiting.size === 0 ? undefined : this.waiting.get(symbol);
    if (size === undefined) return;
    this.waiting.delete(symbol);
    this.read(symbol, size, symbol.scope);
  }

  /** Evaluates the sizes of externs. They have no definition, so their sizes are read in the declaration's scope. */
  finish(): void {
    for (const [symbol, size] of this.waiting)
      if (symbol.state === SymbolState.Extern) this.read(symbol, size, size.scope);
  }

  /** Evaluates a size. An error in it is reported at the declaration, and does not affect the current line. */
  private read(symbol: Sym, { expression, at }: DeclaredSize, label: Sym | undefined): void {
    const { unit, scope, evaluator } = this.context;
    const line = unit.at;
    unit.at = at;
    try {
      const value = scope.within(label, () => evaluator.value(expression));
      unit.symbols.setSize(symbol, value);
    } catch (error) {
      unit.reporter.caught(error, at);
    }
    unit.at = line;
  }
}

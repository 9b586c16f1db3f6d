import { Binding } from "../object/model.js";
import { type Sym, SymbolState } from "../unit/symbol.js";
import type { Unit } from "../unit/unit.js";

/** Warns of a `_start` or `main` that is not exported, and so is invisible to the linker. */
export function checkEntryPoint({ symbols, format, reporter, conventions }: Unit): void {
  if (!format.isLinked) return;
  const isExported = (symbol: Sym): boolean => symbol.isDefined && symbol.binding !== Binding.Local;
  const hidden = (name: string): Sym | undefined =>
    symbols.all.find((symbol) => symbol.name === name && symbol.state === SymbolState.Label && !isExported(symbol));
  // A source that exports something else, or calls its own `main`, may use that name for any routine.
  const main = symbols.all.some(isExported) ? undefined : hidden("main");
  const entry = hidden("_start") ?? (main?.used ? undefined : main);
  if (entry === undefined) return;
  const { name, at } = entry;
  const outcome = name === "main" ? "the C library cannot call it" : "the linker will guess where the program starts";
  reporter.report("local-entry-point", at, `\`${name}\` is not global, so ${outcome}`, {
    focus: [{ text: name }],
    help: `write \`${conventions.object.wording.exportDirective} ${name}\` above it`,
  });
}

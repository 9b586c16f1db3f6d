import type { Reporter } from "../diagnostics/reporter.js";
import type { Equate } from "../unit/equate.js";
import { type Sym, SymbolState } from "../unit/symbol.js";
import { symbolsIn, type Value } from "../unit/value.js";

/** How many members of a cycle a message shows. */
const SHOWN = 8;

/** Orders the equates so that each follows those that it names. A cycle is reported and broken. */
export function orderEquates(equates: readonly Equate[], reporter: Reporter): Equate[] {
  const waiting = new Map(equates.map((equate) => [equate.symbol, equate]));
  const ordered: Equate[] = [];
  // The depth-first search keeps its own stack, since a chain of equates may be as long as the file.
  const path: { symbol: Sym; needs: Sym[] }[] = [];
  const onPath = new Set<Sym>();
  const enter = (symbol: Sym): void => {
    path.push({ symbol, needs: symbolsIn(symbol.definition as Value) });
    onPath.add(symbol);
  };
  for (const { symbol: root } of equates) {
    if (waiting.has(root)) enter(root);
    while (path.length > 0) {
      const { symbol, needs } = path[path.length - 1];
      const next = needs.pop();
      if (next === undefined) {
        ordered.push(waiting.get(symbol) as Equate);
        waiting.delete(symbol);
        onPath.delete(symbol);
        path.pop();
      } else if (onPath.has(next) && next.state === SymbolState.Equate) {
        const members = path.map((step) => step.symbol);
        breakCycle(members.slice(members.indexOf(next)), reporter);
      } else if (waiting.has(next) && !onPath.has(next)) {
        enter(next);
      }
    }
  }
  return ordered;
}

function breakCycle(cycle: readonly Sym[], reporter: Reporter): void {
  const [first, ...rest] = cycle.slice(0, SHOWN);
  const names = [first, ...rest].map(({ name }) => name).concat(cycle.length > SHOWN ? ["..."] : [], first.name);
  reporter.report("circular-definition", first.at, `\`${first.name}\` is defined by itself: ${names.join(" -> ")}`, {
    focus: [{ text: first.name }],
    notes: rest.map(({ name, at }) => ({ message: `\`${name}\` is defined here`, at, focus: { text: name } })),
  });
  // Defining the symbol as itself keeps it unknown, along with all that depends on it, so no more errors follow.
  first.state = SymbolState.Undefined;
  first.definition = first;
  first.estimate = undefined;
}

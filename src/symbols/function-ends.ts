import type { Analysis } from "../analysis/analysis.js";
import type { CodeNode } from "../analysis/node.js";
import type { Sym } from "../unit/symbol.js";
import { isLocalName } from "./labels.js";

/** Finds where each function ends. The helpers under its local labels, such as `f.main`, count as part of it. */
export function functionEnds(analysis: Analysis): Map<Sym, number> {
  const ends = new Map<Sym, number>();
  /** The first nodes of the latest function, and of the latest helper in it. */
  let open: CodeNode[] = [];
  for (const { section, symbol, nodes, end } of analysis.extents()) {
    const isInner = symbol === undefined || isLocalName(symbol) || symbol.name.startsWith(`${symbol.scope?.name}.`);
    if (!isInner || open[0]?.section !== section) open = [];
    open = [...open.slice(0, 1), nodes[0]];
    for (const { labels } of open) for (const label of labels) ends.set(label, end);
  }
  return ends;
}

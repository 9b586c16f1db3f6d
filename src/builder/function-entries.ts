// Finds the functions of built code that outside code calls, which the checks hold to the calling convention.
import { Analysis } from "../analysis/analysis.js";
import type { CallingConvention } from "../analysis/calling-conventions.js";
import type { CodeNode } from "../analysis/node.js";
import type { CodeRecorder } from "../analysis/recorder.js";
import { Binding, SymbolType } from "../object/model.js";
import { encodeUtf8 } from "../primitives/bytes.js";
import { Sym, SymbolState } from "../unit/symbol.js";
import type { LabelNamer } from "./instruction-text.js";
import type { Entry } from "./journal.js";

/** The analysis takes a name with a dot for a local label's, which starts no function. */
function globalLabel(name: string, { anchor, settledOffset }: Pick<Sym, "anchor" | "settledOffset">): Sym {
  const label = new Sym(encodeUtf8(name.replaceAll(".", "_")), true);
  return Object.assign(label, { state: SymbolState.Label, anchor, settledOffset } satisfies Partial<Sym>);
}

/** Another name for a label, under which the analysis holds its code to the convention. */
export function exportedAlias(symbol: Sym, name: string): Sym {
  return Object.assign(globalLabel(name, symbol), {
    binding: Binding.Global,
    type: SymbolType.Function,
  } satisfies Partial<Sym>);
}

/**
 * The analysis looks for functions at global labels, but a JIT's function can be called by a dynamic label or an
 * offset. So this makes a global label for each prologue and each start of a section that has none.
 */
export function labelsForStarts(entries: readonly Entry[], nameOf: LabelNamer): Sym[] {
  const made: Sym[] = [];
  let labels: Sym[] = [];
  let followsPrologue = false;
  for (const entry of entries) {
    const { section, offset, size } = entry.span;
    if (entry.kind === "label") labels.push(entry.symbol);
    followsPrologue ||= entry.kind === "prologue";
    if (size === 0) continue;
    const here = labels.filter((label) => label.section === section);
    const isStart = entry.kind === "instruction" && (followsPrologue || offset === 0);
    if (isStart && !here.some(({ inSymbolTable }) => inSymbolTable)) {
      const name = here.length > 0 ? nameOf(here[0]) : `offset ${offset}`;
      made.push(globalLabel(name, { anchor: section.start.anchor, settledOffset: offset }));
    }
    labels = [];
    followsPrologue = false;
  }
  return made;
}

/** Where nothing is exported, a global label that no other function reaches or names must be there for outside callers. */
export function unreachedEntries(recorder: CodeRecorder, platform: CallingConvention): Sym[] {
  if (recorder.symbols.some(({ binding }) => binding !== Binding.Local)) return [];
  const analysis = new Analysis(recorder, platform);
  const callees = new Map<CodeNode, CodeNode[]>();
  for (const { nodes } of analysis.extents()) {
    callees.set(
      nodes[0],
      nodes.flatMap(({ target }) => (target?.isEntry ? target : [])),
    );
  }
  const reached = new Set<CodeNode>();
  const found: Sym[] = [];
  // Callers come first, so a function that has not been reached by its turn is called only in its own recursion.
  for (const { entry, symbol, isGuessed } of analysis.calleesFirst.toReversed()) {
    if (reached.has(entry) && !isGuessed) continue;
    const isPointedTo = entry.labels.some((label) => analysis.program.addressTaken.has(label));
    if (symbol?.inSymbolTable && !isPointedTo) found.push(symbol);
    const waiting = [entry];
    for (const caller of waiting) {
      if (reached.has(caller)) continue;
      reached.add(caller);
      for (const callee of callees.get(caller) ?? []) waiting.push(callee);
    }
  }
  return found.reverse();
}

import type { Sym } from "../unit/symbol.js";
import { Access } from "../x86/effects/effects.js";
import { CHANGED, Content, Kind } from "./content.js";
import { type CodeNode, NodeKind } from "./node.js";
import type { Program } from "./program.js";
import type { Item } from "./recorder.js";
import { GENERAL_REGISTERS, lowestMember } from "./registers.js";
import type { MachineState } from "./state.js";

/** In a statement such as `dd a - base, b - base`, only every other name is an entry. */
function entriesOf({ span, valueSize, mentions }: Item): readonly Sym[] {
  const areDifferences = mentions.length === (2 * span.size) / valueSize;
  return areDifferences ? mentions.filter((_, index) => index % 2 === 0) : mentions;
}

/**
 * Finds where an indirect jump may go. Sources compute a target from a table in too many ways to follow the
 * arithmetic, so this follows only which table a value came from: naming a table gives its address, loading through
 * that gives one of its entries, and whatever is computed from an entry is still one of them.
 */
export class JumpTables {
  private readonly addresses = new Map<Sym, Content>();

  constructor(private readonly program: Program) {}

  /** What an instruction puts in a general register, or jumps to, if that has to do with code. Otherwise `CHANGED`. */
  resultOf(node: CodeNode, state: MachineState): Content {
    const isLoad = (node.memoryAccess & Access.AnyRead) !== 0;
    let table: Content | undefined;
    let code: Content | undefined;
    for (let rest = node.reads & GENERAL_REGISTERS; rest !== 0; rest &= rest - 1) {
      const content = state.registers[lowestMember(rest)];
      if (content.kind === Kind.Table) table = content;
      else if (content.kind === Kind.Code && content.targets.length >= (code?.targets.length ?? 0)) code = content;
    }
    let named: Content | undefined;
    for (const symbol of node.mentions) {
      const address = this.addressOf(symbol);
      // In `[rbx - first + second]`, where rbx holds the address of `first`, the table is `second`.
      if (address.kind === Kind.Table && (table === undefined || address.targets !== table.targets)) named = address;
      else if (address.kind === Kind.Code && node.mentions.length === 1 && !isLoad)
        return node.reads === 0 || node.mnemonic === "push" ? address : CHANGED;
    }
    const source = named ?? table;
    if (isLoad) return source === undefined ? CHANGED : new Content(Kind.Code, 0, 0, source.targets);
    // A lone label plus a number is a place that the analysis does not know.
    return code !== undefined && (code.targets.length > 1 || source !== undefined) ? code : (source ?? CHANGED);
  }

  private addressOf(symbol: Sym): Content {
    if (symbol.section === undefined) return CHANGED;
    let address = this.addresses.get(symbol);
    if (address === undefined) {
      address = this.describe(symbol);
      this.addresses.set(symbol, address);
    }
    return address;
  }

  private describe(symbol: Sym): Content {
    const { program } = this;
    const node = program.nodeOf(symbol);
    if (node?.kind === NodeKind.Instruction || node?.kind === NodeKind.Filler)
      return new Content(Kind.Code, 0, 0, [node]);
    const targets = new Set<CodeNode>();
    for (const item of program.itemsAfter(symbol, () => true)) {
      if (item.valueSize === 0) break;
      for (const entry of entriesOf(item)) {
        const target = program.nodeOf(entry);
        if (target !== undefined && target.kind !== NodeKind.Opaque) targets.add(target);
      }
    }
    return targets.size === 0 ? CHANGED : new Content(Kind.Table, 0, 0, [...targets]);
  }
}

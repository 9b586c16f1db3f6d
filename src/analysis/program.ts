import { SectionFlag, SymbolType } from "../object/model.js";
import { countLeading } from "../source/locate.js";
import { NOWHERE, type Position } from "../source/positions.js";
import { estimate } from "../unit/linear.js";
import type { Section } from "../unit/section.js";
import { type Sym, SymbolState } from "../unit/symbol.js";
import { Effects, Flow } from "../x86/effects/effects.js";
import { CodeNode, hexDigitsOf, NodeKind } from "./node.js";
import type { CodeRecorder, Item } from "./recorder.js";

/** An instruction that `times` repeats more often than this is not followed, unless it is a `nop`. */
const MOST_COPIES = 64;

/** In hexadecimal: prefixes, `nop` and `endbr64`, which sources write as data for old assemblers, and compilers for the linker. */
const HARMLESS_BYTES = /^(?:[23][6e]|4[08]|6[4-7]|90|f[023]|f30f1efa)+$/;
const LONGEST_HARMLESS_DATA = 8;
const LOWEST_PREFIX = 0x26;
const INT3 = 0xcc;

const byOffset = (a: { offset: number }, b: { offset: number }): number => a.offset - b.offset;

function kindOfBytes({ span, valueSize }: Item): NodeKind {
  const first = span.section.bytes[span.offset];
  if (valueSize === 0) return first === 0 || first === INT3 ? NodeKind.Opaque : NodeKind.Filler;
  if (span.size > LONGEST_HARMLESS_DATA || first < LOWEST_PREFIX) return NodeKind.Opaque;
  return HARMLESS_BYTES.test(hexDigitsOf(span)) ? NodeKind.Filler : NodeKind.Opaque;
}

/** The code sections of a unit after layout, as nodes that know their labels and their targets. */
export class Program {
  /** The nodes of each executable section cover it without gaps, and the last is an `End`. */
  readonly nodes = new Map<Section, CodeNode[]>();
  /** Each section's items that have any bytes, by rising offset. */
  readonly items = new Map<Section, Item[]>();
  /** Each section's labels by rising offset. */
  readonly labels = new Map<Section, Sym[]>();
  /** The symbols that loaded data or an instruction names, other than as the target of a jump or call. */
  readonly addressTaken = new Set<Sym>();
  nodeCount = 0;
  private readonly effects = new Effects();

  constructor(recorder: CodeRecorder) {
    for (const [section, all] of recorder.items) {
      // The items mostly come in order already, so sorting takes linear time.
      const items = all.filter(({ span }) => span.size > 0).sort((a, b) => a.span.offset - b.span.offset);
      this.items.set(section, items);
      this.labels.set(section, []);
      if (section.flags & SectionFlag.Executable && !section.isZeroFilled)
        this.nodes.set(section, this.nodesOf(section, items));
    }
    for (const symbol of recorder.symbols) this.labels.get(symbol.section as Section)?.push(symbol);
    for (const labels of this.labels.values()) labels.sort(byOffset);
    for (const symbol of [...recorder.symbols, ...recorder.aliases]) this.placeLabel(symbol);
    for (const items of this.items.values())
      for (const item of items) if (item.valueSize > 0) this.takeAddresses(item.mentions);
    for (const nodes of this.nodes.values())
      for (const node of nodes) if (node.kind === NodeKind.Instruction) this.link(node);
    this.findVariables();
  }

  /** The node that starts at this offset. */
  nodeAt(section: Section | undefined, offset: number): CodeNode | undefined {
    const nodes = this.nodes.get(section as Section);
    const node = nodes?.[countLeading(nodes.length, (index) => nodes[index].offset < offset)];
    return node?.offset === offset ? node : undefined;
  }

  nodeOf(symbol: Sym): CodeNode | undefined {
    return this.nodeAt(symbol.section, Number(symbol.value));
  }

  nodeBefore({ section, index }: CodeNode): CodeNode | undefined {
    const nodes = this.nodes.get(section) as CodeNode[];
    return nodes[index - nodes[0].index - 1];
  }

  /** All the labels at the same place as this one. */
  labelsAt({ section, value }: Sym): Sym[] {
    const labels = this.labels.get(section as Section) ?? [];
    const countBelow = (limit: number): number => countLeading(labels.length, (index) => labels[index].offset < limit);
    return labels.slice(countBelow(Number(value)), countBelow(Number(value) + 1));
  }

  /** At most `most` items from a label up to the next label of which `endsAt` approves. */
  itemsAfter(label: Sym, endsAt: (next: Sym) => boolean, most: number = Number.POSITIVE_INFINITY): Item[] {
    const offset = Number(label.value);
    const items = this.items.get(label.section as Section) ?? [];
    const labels = this.labels.get(label.section as Section) ?? [];
    let next = countLeading(labels.length, (index) => labels[index].offset <= offset);
    while (next < labels.length && !endsAt(labels[next])) next++;
    const end = labels[next]?.offset ?? Number.POSITIVE_INFINITY;
    const countBefore = (limit: number): number =>
      countLeading(items.length, (index) => items[index].span.offset < limit);
    return items.slice(countBefore(offset), Math.min(countBefore(offset) + most, countBefore(end)));
  }

  private nodesOf(section: Section, items: readonly Item[]): CodeNode[] {
    const nodes: CodeNode[] = [];
    let end = 0;
    const add = (kind: NodeKind, size: number, at: Position): CodeNode => {
      const node = new CodeNode(this.nodeCount++, kind, section, end, size, at);
      if (nodes.length > 0) nodes[nodes.length - 1].next = node;
      nodes.push(node);
      end += size;
      return node;
    };
    const fillGapTo = (offset: number, at: Position): void => {
      if (offset <= end) return;
      // GNU's `data16` and `rex64` put their bytes outside the instruction that the observer is told of.
      const isPrefix = section.bytes.subarray(end, offset).every((byte) => byte === 0x66 || byte >> 4 === 4);
      add(isPrefix ? NodeKind.Filler : NodeKind.Opaque, offset - end, at);
    };
    for (const item of items) {
      const { instruction: emitted, span } = item;
      const { offset, size, at } = span;
      if (offset > end) fillGapTo(offset, at);
      const count = emitted?.count ?? 1;
      if (emitted === undefined) add(kindOfBytes(item), size, at);
      else if (emitted.form === undefined || (count > 1 && emitted.form.mnemonic === "nop"))
        add(NodeKind.Filler, size, at);
      else if (emitted.bits !== 64 || count > MOST_COPIES) add(NodeKind.Opaque, size, at);
      else {
        for (let i = 0; i < count; i++) {
          const node = add(NodeKind.Instruction, size / count, at);
          node.describe(emitted.form, emitted.instruction, this.effects);
          node.mentions = item.mentions;
        }
      }
    }
    fillGapTo(section.size, NOWHERE);
    add(NodeKind.End, 0, NOWHERE);
    return nodes;
  }

  private placeLabel(symbol: Sym): void {
    const node = this.nodeOf(symbol);
    if (node === undefined) return;
    if (node.labels.length === 0) node.labels = [symbol];
    else node.labels.push(symbol);
    if (symbol.type !== SymbolType.Function || symbol.size === 0) return;
    const after = this.nodeAt(node.section, node.offset + Number(symbol.size));
    if (after !== undefined) after.followsFunctionEnd = true;
  }

  /** Labelled bytes are code if a jump goes there, or if they lead straight into code and no instruction names them. */
  private findVariables(): void {
    let named: Set<Sym> | undefined;
    const isNamed = (label: Sym): boolean => {
      named ??= new Set([...this.nodes.values()].flatMap((nodes) => nodes.flatMap(({ mentions }) => mentions)));
      return named.has(label);
    };
    for (const nodes of this.nodes.values()) {
      let leadsIntoCode = false;
      for (let i = nodes.length - 1; i >= 0; i--) {
        const node = nodes[i];
        const { kind, labels } = node;
        if (labels.length === 0) leadsIntoCode ||= kind === NodeKind.Instruction;
        else {
          const mayBeVariable = kind === NodeKind.Opaque && !node.isJumpTarget;
          node.isVariable = mayBeVariable && (!leadsIntoCode || labels.some(isNamed));
          leadsIntoCode = false;
        }
      }
    }
  }

  private takeAddresses(symbols: readonly Sym[]): void {
    for (const symbol of symbols) {
      if (symbol.section === undefined || this.addressTaken.has(symbol)) continue;
      this.addressTaken.add(symbol);
      const node = this.nodeOf(symbol);
      if (node !== undefined) node.isLeader = true;
    }
  }

  private link(node: CodeNode): void {
    const { flow, operands, memory } = node;
    const isDirect = flow === Flow.Jump || flow === Flow.ConditionalJump || flow === Flow.Call;
    if (!isDirect && node.mentions.length > 0) this.takeAddresses(node.mentions);
    if (!isDirect && flow !== Flow.IndirectJump && flow !== Flow.IndirectCall) return;
    const value = operands[0].symbolic && estimate(operands[0].symbolic);
    const symbol = value?.target;
    if (value === undefined || symbol === undefined) return;
    if (!isDirect) {
      const isImport = value.modifier?.includes("got") || symbol.name.startsWith("__imp_");
      if (!isImport || memory?.register !== undefined || memory?.index !== undefined) return;
    }
    node.targetSymbol = symbol;
    if (symbol.state === SymbolState.Extern) return;
    node.target = this.nodeAt(symbol.section, Number(value.offset));
    if (node.target === undefined) return;
    node.target.isLeader = true;
    node.target.isJumpTarget ||= !node.isCall;
  }
}

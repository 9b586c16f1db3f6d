import type { Reporter } from "../../diagnostics/reporter.js";
import {
  Binding,
  Home,
  isRelative,
  type Modifier,
  type ObjectFile,
  type ObjectSection,
  type ObjectSymbol,
  type Relocation,
  RelocationKind,
  SectionFlag,
  SymbolType,
} from "../../object/model.js";
import { makeSymbol } from "../../object/parts.js";
import { add, type Int, subtract } from "../../primitives/integer.js";
import type { Settings } from "../../settings/settings.js";
import { countLeading } from "../../source/locate.js";
import { isMerged } from "./attributes.js";
import { reportOffsetFromEntry } from "./relocation-errors.js";
import type { SymbolTable } from "./symbol-table.js";
import { Machine, type Target } from "./targets.js";

/** A relocation on its way to the file. It starts as the source wrote it. */
export interface Choice {
  modifier: Modifier | undefined;
  symbol: ObjectSymbol;
  addend: Int;
  /** Whether the entry names the symbol. If not, it names the section, and the symbol's offset joins the addend. */
  namesSymbol: boolean;
}

/** Changes a choice to the one that a dialect's own assembler makes. */
export interface RelocationPolicy {
  choose(choice: Choice, relocation: Relocation): void;
  /** Called after the last choice. */
  finish?(): void;
}

/** Whether this is a near call or jump to the symbol itself, for which a PLT entry can stand in. */
function isPlainBranch({ kind, width, addend, bias }: Relocation, { machine }: Target): boolean {
  return kind === RelocationKind.Branch && width === 4 && addend === -bias && machine === Machine.X86_64;
}

/**
 * In a merged section the linker finds the item by the section offset, so an addend must not move that.
 * An indirect function is known only by its symbol.
 */
function needsOwnSymbol(symbol: ObjectSymbol, addend: Int): boolean {
  if (symbol.section === undefined || symbol.type === SymbolType.IndirectFunction) return true;
  return addend !== 0 && isInMergedSection(symbol);
}

const isInMergedSection = ({ section }: ObjectSymbol): boolean => section !== undefined && isMerged(section);

/** NASM names the section of any defined symbol, global too, unless a `wrt` needs the symbol. */
export class SectionRelativePolicy implements RelocationPolicy {
  private globals: Map<ObjectSection | undefined, ObjectSymbol[]> | undefined;

  constructor(
    private readonly object: ObjectFile,
    private readonly target: Target,
    private readonly settings: Settings,
    private readonly reporter: Reporter,
  ) {}

  choose(choice: Choice, relocation: Relocation): void {
    const { symbol, modifier } = choice;
    choice.namesSymbol = needsOwnSymbol(symbol, choice.addend);
    if (modifier === undefined) {
      if (symbol.home === Home.Undefined && this.settings.plt && isPlainBranch(relocation, this.target)) {
        choice.modifier = "plt";
      }
    } else if (modifier === "gotpc" && !isRelative(relocation.kind)) {
      // `..gotpc` counts from the section's start, and the relocation from the field.
      choice.addend = add(choice.addend, relocation.offset);
    } else if (modifier !== "gotoff" && !(modifier === "plt" && this.target.machine === Machine.I386)) {
      this.chooseSymbol(choice, relocation);
    }
  }

  private chooseSymbol(choice: Choice, relocation: Relocation): void {
    if (choice.modifier === "gotpc" && this.target.machine === Machine.X86_64) choice.modifier = "got";
    choice.namesSymbol = true;
    const isDistanceInData = isRelative(relocation.kind) && relocation.bias === 0;
    const offset = isDistanceInData ? 0 : add(choice.addend, isRelative(relocation.kind) ? relocation.bias : 0);
    if (choice.symbol.binding === Binding.Local && choice.symbol.section !== undefined) {
      if (this.moveToGlobal(choice, offset)) return;
    }
    if (offset !== 0 && goesThroughTable(choice.modifier)) reportOffsetFromEntry(this.reporter, relocation, offset);
  }

  /** NASM knows only the address, and names the global symbol there; for `..sym`, the last one before. */
  private moveToGlobal(choice: Choice, offset: Int): boolean {
    const { symbol } = choice;
    const address = add(symbol.value, offset);
    const globals = this.globalsIn(symbol.section);
    const global = globals[countLeading(globals.length, (index) => globals[index].value <= address) - 1];
    if (global === undefined || (global.value !== address && choice.modifier !== "sym")) return false;
    choice.addend = add(choice.addend, subtract(symbol.value, global.value));
    choice.symbol = global;
    return true;
  }

  private globalsIn(section: ObjectSection | undefined): readonly ObjectSymbol[] {
    if (this.globals === undefined) {
      this.globals = new Map();
      const exported = this.object.symbols.filter(({ binding }) => binding !== Binding.Local);
      for (const symbol of exported.sort((a, b) => Number(a.value) - Number(b.value))) {
        const list = this.globals.get(symbol.section) ?? [];
        if (list.push(symbol) === 1) this.globals.set(symbol.section, list);
      }
    }
    return this.globals.get(section) ?? [];
  }
}

const goesThroughTable = (modifier: Modifier | undefined): boolean =>
  modifier === "plt" || modifier === "got" || modifier === "tlsie" || modifier?.endsWith("gottpoff") === true;

const GOT = "_GLOBAL_OFFSET_TABLE_";
const THREAD_LOCAL = /tls|poff$/;

/** Whether it is a symbol, not a temporary label, in a group that the linker may swap for another object's. */
const isGroupMember = ({ name, section }: ObjectSymbol): boolean =>
  section?.group?.comdat === true && !/^(\.L|\d|$)/.test(name);

/** GNU as names the section only of a local symbol, so that the linker can replace a global one. */
export class SymbolRelativePolicy implements RelocationPolicy {
  private usesGot = false;
  private namesGot = false;

  constructor(
    private readonly object: ObjectFile,
    private readonly target: Target,
    private readonly symbols: SymbolTable,
  ) {}

  choose(choice: Choice, relocation: Relocation): void {
    const { symbol, modifier } = choice;
    const threadLocal = symbol.section !== undefined && (symbol.section.flags & SectionFlag.ThreadLocal) !== 0;
    const isExported = symbol.binding !== Binding.Local || symbol.home === Home.Undefined;
    choice.namesSymbol = isExported || threadLocal || needsOwnSymbol(symbol, choice.addend);
    choice.namesSymbol ||= isInMergedSection(symbol) && (isRelative(relocation.kind) || modifier === "gotoff");
    if (symbol.name === GOT) {
      this.namesGot = true;
      choice.modifier ??= "gotpc";
    } else if (modifier === undefined) {
      if (isExported && isPlainBranch(relocation, this.target)) choice.modifier = "plt";
    } else if (modifier === "plt") {
      choice.namesSymbol ||= isGroupMember(symbol);
      if (!choice.namesSymbol && isRelative(relocation.kind)) choice.modifier = undefined;
    } else {
      const isOffsetInCode = modifier === "gotoff" && relocation.bias > 0 && this.target.machine === Machine.I386;
      choice.namesSymbol ||= !isOffsetInCode;
      if (modifier !== "size") this.usesGot = true;
      if (THREAD_LOCAL.test(modifier)) this.symbols.slotOf(symbol).threadLocal = true;
    }
  }

  /** Older linkers make a GOT only for an object that names it. */
  finish(): void {
    if (!this.usesGot || this.namesGot || this.object.symbols.some(({ name }) => name === GOT)) return;
    this.symbols.slotOf(makeSymbol(GOT, undefined));
  }
}

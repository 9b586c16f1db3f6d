import {
  Binding,
  Home,
  type ObjectFile,
  type ObjectSection,
  type ObjectSymbol,
  SectionFlag,
  SymbolType,
  Visibility,
} from "../../object/model.js";
import { makeSymbol } from "../../object/parts.js";
import type { ByteString } from "../../primitives/bytes.js";
import type { Cursor } from "./cursor.js";

/** Section numbers from here up have other meanings, so a real one is escaped to a second table. */
export const FIRST_RESERVED_INDEX = 0xff00;
export const ESCAPED_INDEX = 0xffff;
const LARGE_COMMON_INDEX = 0xff02;
const ABSOLUTE_INDEX = 0xfff1;
const COMMON_INDEX = 0xfff2;

/** The kinds of symbol that only this table has. Their numbers are apart from those of the object model. */
const SECTION_SYMBOL = 16 as number as SymbolType;
const FILE_SYMBOL = 17 as number as SymbolType;

/** The `STT_…` numbers. */
const TYPE_NUMBERS: Readonly<Record<SymbolType, number>> = {
  [SymbolType.None]: 0,
  [SymbolType.Object]: 1,
  [SymbolType.Function]: 2,
  [SECTION_SYMBOL]: 3,
  [FILE_SYMBOL]: 4,
  [SymbolType.Tls]: 6,
  [SymbolType.IndirectFunction]: 10,
};

/** The `STB_…` numbers. */
const BINDING_NUMBERS: Readonly<Record<Binding, number>> = {
  [Binding.Local]: 0,
  [Binding.Global]: 1,
  [Binding.Weak]: 2,
  [Binding.Unique]: 10,
};

/** The `STV_…` numbers. */
const VISIBILITY_NUMBERS: Readonly<Record<Visibility, number>> = {
  [Visibility.Default]: 0,
  [Visibility.Internal]: 1,
  [Visibility.Hidden]: 2,
  [Visibility.Protected]: 3,
};

/** A symbol that something refers to. Its index is known only once the table is closed. */
export interface Slot {
  index: number;
  /** Whether the reference shows that the symbol is thread-local. */
  threadLocal: boolean;
}

/** Gathers the symbols that relocations and groups name, then orders the table as ELF requires: locals first. */
export class SymbolTable {
  readonly none: Slot = { index: 0, threadLocal: false };
  /** The index of the first symbol that is not local. */
  firstGlobal = 1;
  namesSize = 1;
  /** Whether a symbol needs a loader with GNU's extensions. */
  usesGnuExtensions = false;
  private readonly entries: ObjectSymbol[] = [];
  private readonly slots = new Map<ObjectSymbol, Slot>();
  private readonly sectionSlots = new Map<ObjectSection, Slot>();

  constructor(private readonly object: ObjectFile) {}

  /** The number of symbols, including the null symbol that opens the table. */
  get count(): number {
    return this.entries.length + 1;
  }

  slotOf(symbol: ObjectSymbol): Slot {
    return slotIn(this.slots, symbol);
  }

  slotOfSection(section: ObjectSection): Slot {
    return slotIn(this.sectionSlots, section);
  }

  isReferredTo(symbol: ObjectSymbol): boolean {
    return this.slots.has(symbol);
  }

  close(): void {
    const { sourceName } = this.object;
    if (sourceName !== undefined) this.add(fileSymbol(sourceName));
    for (const [section, slot] of this.sectionSlots) {
      slot.index = this.add(makeSymbol("", section, SECTION_SYMBOL));
    }
    this.addAll(true);
    this.firstGlobal = this.count;
    this.addAll(false);
  }

  private addAll(local: boolean): void {
    for (const symbol of this.object.symbols) {
      if (isLocal(symbol) !== local) continue;
      const index = this.add(symbol);
      const slot = this.slots.get(symbol);
      if (slot !== undefined) slot.index = index;
    }
    for (const [symbol, slot] of this.slots) {
      if (slot.index === 0 && isLocal(symbol) === local) slot.index = this.add(symbol);
    }
  }

  private add(symbol: ObjectSymbol): number {
    if (symbol.name !== "") this.namesSize += symbol.name.length + 1;
    if (symbol.type === SymbolType.IndirectFunction || symbol.binding === Binding.Unique) this.usesGnuExtensions = true;
    return this.entries.push(symbol);
  }

  writeSymbols(out: Cursor, indexes: ReadonlyMap<ObjectSection, number>): void {
    out.at += out.wide ? 24 : 16;
    let nameAt = 1;
    for (const symbol of this.entries) {
      const { name } = symbol;
      out.u32(name === "" ? 0 : nameAt);
      if (name !== "") nameAt += name.length + 1;
      if (!out.wide) writeExtent(out, symbol);
      out.u8((BINDING_NUMBERS[bindingOf(symbol)] << 4) | TYPE_NUMBERS[this.typeOf(symbol)]);
      out.u8(VISIBILITY_NUMBERS[symbol.visibility]);
      out.u16(shortIndex(symbol, indexes));
      if (out.wide) writeExtent(out, symbol);
    }
  }

  writeEscapedIndexes(out: Cursor, indexes: ReadonlyMap<ObjectSection, number>): void {
    out.u32(0);
    for (const symbol of this.entries) {
      out.u32(shortIndex(symbol, indexes) === ESCAPED_INDEX ? sectionIndex(symbol, indexes) : 0);
    }
  }

  writeNames(out: Cursor): void {
    out.u8(0);
    out.strings(this.entries.map(({ name }) => name).filter(Boolean));
  }

  private typeOf(symbol: ObjectSymbol): SymbolType {
    const { type, section } = symbol;
    if (type === SECTION_SYMBOL) return type;
    const threadLocal =
      section === undefined ? this.slots.get(symbol)?.threadLocal : section.flags & SectionFlag.ThreadLocal;
    return threadLocal ? SymbolType.Tls : type;
  }
}

function slotIn<Key>(slots: Map<Key, Slot>, key: Key): Slot {
  let slot = slots.get(key);
  if (slot === undefined) {
    slot = { index: 0, threadLocal: false };
    slots.set(key, slot);
  }
  return slot;
}

function fileSymbol(name: ByteString): ObjectSymbol {
  return { ...makeSymbol(name, undefined), home: Home.Absolute, binding: Binding.Local, type: FILE_SYMBOL };
}

/** Only the linker can supply an undefined or common symbol, and it looks for no local ones. */
function bindingOf({ binding, home }: ObjectSymbol): Binding {
  return binding === Binding.Local && (home === Home.Undefined || home === Home.Common) ? Binding.Global : binding;
}

const isLocal = (symbol: ObjectSymbol): boolean => bindingOf(symbol) === Binding.Local;

function writeExtent(out: Cursor, { home, value, size }: ObjectSymbol): void {
  out.word(home === Home.Undefined ? 0 : value);
  out.word(size);
}

function sectionIndex(symbol: ObjectSymbol, indexes: ReadonlyMap<ObjectSection, number>): number {
  return indexes.get(symbol.section as ObjectSection) as number;
}

function shortIndex(symbol: ObjectSymbol, indexes: ReadonlyMap<ObjectSection, number>): number {
  switch (symbol.home) {
    case Home.Undefined:
      return 0;
    case Home.Absolute:
      return ABSOLUTE_INDEX;
    case Home.Common:
      return symbol.isLarge ? LARGE_COMMON_INDEX : COMMON_INDEX;
    case Home.Section: {
      const index = sectionIndex(symbol, indexes);
      return index < FIRST_RESERVED_INDEX ? index : ESCAPED_INDEX;
    }
  }
}

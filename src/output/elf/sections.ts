import { Home, type ObjectFile, type ObjectSection, type ObjectSymbol, type SectionGroup } from "../../object/model.js";
import { makeSection, makeSymbol } from "../../object/parts.js";
import type { WriterContext } from "../../object/writer-context.js";
import type { ByteString } from "../../primitives/bytes.js";
import { elfFlagsOf, elfTypeOf, entrySizeOf } from "./attributes.js";
import type { Cursor } from "./cursor.js";
import { Relocator } from "./relocations.js";
import { FIRST_RESERVED_INDEX, type Slot, SymbolTable } from "./symbol-table.js";
import type { Target } from "./targets.js";

const enum TableType {
  Symbols = 2,
  Strings = 3,
  Rela = 4,
  Rel = 9,
  Group = 17,
  EscapedIndexes = 18,
}

/** The two kinds of relocation section. `words` is the size of an entry. */
const WITH_ADDENDS = { prefix: ".rela", type: TableType.Rela, words: 3 };
const WITHOUT_ADDENDS = { prefix: ".rel", type: TableType.Rel, words: 2 };

const INFO_IS_SECTION = 0x40;
const IN_GROUP = 0x200;
const COMDAT = 1;

/** A section as its header describes it. */
export class Header {
  flags = 0;
  entrySize = 0;
  link = 0;
  info = 0;
  offset = 0;

  constructor(
    readonly name: ByteString,
    readonly type: number,
    public size: number,
    readonly align: number,
    readonly contents: Uint8Array | ((out: Cursor) => void),
  ) {}
}

interface Group {
  readonly header: Header;
  /** The group's own section, in which its signature is defined if nothing else defines it. */
  readonly section: ObjectSection;
  /** The section's contents: the group's flags, and then the index of each member. */
  readonly words: number[];
  readonly signature: ObjectSymbol;
  /** The signature's place in the symbol table. */
  slot: Slot;
}

/** All the file's sections: groups, which must precede their members, the object's own, relocations, then tables. */
export class SectionTable {
  readonly headers: Header[] = [new Header("", 0, 0, 0, new Uint8Array(0))];
  readonly symbols: SymbolTable;
  private readonly indexes = new Map<ObjectSection, number>();
  private readonly groups = new Map<SectionGroup, Group>();
  /** The headers that link to the symbol table. */
  private readonly symbolUsers: Header[] = [];

  constructor(
    private readonly object: ObjectFile,
    private readonly target: Target,
    context: WriterContext,
  ) {
    this.symbols = new SymbolTable(object);
    for (const { group } of object.sections) if (group !== undefined && !this.groups.has(group)) this.addGroup(group);
    for (const section of object.sections) this.addContents(section);
    this.linkSections();
    const hasEscapedIndexes = this.headers.length > FIRST_RESERVED_INDEX;
    const relocator = new Relocator(object, target, this.symbols, context);
    for (const section of object.sections) {
      if (section.relocations.length > 0) this.addRelocations(section, relocator);
    }
    relocator.finish();
    this.closeSymbols();
    this.addSymbolTables(hasEscapedIndexes);
    this.addSectionNames();
  }

  private add(header: Header, group?: SectionGroup): number {
    const index = this.headers.push(header) - 1;
    if (group !== undefined) {
      header.flags |= IN_GROUP;
      this.groups.get(group)?.words.push(index);
    }
    return index;
  }

  private addGroup(group: SectionGroup): void {
    const words = [group.comdat ? COMDAT : 0];
    const header = new Header(".group", TableType.Group, 0, 4, (out) => {
      for (const word of words) out.u32(word);
    });
    header.entrySize = 4;
    const section = makeSection(header.name, new Uint8Array(0));
    this.indexes.set(section, this.add(header));
    this.groups.set(group, { header, section, words, signature: group.signature, slot: this.symbols.none });
    this.symbolUsers.push(header);
  }

  private addContents(section: ObjectSection): void {
    const header = new Header(section.name, elfTypeOf(section), section.size, section.align, section.bytes);
    header.flags = elfFlagsOf(section);
    header.entrySize = entrySizeOf(section);
    this.indexes.set(section, this.add(header, section.group));
  }

  private linkSections(): void {
    const { indexes, headers } = this;
    for (const section of this.object.sections) {
      if (section.linkedTo !== undefined)
        headers[indexes.get(section) as number].link = indexes.get(section.linkedTo) as number;
    }
  }

  private addRelocations(section: ObjectSection, relocator: Relocator): void {
    const { entries } = relocator;
    const start = entries.count;
    relocator.translate(section);
    const end = entries.count;
    if (start === end) return;
    const { target } = this;
    const { prefix, type, words } = target.explicitAddends ? WITH_ADDENDS : WITHOUT_ADDENDS;
    const entrySize = words * target.wordSize;
    const size = entrySize * (end - start);
    const header = new Header(prefix + section.name, type, size, target.wordSize, (out) =>
      entries.write(out, target, start, end),
    );
    header.flags = INFO_IS_SECTION;
    header.entrySize = entrySize;
    header.info = this.indexes.get(section) as number;
    this.add(header, section.group);
    this.symbolUsers.push(header);
  }

  private closeSymbols(): void {
    const { symbols, groups } = this;
    const listed = new Set(groups.size > 0 ? this.object.symbols.filter(({ home }) => home === Home.Undefined) : []);
    // A name that only serves as a signature must not become a symbol that the linker would look for.
    const isOnlyName = (symbol: ObjectSymbol): boolean =>
      symbol.home === Home.Undefined && !listed.has(symbol) && !symbols.isReferredTo(symbol);
    for (const group of groups.values()) {
      const { signature } = group;
      group.slot = symbols.slotOf(isOnlyName(signature) ? makeSymbol(signature.name, group.section) : signature);
    }
    symbols.close();
    for (const { header, words, slot } of groups.values()) {
      header.info = slot.index;
      header.size = 4 * words.length;
    }
  }

  private addSymbolTables(hasEscapedIndexes: boolean): void {
    const { symbols, indexes } = this;
    const { wordSize } = this.target;
    const entrySize = 8 + 2 * wordSize;
    const table = new Header(".symtab", TableType.Symbols, entrySize * symbols.count, wordSize, (out) =>
      symbols.writeSymbols(out, indexes),
    );
    table.entrySize = entrySize;
    table.info = symbols.firstGlobal;
    const tableIndex = this.add(table);
    if (hasEscapedIndexes) {
      const escaped = new Header(".symtab_shndx", TableType.EscapedIndexes, 4 * symbols.count, 4, (out) =>
        symbols.writeEscapedIndexes(out, indexes),
      );
      escaped.entrySize = 4;
      this.add(escaped);
      this.symbolUsers.push(escaped);
    }
    table.link = this.add(
      new Header(".strtab", TableType.Strings, symbols.namesSize, 1, (out) => symbols.writeNames(out)),
    );
    for (const header of this.symbolUsers) header.link = tableIndex;
  }

  /** The last section. It holds every header's name, in their order. */
  private addSectionNames(): void {
    const { headers } = this;
    const names = new Header(".shstrtab", TableType.Strings, 0, 1, (out) =>
      out.strings(headers.map(({ name }) => name)),
    );
    this.add(names);
    names.size = headers.reduce((size, { name }) => size + name.length + 1, 0);
  }
}

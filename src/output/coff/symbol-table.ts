import {
  Binding,
  Home,
  type ObjectFile,
  type ObjectSection,
  type ObjectSymbol,
  SymbolType,
} from "../../object/model.js";
import { makeSymbol } from "../../object/parts.js";
import type { WriterContext } from "../../object/writer-context.js";
import type { ByteBuffer, ByteString } from "../../primitives/bytes.js";
import { add, fitsField, type Int } from "../../primitives/integer.js";
import { compareOrder, readingOrder } from "../../source/locate.js";
import { ASSOCIATIVE, comdatOf } from "./attributes.js";
import { comdatChecksum } from "./checksum.js";
import { countRelocations } from "./relocation-entries.js";
import { type CoffSection, fileAttributesOf, type SectionTable } from "./sections.js";
import { NAME_SIZE, type StringTable, writePadded } from "./string-table.js";
import type { Target } from "./targets.js";

/** The size of a symbol, and of each auxiliary record after one. */
const RECORD_SIZE = 18;

const enum SectionNumber {
  Undefined = 0,
  Absolute = -1,
  Debug = -2,
}

const enum StorageClass {
  External = 2,
  Static = 3,
  File = 103,
}

const FUNCTION_TYPE = 0x20;

/** Its lowest bit tells the linker that the object lists all its exception handlers, as `/safeseh` requires. */
const FEATURES_SYMBOL = "@feat.00";

type IndexesByAddress = Map<ObjectSection | undefined, Map<Int, number>>;

const absoluteSymbol = (name: ByteString, value: number): ObjectSymbol => ({
  ...makeSymbol(name, undefined),
  home: Home.Absolute,
  binding: Binding.Local,
  value,
});

/**
 * The symbol table. It has NASM's order, since `wrt ..symtab` and `safeseh` put indexes into sections: the file and
 * each section, which take two records each; a symbol for address zero; then the source's own.
 */
export class SymbolTable {
  /** The index of the symbol against which a plain number is relocated. */
  readonly zeroIndex: number;
  private readonly entries: ObjectSymbol[] = [];
  /** Most objects never ask for the index of a label, so labels are entered only once one is asked for. */
  private readonly indexes = new Map<ObjectSymbol, number>();
  private indexesLabels = false;
  private readonly handlers: ReadonlySet<ObjectSymbol>;
  private byAddress: IndexesByAddress | undefined = undefined;

  constructor(
    private readonly object: ObjectFile,
    private readonly sections: SectionTable,
    target: Target,
    private readonly context: WriterContext,
  ) {
    this.handlers = new Set(fileAttributesOf(object).exceptionHandlers.map(({ symbol }) => symbol));
    this.zeroIndex = 2 + 2 * sections.all.length;
    this.add(absoluteSymbol(".absolut", 0));
    this.addSourceSymbols();
    if (target.name === "win32" && !object.symbols.some(({ name }) => name === FEATURES_SYMBOL)) {
      this.add(absoluteSymbol(FEATURES_SYMBOL, 1));
    }
  }

  /** The number of records. */
  get count(): number {
    return this.zeroIndex + this.entries.length;
  }

  indexOfSection(section: ObjectSection | undefined): number {
    return 2 * this.sections.of(section).number;
  }

  /** A symbol that the object does not list is added. */
  indexOf(symbol: ObjectSymbol): number {
    if (symbol.section !== undefined && !this.indexesLabels) {
      this.indexesLabels = true;
      for (const [i, entry] of this.entries.entries()) this.indexes.set(entry, this.zeroIndex + i);
    }
    return this.indexes.get(symbol) ?? this.add(symbol);
  }

  /** The index of a symbol so many bytes after this one or, if none is given, of a constant with that value. */
  indexAt(symbol: ObjectSymbol | undefined, offset: Int): number | undefined {
    if (symbol !== undefined && symbol.section === undefined) return offset === 0 ? this.indexOf(symbol) : undefined;
    this.byAddress ??= this.indexByAddress();
    return this.byAddress.get(symbol?.section)?.get(add(symbol?.value ?? 0, offset));
  }

  /** Of several symbols at one address, NASM takes the first function, or else the first. */
  private indexByAddress(): IndexesByAddress {
    const found: IndexesByAddress = new Map();
    for (const wantsFunction of [true, false]) {
      for (const [i, { home, section, value, type }] of this.entries.entries()) {
        const hasAddress = i > 0 && (home === Home.Section || home === Home.Absolute);
        if (!hasAddress || (type === SymbolType.Function) !== wantsFunction) continue;
        const inSection = found.get(section) ?? new Map<Int, number>();
        if (!inSection.has(value)) found.set(section, inSection.set(value, this.zeroIndex + i));
      }
    }
    return found;
  }

  private add(symbol: ObjectSymbol): number {
    const index = this.count;
    this.entries.push(symbol);
    if (symbol.section === undefined || this.indexesLabels) this.indexes.set(symbol, index);
    if (symbol.binding !== Binding.Local) this.checkExported(symbol);
    return index;
  }

  /** A linker takes the first symbol of a COMDAT section for the one by which it finds duplicates. */
  private addSourceSymbols(): void {
    const symbols = this.storesIndexes() ? this.inOrderOfDefinition() : this.object.symbols;
    const leaders = this.comdatSymbols();
    const waiting = new Map(leaders);
    for (const symbol of symbols) {
      const leader = waiting.size === 0 ? undefined : waiting.get(symbol.section);
      if (leader !== undefined) {
        this.add(leader);
        waiting.delete(symbol.section);
      }
      if (leaders.size === 0 || leaders.get(symbol.section) !== symbol) this.add(symbol);
    }
    for (const leader of waiting.values()) this.add(leader);
  }

  private storesIndexes(): boolean {
    if (this.handlers.size > 0) return true;
    return this.object.sections.some(({ relocations }) => relocations.some(({ modifier }) => modifier === "symtab"));
  }

  private inOrderOfDefinition(): ObjectSymbol[] {
    return this.object.symbols
      .map((symbol) => ({ symbol, order: readingOrder(this.context.sources, symbol.at) }))
      .sort((a, b) => compareOrder(a.order, b.order))
      .map(({ symbol }) => symbol);
  }

  /** If a COMDAT section has no label of the name that its line gives, that name stands for the section's start. */
  private comdatSymbols(): Map<ObjectSection | undefined, ObjectSymbol> {
    const leaders = new Map<ObjectSection | undefined, ObjectSymbol>();
    for (const section of this.object.sections) {
      const comdat = comdatOf(section);
      if (comdat === undefined || comdat.selection === ASSOCIATIVE) continue;
      leaders.set(section, { ...makeSymbol(comdat.symbol, section), binding: Binding.Global });
    }
    if (leaders.size === 0) return leaders;
    for (const symbol of this.object.symbols) {
      if (leaders.get(symbol.section)?.name === symbol.name) leaders.set(symbol.section, symbol);
    }
    return leaders;
  }

  private checkExported({ name, home, binding, value, size, at }: ObjectSymbol): void {
    const { reporter } = this.context;
    const focus = [{ text: name }];
    if (binding === Binding.Weak) {
      reporter.report("unsupported-symbol", at, `\`${name}\` is weak, and jas writes no weak symbols in COFF`, {
        focus,
      });
    } else if (home === Home.Common && value > 1) {
      reporter.report("unsupported-symbol", at, `COFF cannot give the common block \`${name}\` an alignment`, {
        focus,
        help: "leave it out, as the linker aligns a block by its size; or reserve the space in `.bss`",
      });
    } else if (!fitsField(home === Home.Common ? size : value, 4)) {
      const message = `the ${home === Home.Common ? "size" : "value"} of \`${name}\` does not fit the 32 bits that COFF has for it`;
      reporter.report("too-large-for-format", at, message, { focus });
    }
  }

  write(out: ByteBuffer, strings: StringTable): void {
    const head = (name: ByteString, value: Int, section: number, type: number, storage: StorageClass): void => {
      if (name.length <= NAME_SIZE) writePadded(out, name, NAME_SIZE);
      else {
        out.int(0, 4);
        out.int(strings.add(name), 4);
      }
      out.int(value, 4);
      out.int(section, 2);
      out.int(type, 2);
      out.byte(storage);
    };
    out.ensure(RECORD_SIZE * this.count);
    head(".file", 0, SectionNumber.Debug, 0, StorageClass.File);
    out.byte(1);
    writePadded(out, this.fileName(), RECORD_SIZE);
    for (const section of this.sections.all) {
      head(section.name, 0, section.number, 0, StorageClass.Static);
      out.byte(1);
      writeSectionDefinition(out, section);
    }
    for (const symbol of this.entries) {
      const { home, binding } = symbol;
      const value = home === Home.Common ? symbol.size : home === Home.Undefined ? 0 : symbol.value;
      const isFunction = symbol.type === SymbolType.Function || this.handlers.has(symbol);
      const isStatic = binding === Binding.Local && (home === Home.Section || home === Home.Absolute);
      const storage = isStatic ? StorageClass.Static : StorageClass.External;
      head(symbol.name, value, this.sectionNumberOf(symbol), isFunction ? FUNCTION_TYPE : 0, storage);
      out.byte(0);
    }
  }

  /** The record has room for 18 characters, so the folder is left out. */
  private fileName(): ByteString {
    return this.context.settings.reproducible ? "" : (this.object.sourceName ?? "").replace(/^.*[/\\]/s, "");
  }

  private sectionNumberOf({ home, section }: ObjectSymbol): number {
    if (home === Home.Section) return this.sections.of(section).number;
    return home === Home.Absolute ? SectionNumber.Absolute : SectionNumber.Undefined;
  }
}

/** The auxiliary record that follows a section's symbol. */
function writeSectionDefinition(out: ByteBuffer, { source, relocations, selection, associate }: CoffSection): void {
  out.int(source.size, 4);
  out.int(countRelocations(relocations), 2);
  out.int(0, 2); // line numbers
  out.int(selection === 0 ? 0 : comdatChecksum(source.bytes), 4);
  out.int(associate?.number ?? 0, 2);
  out.int(selection, 4); // one byte, and three that are unused
}

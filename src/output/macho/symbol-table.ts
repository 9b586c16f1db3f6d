import {
  Binding,
  Home,
  type ObjectFile,
  type ObjectSection,
  type ObjectSymbol,
  Visibility,
} from "../../object/model.js";
import { makeSymbol } from "../../object/parts.js";
import { startsSubsection } from "../../object/symbols.js";
import { ByteBuffer } from "../../primitives/bytes.js";
import { add, type Int } from "../../primitives/integer.js";
import type { SectionHeader, SectionHeaders } from "./sections.js";

/** The bits of an entry's `n_type`. */
const enum Type {
  Undefined = 0x0,
  External = 0x1,
  Absolute = 0x2,
  Section = 0xe,
  PrivateExternal = 0x10,
}

/** The bits of an entry's `n_desc`. */
const enum Description {
  WeakReference = 0x40,
  WeakDefinition = 0x80,
  /** The label does not start a subsection. */
  AlternateEntry = 0x200,
}

/** The logarithm of a common block's alignment has the four bits of `n_desc` from this one up. */
const COMMON_ALIGNMENT_SHIFT = 8;
export const LARGEST_COMMON_ALIGNMENT = 2 ** 15;

const byName = (a: ObjectSymbol, b: ObjectSymbol): number => (a.name < b.name ? -1 : Number(a.name > b.name));

/** The symbol table: the local symbols, then the exported ones, then the undefined ones. */
export class SymbolTable {
  private readonly locals: ObjectSymbol[] = [];
  private readonly exported: ObjectSymbol[] = [];
  private readonly undefined: ObjectSymbol[] = [];
  /** The labels that the writer has added, by their section's number and their offset. */
  private readonly temporaries = new Map<string, ObjectSymbol>();

  constructor(
    private readonly object: ObjectFile,
    private readonly headers: SectionHeaders,
  ) {
    for (const symbol of object.symbols) {
      if (symbol.home === Home.Undefined || symbol.home === Home.Common) this.undefined.push(symbol);
      else (symbol.binding === Binding.Local ? this.locals : this.exported).push(symbol);
    }
    if (object.hasSubsections) this.labelFirstSubsections();
  }

  /** Returns a local label for a place that a relocation must name. The linker drops names that start with `l`. */
  temporaryAt(section: ObjectSection, offset: number): ObjectSymbol {
    const key = `${this.headers.get(section)?.number} ${offset}`;
    let symbol = this.temporaries.get(key);
    if (symbol === undefined) {
      symbol = { ...makeSymbol(`ltmp${this.temporaries.size}`, section), value: offset };
      this.temporaries.set(key, symbol);
      this.locals.push(symbol);
    }
    return symbol;
  }

  /** Returns the symbols in the order of the table. No label may be added after this. */
  finish(): ObjectSymbol[] {
    return [...this.locals, ...this.exported.sort(byName), ...this.undefined.sort(byName)];
  }

  /** Returns the table's entries and its strings. */
  encode(symbols: readonly ObjectSymbol[]): [entries: Uint8Array, strings: Uint8Array] {
    const entries = new ByteBuffer();
    const strings = new ByteBuffer();
    strings.byte(0);
    for (const symbol of symbols) {
      const header = symbol.home === Home.Section ? this.headers.get(symbol.section as ObjectSection) : undefined;
      entries.int(strings.length, 4);
      entries.byte(typeOf(symbol));
      entries.byte(header?.number ?? 0);
      entries.int(this.descriptionOf(symbol), 2);
      entries.int(storedValue(symbol, header), 8);
      strings.text(symbol.name);
      strings.byte(0);
    }
    strings.fill(0, -strings.length & 7);
    return [entries.view(), strings.view()];
  }

  /** Every subsection needs a label at its start, to which the other labels in it are alternate entries. */
  private labelFirstSubsections(): void {
    const starts = this.object.symbols.filter((symbol) => startsSubsection(symbol) && symbol.value === 0);
    const labelled = new Set(starts.map(({ section }) => section));
    for (const section of this.object.sections) if (!labelled.has(section)) this.temporaryAt(section, 0);
  }

  private descriptionOf(symbol: ObjectSymbol): number {
    const { home, binding, value, section } = symbol;
    if (home === Home.Common) return value === 0 ? 0 : Math.log2(Number(value)) << COMMON_ALIGNMENT_SHIFT;
    if (binding === Binding.Weak) {
      return home === Home.Undefined ? Description.WeakReference : Description.WeakDefinition;
    }
    if (!this.object.hasSubsections || section === undefined || startsSubsection(symbol)) return 0;
    // Jumps to this label have no relocations, so the linker must not cut the section here.
    return this.temporaries.get(`${this.headers.get(section)?.number} 0`) === symbol ? 0 : Description.AlternateEntry;
  }
}

function typeOf({ home, binding, visibility }: ObjectSymbol): number {
  if (home === Home.Undefined) return Type.External;
  const place = home === Home.Section ? Type.Section : home === Home.Absolute ? Type.Absolute : Type.Undefined;
  if (binding === Binding.Local) return place;
  return place | Type.External | (visibility === Visibility.Hidden ? Type.PrivateExternal : 0);
}

function storedValue({ home, value, size }: ObjectSymbol, header: SectionHeader | undefined): Int {
  if (home === Home.Common) return size;
  return home === Home.Undefined ? 0 : add(value, header?.address ?? 0);
}

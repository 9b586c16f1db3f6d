import { hex } from "./text.js";

export interface ElfSymbol {
  name: string;
  binding: number;
  type: number;
  visibility: number;
  value: bigint;
  size: number;
  /** A section's name, or `UND`, `ABS` or `COMMON`. */
  section: string;
}

export interface ElfRelocation {
  offset: number;
  type: number;
  symbol: ElfSymbol;
  /** Zero where the format keeps addends in the section's bytes. */
  addend: bigint;
}

export interface ElfSection {
  name: string;
  type: number;
  flags: number;
  size: number;
  link: number;
  info: number;
  align: number;
  entrySize: number;
  bytes: Buffer;
  relocations: ElfRelocation[];
}

export interface Elf {
  bits: 32 | 64;
  machine: number;
  sections: ElfSection[];
  symbols: ElfSymbol[];
  /** These two throw if there is none of that name. */
  section(name: string): ElfSection;
  symbol(name: string): ElfSymbol;
}

const [SYMTAB, STRTAB, RELA, NOBITS, REL, GROUP, SYMTAB_SHNDX] = [2, 3, 4, 8, 9, 17, 18];
const ESCAPED_INDEX = 0xffff;
const PSEUDO_SECTIONS = new Map([
  [0, "UND"],
  [0xff02, "LARGE_COMMON"],
  [0xfff1, "ABS"],
  [0xfff2, "COMMON"],
]);

/** Reads a record's fields in turn. */
class Fields {
  constructor(
    private readonly bytes: Buffer,
    private at: number,
    readonly wide: boolean,
  ) {}

  next(size: number): number {
    this.at += size;
    return this.bytes.readUIntLE(this.at - size, size);
  }

  address(): bigint {
    const low = BigInt(this.next(4));
    return this.wide ? BigInt.asIntN(64, low | (BigInt(this.next(4)) << 32n)) : BigInt.asIntN(32, low);
  }

  word(): number {
    return Number(BigInt.asUintN(this.wide ? 64 : 32, this.address()));
  }
}

function stringAt(table: ElfSection, at: number): string {
  return table.bytes.toString("utf8", at, table.bytes.indexOf(0, at));
}

function records(table: ElfSection, wide: boolean): Fields[] {
  return Array.from(
    { length: table.size / table.entrySize },
    (_, i) => new Fields(table.bytes, i * table.entrySize, wide),
  );
}

function readSections(file: Buffer, wide: boolean): ElfSection[] {
  const start = new Fields(file, wide ? 40 : 32, wide).word();
  const header = new Fields(file, wide ? 58 : 46, wide);
  const [stride, count, namesIndex] = [header.next(2), header.next(2), header.next(2)];
  const read = (index: number) => {
    const fields = new Fields(file, start + index * stride, wide);
    const [nameAt, type] = [fields.next(4), fields.next(4)];
    const [flags, , offset, size] = [fields.word(), fields.word(), fields.word(), fields.word()];
    const [link, info, align, entrySize] = [fields.next(4), fields.next(4), fields.word(), fields.word()];
    const bytes = file.subarray(offset, type === NOBITS ? offset : offset + size);
    return { name: "", nameAt, type, flags, size, link, info, align, entrySize, bytes, relocations: [] };
  };
  const sections = Array.from({ length: count || read(0).size }, (_, index) => read(index));
  const names = sections[namesIndex === ESCAPED_INDEX ? sections[0].link : namesIndex];
  return sections.map(({ nameAt, ...section }) => ({ ...section, name: stringAt(names, nameAt) }));
}

function readSymbols(sections: ElfSection[], wide: boolean): ElfSymbol[] {
  const table = sections.find(({ type }) => type === SYMTAB);
  const escaped = sections.find(({ type }) => type === SYMTAB_SHNDX);
  if (table === undefined) return [];
  return records(table, wide).map((fields, i) => {
    const name = stringAt(sections[table.link], fields.next(4));
    const extent = () => ({ value: fields.address(), size: fields.word() });
    const early = wide ? undefined : extent();
    const [info, other, index] = [fields.next(1), fields.next(1), fields.next(2)];
    const real = index === ESCAPED_INDEX && escaped !== undefined ? escaped.bytes.readUInt32LE(4 * i) : index;
    const section = PSEUDO_SECTIONS.get(index) ?? sections[real].name;
    return { name, binding: info >> 4, type: info & 15, visibility: other & 3, section, ...(early ?? extent()) };
  });
}

function named<T extends { name: string }>(items: T[], name: string): T {
  const found = items.find((item) => item.name === name);
  if (found === undefined) throw new Error(`no ${name} among ${items.map((item) => item.name).join(" ")}`);
  return found;
}

export function readElf(bytes: Uint8Array): Elf {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  if (file.toString("latin1", 0, 4) !== "\x7fELF") throw new Error("not an ELF file");
  const wide = file[4] === 2;
  const sections = readSections(file, wide);
  const symbols = readSymbols(sections, wide);
  for (const table of sections.filter(({ type }) => type === REL || type === RELA)) {
    sections[table.info].relocations = records(table, wide).map((fields) => ({
      offset: fields.word(),
      type: fields.next(wide ? 4 : 1),
      symbol: symbols[fields.next(wide ? 4 : 3)],
      addend: table.type === RELA ? fields.address() : 0n,
    }));
  }
  return {
    bits: wide ? 64 : 32,
    machine: file.readUInt16LE(18),
    sections,
    symbols,
    section: (name) => named(sections, name),
    symbol: (name) => named(symbols, name),
  };
}

/** `offset type target+addend`, where a local target is given by its section, as either way means the same. */
export function describeRelocation({ offset, type, symbol, addend }: ElfRelocation): string {
  const [target, distance] = symbol.binding === 0 ? [symbol.section, symbol.value + addend] : [symbol.name, addend];
  return `${offset} ${type} ${target}${distance < 0n ? "" : "+"}${distance}`;
}

/**
 * What makes two objects the same, for `expect(essence(ours)).toEqual(essence(theirs))`: the contents and
 * attributes of sections, relocations, and exported symbols. Debug sections and those in `skip` are left out.
 */
export function essence(bytes: Uint8Array, skip: string[] = []): Record<string, unknown> {
  const { bits, machine, sections, symbols } = readElf(bytes);
  const facts: Record<string, unknown> = { bits, machine };
  for (const { name, type, flags, align, size, bytes, relocations } of sections) {
    const bookkeeping = [0, SYMTAB, STRTAB, RELA, REL, GROUP, SYMTAB_SHNDX].includes(type);
    const empty = size === 0 && name !== ".note.GNU-stack";
    if (bookkeeping || empty || skip.includes(name) || /^\.(debug|comment)/.test(name)) continue;
    facts[`section ${name}`] = {
      attributes: { type, flags, align: align || 1, size },
      rows: hex(bytes).match(/.{1,48}/g),
      relocations: relocations.toSorted((a, b) => a.offset - b.offset).map(describeRelocation),
    };
  }
  for (const symbol of symbols) if (symbol.binding !== 0) facts[`symbol ${symbol.name}`] = symbol;
  return facts;
}

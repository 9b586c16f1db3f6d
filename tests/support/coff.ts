import { hex } from "./text.js";

export interface CoffSymbol {
  name: string;
  value: number;
  /** The section's number, from 1; 0 if undefined, and -1 if absolute. */
  section: number;
  type: number;
  storage: number;
  auxiliary: Buffer;
}

export interface CoffSection {
  name: string;
  flags: number;
  size: number;
  bytes: Buffer;
  relocations: { offset: number; type: number; symbol: CoffSymbol }[];
}

const EXTERNAL = 2;
const MANY_RELOCATIONS = 0x1000000;

export function readCoff(bytes: Uint8Array) {
  const file = Buffer.from(bytes);
  const [symbolsAt, symbolCount] = [file.readUInt32LE(8), file.readUInt32LE(12)];
  const text = (at: number, size: number) => file.toString("latin1", at, at + size).split("\0")[0];
  const longName = (offset: number) => text(symbolsAt + 18 * symbolCount + offset, 4096);

  /** By index, with holes for auxiliary records. */
  const symbols: CoffSymbol[] = [];
  for (let i = 0, at = symbolsAt; i < symbolCount; i += 1 + file[at + 17], at = symbolsAt + 18 * i) {
    symbols[i] = {
      name: file.readUInt32LE(at) === 0 ? longName(file.readUInt32LE(at + 4)) : text(at, 8),
      value: file.readUInt32LE(at + 8),
      section: file.readInt16LE(at + 12),
      type: file.readUInt16LE(at + 14),
      storage: file[at + 16],
      auxiliary: file.subarray(at + 18, at + 18 + 18 * file[at + 17]),
    };
  }

  const sections = Array.from({ length: file.readUInt16LE(2) }, (_, i): CoffSection => {
    const at = 20 + 40 * i;
    const [size, bytesAt, entriesAt, flags] = [16, 20, 24, 36].map((field) => file.readUInt32LE(at + field));
    const count = flags & MANY_RELOCATIONS ? file.readUInt32LE(entriesAt) : file.readUInt16LE(at + 32);
    const relocations = Array.from({ length: count }, (_, j) => ({
      offset: file.readUInt32LE(entriesAt + 10 * j),
      symbol: symbols[file.readUInt32LE(entriesAt + 10 * j + 4)],
      type: file.readUInt16LE(entriesAt + 10 * j + 8),
    })).slice(flags & MANY_RELOCATIONS ? 1 : 0);
    const name = text(at, 8).replace(/^\/(\d+)$/, (_, offset) => longName(Number(offset)));
    return { name, flags, size, bytes: file.subarray(bytesAt, bytesAt === 0 ? 0 : bytesAt + size), relocations };
  });
  return { machine: file.readUInt16LE(0), time: file.readUInt32LE(4), flags: file.readUInt16LE(18), sections, symbols };
}

/**
 * What makes two objects the same, for `expect(coffEssence(ours)).toEqual(coffEssence(theirs))`: the contents and
 * attributes of sections, relocations, and symbols. The order of sections and symbols is left out.
 */
export function coffEssence(bytes: Uint8Array) {
  const { machine, flags, sections, symbols } = readCoff(bytes);
  const home = ({ section }: CoffSymbol) => sections[section - 1]?.name ?? section;
  const place = (symbol: CoffSymbol) => (symbol.storage === EXTERNAL ? symbol.name : `${home(symbol)}+${symbol.value}`);
  const described = sections.map(({ name, flags, size, bytes, relocations }, i) => {
    const { auxiliary } = symbols.find((symbol) => symbol?.section === i + 1) as CoffSymbol;
    return {
      name,
      flags: flags.toString(16),
      size,
      rows: hex(bytes).match(/.{1,48}/g),
      relocations: relocations.map(({ offset, type, symbol }) => `${offset} ${type} ${place(symbol)}`),
      comdat: [auxiliary.readUInt32LE(8), sections[auxiliary.readUInt16LE(12) - 1]?.name, auxiliary[14]],
    };
  });
  return {
    machine,
    flags,
    sections: described
      .filter(({ name }) => !name.startsWith(".debug$"))
      .sort((a, b) => `${a.name} ${a.rows}`.localeCompare(`${b.name} ${b.rows}`)),
    symbols: symbols
      .filter(({ auxiliary }) => auxiliary.length === 0)
      .map((symbol) => `${symbol.name} ${home(symbol)}+${symbol.value} type ${symbol.type} class ${symbol.storage}`)
      .sort(),
  };
}

import { hex } from "./text.js";

const SYMBOL_TABLE = 0x02;
const SEGMENT = 0x19;
const ZERO_FILL = 1;
const EXTERNAL = 1;

/** What a linker acts on in a Mach-O object, one fact to a line. It leaves out addresses and the names of local labels. */
export function machOEssence(bytes: Uint8Array): string[] {
  const file = Buffer.from(bytes);
  const u32 = (at: number) => file.readUInt32LE(at);
  const text = (at: number, most = 1024) => file.toString("latin1", at, at + most).split("\0")[0];
  const commands = new Map<number, number>();
  for (let i = 0, at = 32; i < u32(16); i++, at += u32(at + 4)) commands.set(u32(at), at);
  const records = (start: number, count: number, size: number) =>
    Array.from({ length: count }, (_, i) => start + i * size);

  const segment = commands.get(SEGMENT);
  const sections = records(segment + 72, u32(segment + 64), 80);
  const nameOf = (section: number) => `${text(section + 16, 16)},${text(section, 16)}`;
  const table = commands.get(SYMBOL_TABLE);
  const symbols = (table ? records(u32(table + 8), u32(table + 12), 16) : []).map((at) => {
    const section = sections[file[at + 5] - 1];
    const offset = file.readBigInt64LE(at + 8) - (section ? file.readBigInt64LE(section + 32) : 0n);
    const place = `${section ? nameOf(section) : "none"}+${offset}`;
    const name = file[at + 4] & EXTERNAL ? text(u32(table + 16) + u32(at)) : undefined;
    return { name, place, kind: `type ${file[at + 4]}, description ${file.readUInt16LE(at + 6)}` };
  });

  const facts = [`flags ${u32(24)}`];
  for (const { name, place, kind } of symbols) if (name) facts.push(`${name} at ${place}, ${kind}`);
  for (const at of sections) {
    const [size, offset, align, relocations, count, flags] = [40, 48, 52, 56, 60, 64].map((field) => u32(at + field));
    const contents = (flags & 0xff) === ZERO_FILL ? size : hex(file.subarray(offset, offset + size));
    facts.push(`${nameOf(at)}: flags ${flags.toString(16)}, align ${2 ** align}: ${contents}`);
    for (const entry of records(relocations, count, 8)) {
      const { name, place } = symbols[u32(entry + 4) & 0xffffff];
      facts.push(`${nameOf(at)}+${u32(entry)}: relocation ${file[entry + 7].toString(16)} to ${name ?? place}`);
    }
  }
  return facts.sort();
}

/** The two text encodings of a memory image that ROM programmers read: Intel's hex records and Motorola's S-records. */

import { ByteBuffer } from "../../primitives/bytes.js";

/** Consecutive bytes of the image. They end at or below 2^32, which is as far as either encoding reaches. */
export interface Extent {
  readonly address: number;
  readonly bytes: Uint8Array;
}

/** As in NASM's files, a record ends at the next multiple of this. So none crosses a boundary of 64 KiB. */
const RECORD_SIZE = 32;
const DIGITS = "0123456789ABCDEF";

function* records(extents: readonly Extent[]): Generator<Extent> {
  for (const { address, bytes } of extents) {
    for (let start = 0, end = 0; start < bytes.length; start = end) {
      end = start + RECORD_SIZE - ((address + start) % RECORD_SIZE);
      yield { address: address + start, bytes: bytes.subarray(start, end) };
    }
  }
}

const bigEndian = (value: number, width: number): number[] =>
  Array.from({ length: width }, (_, i) => (value >>> (8 * (width - 1 - i))) & 0xff);

/** Writes one line: its mark, its fields in hexadecimal, and a checksum that brings their sum to `total`. */
function writeLine(out: ByteBuffer, mark: string, fields: readonly number[], total: number): void {
  const checksum = fields.reduce((rest, byte) => rest - byte, total) & 0xff;
  out.text(mark);
  for (const byte of [...fields, checksum]) {
    out.byte(DIGITS.charCodeAt(byte >> 4));
    out.byte(DIGITS.charCodeAt(byte & 15));
  }
  out.text("\n");
}

const enum IntelRecord {
  Data = 0,
  End = 1,
  /** Gives the upper 16 bits of the addresses that follow. */
  UpperAddress = 4,
}

export function encodeIntelHex(extents: readonly Extent[]): Uint8Array {
  const out = new ByteBuffer();
  const write = (type: IntelRecord, address: number, data: readonly number[] | Uint8Array): void =>
    writeLine(out, ":", [data.length, ...bigEndian(address, 2), type, ...data], 0);
  let upper = 0;
  for (const { address, bytes } of records(extents)) {
    if (address >>> 16 !== upper) write(IntelRecord.UpperAddress, 0, bigEndian(address >>> 16, 2));
    upper = address >>> 16;
    write(IntelRecord.Data, address, bytes);
  }
  write(IntelRecord.End, 0, []);
  return out.view();
}

/** For each size of address in bytes, the marks of a record with data and of the last record. */
const S_RECORD_MARKS = { 2: ["S1", "S9"], 3: ["S2", "S8"], 4: ["S3", "S7"] };

export function encodeSRecords(extents: readonly Extent[]): Uint8Array {
  const out = new ByteBuffer();
  const write = (mark: string, address: readonly number[], data: readonly number[] | Uint8Array): void =>
    writeLine(out, mark, [address.length + data.length + 1, ...address, ...data], 0xff);
  const end = extents.reduce((highest, { address, bytes }) => Math.max(highest, address + bytes.length), 0);
  const width = end <= 2 ** 16 ? 2 : end <= 2 ** 24 ? 3 : 4;
  const [dataMark, endMark] = S_RECORD_MARKS[width];
  write("S0", [0, 0], []);
  for (const { address, bytes } of records(extents)) write(dataMark, bigEndian(address, width), bytes);
  write(endMark, bigEndian(0, width), []);
  return out.view();
}

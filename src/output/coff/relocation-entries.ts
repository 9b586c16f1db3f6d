import type { ByteBuffer } from "../../primitives/bytes.js";

const ENTRY_SIZE = 10;

/** A header's count stops at this number, which then means that the real count is in an extra first entry. */
const MAX_COUNT = 0xffff;

export function writeEntry(out: ByteBuffer, offset: number, symbolIndex: number, type: number): void {
  out.int(offset, 4);
  out.int(symbolIndex, 4);
  out.int(type, 2);
}

export const hasManyRelocations = (entries: Uint8Array): boolean => entries.length >= MAX_COUNT * ENTRY_SIZE;

/** The count that the section's header and its symbol give. */
export const countRelocations = (entries: Uint8Array): number => Math.min(entries.length / ENTRY_SIZE, MAX_COUNT);

/** The bytes that `writeRelocations` writes. */
export const sizeOfRelocations = (entries: Uint8Array): number =>
  entries.length + (hasManyRelocations(entries) ? ENTRY_SIZE : 0);

export function writeRelocations(out: ByteBuffer, entries: Uint8Array): void {
  if (hasManyRelocations(entries)) writeEntry(out, entries.length / ENTRY_SIZE + 1, 0, 0);
  out.append(entries);
}

import type { Bits } from "../settings/settings.js";
import { type Form, ImmediateKind, MemoryKind, ModRm, Scheme } from "./form.js";

/** `extension` is a REX, REX2, VEX, XOP or EVEX prefix. A branch's distance counts as a displacement. */
export type PartKind = "prefix" | "extension" | "opcode" | "modrm" | "sib" | "displacement" | "immediate";

export interface EncodingPart {
  readonly kind: PartKind;
  /** From the instruction's start. */
  readonly offset: number;
  readonly size: number;
}

const ADDRESS_SIZE_PREFIX = 0x67;
const WAIT = 0x9b;
const LEGACY_PREFIXES: readonly number[] = [0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65, 0x66, 0x67, 0xf0, 0xf2, 0xf3];
const REX2 = 0xd5;
const TWO_BYTE_VEX = 0xc5;

function extensionSize(first: number, { opcode }: Form, bits: Bits): number {
  if (opcode.scheme === Scheme.Evex) return 4;
  if (opcode.scheme !== Scheme.Legacy) return first === TWO_BYTE_VEX ? 2 : 3;
  if (bits !== 64) return 0;
  return first === REX2 ? 2 : first >> 4 === 4 ? 1 : 0;
}

/** The sizes of the SIB byte and of the displacement that follow the ModRM byte at `at`. */
function addressSizes(bytes: Uint8Array, at: number, isAddress16: boolean): [sib: number, displacement: number] {
  const [mod, rm] = [bytes[at] >> 6, bytes[at] & 7];
  if (mod === 3) return [0, 0];
  if (isAddress16) return [0, mod === 0 && rm === 6 ? 2 : mod];
  const base = rm === 4 ? bytes[at + 1] & 7 : rm;
  return [rm === 4 ? 1 : 0, mod === 1 ? 1 : mod === 2 || base === 5 ? 4 : 0];
}

/** Splits the bytes of one instruction, which has this form, into the fields that the manuals name. */
export function splitEncoding(bytes: Uint8Array, form: Form | undefined, bits: Bits): EncodingPart[] {
  const parts: EncodingPart[] = [];
  let offset = 0;
  const take = (kind: PartKind, size: number): void => {
    if (size > 0) parts.push({ kind, offset, size });
    offset += size;
  };
  const isPrefix = (byte: number): boolean =>
    form === undefined || LEGACY_PREFIXES.includes(byte) || (byte === WAIT && offset === 0 && bytes.length > 1);
  while (offset < bytes.length && isPrefix(bytes[offset])) take("prefix", 1);
  if (form === undefined || offset === bytes.length) return parts;

  const { opcode, operands, immediates } = form;
  const isAddress16 = bits !== 64 && (bits === 16) !== bytes.subarray(0, offset).includes(ADDRESS_SIZE_PREFIX);
  const extension = extensionSize(bytes[offset], form, bits);
  const hasEscape = opcode.scheme === Scheme.Legacy && extension < 2;
  take("extension", extension);
  take("opcode", (hasEscape ? Math.min(opcode.map, 2) : 0) + opcode.bytes.length);
  if (opcode.modRm !== ModRm.None) {
    const [sib, displacement] = addressSizes(bytes, offset, isAddress16);
    take("modrm", 1);
    take("sib", sib);
    take("displacement", displacement);
  } else if (operands[form.rm]?.memory === MemoryKind.Offset) take("displacement", bytes.length - offset);
  if (opcode.is4) take("immediate", 1);
  for (const { immediate, immediateSize } of immediates.map((index) => operands[index])) {
    take(immediate === ImmediateKind.Relative ? "displacement" : "immediate", immediateSize);
  }
  // A last fixed byte stands where an immediate would, but selects the operation, as in 3DNow! and `cmpeqps`.
  take("opcode", bytes.length - offset);
  return parts;
}

import type { Bits } from "../../src/settings/settings.js";
import type { Address } from "./statement.js";

const at = (base: string | undefined, displacement = 0, index?: string, scale = 1): Address => ({
  base,
  index,
  scale,
  displacement: BigInt(displacement),
});

/** The last displacement that fits a byte when scaled by `n` and the first that does not, upward and downward. */
const limits = (n: number): number[] => [127 * n, 128 * n, -128 * n, -129 * n];

function addresses16(n: number): Address[] {
  const [highest, above, lowest, below] = limits(n);
  return [
    at("bx"),
    at("bp"),
    at("bx", highest, "si"),
    at("bp", above, "di"),
    at("si", lowest),
    at("di", below),
    at("bx", n + 1, "di"),
    { ...at("bp", 0, "si"), segment: "es" },
    at(undefined, 0x1234),
  ];
}

function addresses32(n: number): Address[] {
  const [highest, above, lowest, below] = limits(n);
  return [
    at("ebx"),
    at("ebp"),
    at("esp", highest),
    at("esi", above, "edi", 2),
    at("eax", lowest, "ebp", 8),
    { ...at("edx", below), segment: "fs" },
    at(undefined, n + 1, "ecx", 4),
    at(undefined, 0x12345678),
  ];
}

function addresses64(n: number): Address[] {
  const [highest, above, lowest, below] = limits(n);
  return [
    at("rbx"),
    at("r13"),
    at("rsp", highest),
    at("r12", above, "rdi", 2),
    at("rbp", lowest, "r12", 8),
    { ...at("rdx", below), segment: "fs" },
    at("r9", n + 1, "r10"),
    at(undefined, n, "rcx", 4),
    at(undefined, 0x12345678),
    at("rip", 0x1234),
  ];
}

/** Each shape of address of one size, with displacements on both sides of the limits of a disp8 scaled by `n`. */
export function addressesOfSize(size: number, bits: Bits, n: number): Address[] {
  const all = size === 16 ? addresses16(n) : size === 32 ? addresses32(n) : addresses64(n);
  return size === bits ? all : all.filter(({ base, index }) => base ?? index);
}

/** The mode's own shapes, and one that takes an address-size prefix. */
export function addresses(bits: Bits, n: number): Address[] {
  const other = bits === 16 ? at("esi", n, "edi", 2) : bits === 32 ? at("bx", n, "si") : at("r8d", n, "eax", 2);
  return [...addressesOfSize(bits, bits, n), other];
}

/** Addresses that take APX's fourth bit in the base, then in the index. */
export const extendedAddresses = (n: number): Address[] => [at("r21", 0, "r9", 2), at("rbx", n, "r28", 4)];

/** `vector` is `xmm`, `ymm` or `zmm`, and `count` the number of those that the encoding reaches. */
export function vectorAddresses(bits: Bits, n: number, vector: string, count: number): Address[] {
  const [highest, above, lowest, below] = limits(n);
  const [plain, frame, stack, high] = bits === 64 ? ["rbx", "r13", "rsp", "r12"] : ["ebx", "ebp", "esp", "edi"];
  // Number 4 means no index among the general registers, but not here.
  const index = (bank: number): string => `${vector}${(4 + 8 * bank) % count}`;
  return [
    at(plain, 0, index(0)),
    at(frame, 0, index(1), 2),
    at(stack, highest, index(2), 4),
    at(high, above, index(3), 8),
    at(plain, lowest, index(0), 2),
    { ...at(plain, below, index(1)), segment: "fs" },
    at("eax", n + 1, index(0)),
    at(undefined, n, index(3), 4),
  ];
}

/** Addresses for a `moffs`. */
export function offsets(bits: Bits): Address[] {
  const displacement = { 16: 0x1234n, 32: 0x12345678n, 64: 0x123456789abcdef0n }[bits];
  const plain = { displacement, wide: bits === 64 };
  return [plain, { ...plain, segment: "fs" }];
}

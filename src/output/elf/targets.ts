import { I386, type RelocationTable, X32, X86_64 } from "./relocation-types.js";

/** All that differs among the kinds of ELF. */
export interface Target {
  readonly name: string;
  /** The size of an address, and of the headers' wide fields. */
  readonly wordSize: 4 | 8;
  readonly machine: Machine;
  /** Whether relocations are RELA, which hold their addends. REL keeps each addend in the field that it patches. */
  readonly explicitAddends: boolean;
  readonly relocations: RelocationTable;
}

export const enum Machine {
  I386 = 3,
  X86_64 = 62,
}

export const TARGETS: Readonly<Record<"elf64" | "elf32" | "elfx32", Target>> = {
  elf64: { name: "elf64", wordSize: 8, machine: Machine.X86_64, explicitAddends: true, relocations: X86_64 },
  elfx32: { name: "elfx32", wordSize: 4, machine: Machine.X86_64, explicitAddends: true, relocations: X32 },
  elf32: { name: "elf32", wordSize: 4, machine: Machine.I386, explicitAddends: false, relocations: I386 },
};

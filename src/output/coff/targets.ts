import type { Modifier } from "../../object/model.js";

/** The numbers of a machine's relocation types, for the fields that have one. */
export interface RelocationTypes {
  /** By the width of the field in bytes. */
  readonly absolute: Readonly<Record<number, number | undefined>>;
  /** For a 32-bit distance. */
  readonly relative: number;
  /** For the special relocations, which are all absolute. */
  readonly special: { readonly [name in Modifier]?: { readonly width: number; readonly type: number } };
}

/** All that differs among the kinds of COFF. */
export interface Target {
  readonly name: "win64" | "win32" | "coff";
  readonly machine: Machine;
  /** False for DJGPP's COFF, which has other addends, short section names and no access rights. */
  readonly isWindows: boolean;
  readonly relocations: RelocationTypes;
}

export const enum Machine {
  I386 = 0x14c,
  Amd64 = 0x8664,
}

/** The `IMAGE_REL_AMD64_…` numbers. */
const AMD64: RelocationTypes = {
  absolute: { 8: 0x01, 4: 0x02 },
  relative: 0x04,
  special: {
    imagebase: { width: 4, type: 0x03 },
    secidx: { width: 2, type: 0x0a },
    secrel32: { width: 4, type: 0x0b },
  },
};

/** The `IMAGE_REL_I386_…` numbers. */
const I386: RelocationTypes = {
  absolute: { 4: 0x06 },
  relative: 0x14,
  special: {
    imagebase: { width: 4, type: 0x07 },
    secidx: { width: 2, type: 0x0a },
    secrel32: { width: 4, type: 0x0b },
  },
};

export const TARGETS: Readonly<Record<Target["name"], Target>> = {
  win64: { name: "win64", machine: Machine.Amd64, isWindows: true, relocations: AMD64 },
  win32: { name: "win32", machine: Machine.I386, isWindows: true, relocations: I386 },
  coff: { name: "coff", machine: Machine.I386, isWindows: false, relocations: { ...I386, special: {} } },
};

import type { Focus } from "../diagnostics/problem.js";
import type { ByteString } from "../primitives/bytes.js";
import { NOWHERE } from "../source/positions.js";
import {
  Binding,
  Home,
  type ObjectSection,
  type ObjectSymbol,
  type Relocation,
  SymbolType,
  Visibility,
} from "./model.js";

/** A section that the assembler adds to those of the source. */
export function makeSection(name: ByteString, bytes: Uint8Array, fields: Partial<ObjectSection> = {}): ObjectSection {
  return {
    name,
    flags: 0,
    isZeroFilled: false,
    align: 1,
    group: undefined,
    native: undefined,
    size: bytes.length,
    bytes,
    relocations: [],
    at: NOWHERE,
    ...fields,
  };
}

/** The `native` of a file or a section as an instance of a format's class, which is made if it is not there yet. */
export function ownNative<T extends object>(holder: { native: object | undefined }, Native: new () => T): T {
  if (!(holder.native instanceof Native)) holder.native = new Native();
  return holder.native as T;
}

/** A local symbol at a section's start or, with no section, an undefined global one. */
export function makeSymbol(name: ByteString, section: ObjectSection | undefined, type = SymbolType.None): ObjectSymbol {
  return {
    name,
    home: section === undefined ? Home.Undefined : Home.Section,
    section,
    value: 0,
    size: 0,
    binding: section === undefined ? Binding.Global : Binding.Local,
    type,
    visibility: Visibility.Default,
    at: NOWHERE,
  };
}

/** The target, quoted, for a message. */
export const targetName = ({ target }: Relocation): ByteString =>
  target === undefined ? "a plain number" : `\`${target.name || "$"}\``;

export const hexadecimal = (value: number | bigint): string => `0x${BigInt.asUintN(64, BigInt(value)).toString(16)}`;

/** Underlines the target's name. On a line that also defines that label, it is the second mention. */
export function focusOnTarget({ target, at }: Relocation): Focus[] {
  return target?.name ? [{ text: target.name, skip: target.home === Home.Section && target.at === at ? 1 : 0 }] : [];
}

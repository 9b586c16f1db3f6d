import type { Focus } from "../diagnostics/problem.js";
import type { ByteString } from "../primitives/bytes.js";
import { NOWHERE } from "../source/positions.js";
import {
  Binding,
  Home,
  type ObjectSection,
  type ObjectSymbol,
  type Relocation,
  SectionType,
  SymbolType,
  Visibility,
} from "./model.js";

/** A section that the assembler adds to those of the source. */
export function makeSection(name: ByteString, bytes: Uint8Array, fields: Partial<ObjectSection> = {}): ObjectSection {
  return {
    name,
    type: SectionType.Progbits,
    flags: 0,
    align: 1,
    entrySize: 0,
    group: undefined,
    placement: undefined,
    size: bytes.length,
    bytes,
    relocations: [],
    at: NOWHERE,
    ...fields,
  };
}

/** A local symbol at a section's start or, with no section, an undefined global one. */
export function makeSymbol(name: ByteString, section: ObjectSection | undefined): ObjectSymbol {
  return {
    name,
    home: section === undefined ? Home.Undefined : Home.Section,
    section,
    value: 0,
    size: 0,
    binding: section === undefined ? Binding.Global : Binding.Local,
    type: SymbolType.None,
    visibility: Visibility.Default,
    at: NOWHERE,
  };
}

/** The target, quoted, for a message. */
export const targetName = ({ target }: Relocation): ByteString =>
  target === undefined ? "a plain number" : `\`${target.name || "$"}\``;

export const hexadecimal = (value: number | bigint): string => `0x${BigInt.asUintN(64, BigInt(value)).toString(16)}`;

/** Passes over the label itself, on a line that refers to its own. */
export function focusOnTarget({ target, at }: Relocation): Focus[] {
  return target?.name ? [{ text: target.name, skip: target.home === Home.Section && target.at === at ? 1 : 0 }] : [];
}

import type { Reporter } from "../../diagnostics/reporter.js";
import { debugSections } from "../../dwarf/source-debug.js";
import { type ObjectFile, type ObjectSection, SectionFlag } from "../../object/model.js";
import type { WriterContext } from "../../object/writer-context.js";
import { roundUp } from "../../primitives/integer.js";
import { MachOFileAttributes, MachOFlag, MachOSectionAttributes } from "./attributes.js";
import { type SectionName, splitSectionName } from "./section-names.js";

/** A section as the object's one segment command describes it. */
export interface SectionHeader {
  readonly section: ObjectSection;
  readonly name: SectionName;
  /** A set of `MachOFlag` bits, without those that tell of relocations. */
  readonly flags: number;
  /** The number by which symbols and relocations name the section, counted from 1. */
  readonly number: number;
  /** The sections of an object lie one after another, from address 0. */
  readonly address: number;
}

export type SectionHeaders = ReadonlyMap<ObjectSection, SectionHeader>;

/** A symbol has one byte for the number of its section. */
const MOST_SECTIONS = 255;
const LARGEST_ALIGNMENT = 2 ** 31;

/** The name under which the unit holds the table that `.cfi_*` directives make. */
export const UNWIND_TABLE = ".eh_frame";

const UNWIND_TABLE_FLAGS =
  MachOFlag.Coalesced | MachOFlag.NoTableOfContents | MachOFlag.StripStaticSymbols | MachOFlag.LiveSupport;

/** Whether the assembler made this section of debug information. Such a section still has its name from ELF. */
export const isGeneratedDebugSection = ({ name }: ObjectSection): boolean => /^\.debug_\w+$/.test(name);

/** Adds the debug sections, and gives each section its name, flags, number and address. */
export function layOutSections(object: ObjectFile, context: WriterContext): SectionHeaders {
  const { reporter } = context;
  const hasOwnDebugInfo = object.sections.some(({ name }) => name.startsWith("__DWARF,__debug_"));
  const debug = hasOwnDebugInfo ? [] : debugSections(object, context, 8, true);
  const all = [...object.sections, ...debug];
  const kept = sectionsKeptBySymbols(object, reporter);
  const headers = new Map<ObjectSection, SectionHeader>();
  let end = 0;
  // The file holds only the start of a segment, so the sections without contents come last.
  for (const section of all.sort((a, b) => Number(a.isZeroFilled) - Number(b.isZeroFilled))) {
    const address = roundUp(end, section.align);
    const flags = flagsOf(section) | (kept.has(section) ? MachOFlag.NoDeadStrip : 0);
    const header = { section, name: nameOf(section, object), flags, number: headers.size + 1, address };
    headers.set(section, header);
    end = address + section.size;
    checkLimits(header, reporter);
  }
  return headers;
}

function nameOf(section: ObjectSection, object: ObjectFile): SectionName {
  const { name, native, relocations } = section;
  if (name === UNWIND_TABLE) return ["__TEXT", "__eh_frame"];
  if (isGeneratedDebugSection(section)) return ["__DWARF", `__${name.slice(1)}`];
  // As in NASM, constants that the loader need not patch go into the read-only segment.
  const movesToText =
    name === ".rodata" &&
    relocations.length === 0 &&
    (section.flags & SectionFlag.Writable) === 0 &&
    !(native instanceof MachOSectionAttributes && native.namesSegment) &&
    !object.sections.some((other) => other.name === "__TEXT,__const");
  return movesToText ? ["__TEXT", "__const"] : splitSectionName(name);
}

function flagsOf(section: ObjectSection): number {
  if (section.name === UNWIND_TABLE) return UNWIND_TABLE_FLAGS;
  if (isGeneratedDebugSection(section)) return MachOFlag.Debug;
  const { flags, isMixed } =
    section.native instanceof MachOSectionAttributes ? section.native : new MachOSectionAttributes();
  if (section.isZeroFilled) return flags | MachOFlag.ZeroFill;
  if ((section.flags & SectionFlag.Executable) === 0) return flags;
  return flags | MachOFlag.SomeInstructions | (isMixed ? 0 : MachOFlag.PureInstructions);
}

/** Returns the sections that hold the symbols which `no_dead_strip` names. */
function sectionsKeptBySymbols({ native }: ObjectFile, reporter: Reporter): Set<ObjectSection> {
  const sections = new Set<ObjectSection>();
  for (const [{ name, section }, at] of native instanceof MachOFileAttributes ? native.keptSymbols : []) {
    if (section !== undefined) sections.add(section);
    else {
      const message = `\`no_dead_strip\` takes labels of this file, and \`${name}\` is none`;
      reporter.report("bad-argument", at, message, { focus: [{ text: name }] });
    }
  }
  return sections;
}

function checkLimits({ section, number, address }: SectionHeader, reporter: Reporter): void {
  const refuse = (what: string, help?: string): void =>
    reporter.report("too-large-for-format", section.at, `${what} is more than macho64 can describe`, { help });
  if (number === MOST_SECTIONS + 1) {
    refuse(`a ${number}th section`, "to let the linker drop unused functions, use `subsections_via_symbols`");
  }
  if (section.align > LARGEST_ALIGNMENT) refuse(`the alignment of \`${section.name}\`, ${section.align} bytes,`);
  else if (!Number.isSafeInteger(address + section.size)) refuse(`the address at which \`${section.name}\` ends`);
}

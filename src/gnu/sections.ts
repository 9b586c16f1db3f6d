import type { Word } from "../../grammar/gnu/words.js";
import { Problem } from "../diagnostics/problem.js";
import { Binding, SectionFlag, type SectionGroup } from "../object/model.js";
import {
  ElfFlag,
  ElfType,
  elfFlagsOf,
  elfTypeOf,
  entrySizeOf,
  isMerged,
  setElfAttributes,
} from "../output/elf/attributes.js";
import type { ByteString } from "../primitives/bytes.js";
import type { Position } from "../source/positions.js";
import type { Section } from "../unit/section.js";
import type { Sym } from "../unit/symbol.js";
import type { Unit } from "../unit/unit.js";
import { nopFiller } from "./nops.js";
import type { Scope } from "./scope.js";

const [Alloc, Write, Exec, Tls, Large] = [ElfFlag.Alloc, ElfFlag.Write, ElfFlag.Exec, ElfFlag.Tls, ElfFlag.Large];

/**
 * A section group, in which section names are looked up apart from all others. C++ has thousands, of one or two
 * sections each.
 */
export interface Group extends SectionGroup {
  readonly keys: string[];
  readonly members: Section[];
}

/** The attributes that follow the name on a `.section` line, in ELF's numbers. */
export interface Attributes {
  flags?: number;
  type?: number;
  entrySize?: number;
  /** With the flag `o`: a symbol in the section that this one goes with, or that section's name. */
  linkedTo?: Word;
  group?: Group;
  /** Tells sections of one name apart. */
  unique?: number;
}

/** The type and flags that a standard name such as `.text` implies. `.text.anything` implies the same. */
function impliedBy(name: ByteString): readonly [type: number, flags: number] | undefined {
  const end = name.indexOf(".", 1);
  // biome-ignore format: a table
  switch (end < 0 ? name : name.slice(0, end)) {
    case ".text": return [ElfType.Progbits, Alloc | Exec];
    case ".init": case ".fini": case ".plt": return end < 0 ? [ElfType.Progbits, Alloc | Exec] : undefined;
    case ".data": case ".data1": case ".persistent": return [ElfType.Progbits, Alloc | Write];
    case ".rodata": case ".rodata1": return [ElfType.Progbits, Alloc];
    case ".bss": case ".noinit": return [ElfType.Nobits, Alloc | Write];
    case ".tdata": return [ElfType.Progbits, Alloc | Write | Tls];
    case ".tbss": return [ElfType.Nobits, Alloc | Write | Tls];
    case ".ldata": return [ElfType.Progbits, Alloc | Write | Large];
    case ".lrodata": return [ElfType.Progbits, Alloc | Large];
    case ".lbss": return [ElfType.Nobits, Alloc | Write | Large];
    case ".init_array": return [ElfType.InitArray, Alloc | Write];
    case ".fini_array": return [ElfType.FiniArray, Alloc | Write];
    case ".preinit_array": return [ElfType.PreinitArray, Alloc | Write];
    default: return name.startsWith(".note") && name !== ".note.GNU-stack" ? [ElfType.Note, 0] : undefined;
  }
}

const isArrayType = (type: number): boolean => type >= ElfType.InitArray && type <= ElfType.PreinitArray;

interface LocalBlock {
  readonly symbol: Sym;
  readonly size: number;
  readonly alignment: number;
  readonly at: Position;
}

/** Finds sections by name and group, and keeps the stack of `.pushsection`. */
export class Sections {
  readonly text: Section;
  private previous: Section | undefined = undefined;
  private readonly stack: (readonly [Section, Section | undefined])[] = [];
  /** The sections that are in no group. */
  private readonly byKey = new Map<string, Section>();
  private readonly groups = new Map<Sym, Group>();
  private readonly links = new Map<Section, Word>();
  private readonly localBlocks: LocalBlock[] = [];

  constructor(
    private readonly unit: Unit,
    private readonly scope: Scope,
  ) {
    [this.text] = [".text", ".data", ".bss"].map((name) => this.find(name));
  }

  group(signature: Sym, comdat: boolean): Group {
    let group = this.groups.get(signature);
    if (group === undefined) {
      group = { signature, comdat, keys: [], members: [] };
      this.groups.set(signature, group);
    }
    return group;
  }

  named(name: ByteString): Section | undefined {
    return this.byKey.get(name);
  }

  /** The section, which is made if this is its first mention. */
  find(name: ByteString, attributes: Attributes = {}): Section {
    const { group, unique, linkedTo } = attributes;
    let key = unique === undefined && linkedTo === undefined ? name : `${name}\0${unique}\0${linkedTo?.text}`;
    let section = this.lookUp(key, group);
    // What the linker must retain shares no section with what it may drop.
    if (section !== undefined && attributes.flags && (elfFlagsOf(section) ^ attributes.flags) & ElfFlag.Retain) {
      key += "\0R";
      section = this.lookUp(key, group);
    }
    if (section === undefined) {
      section = this.create(name, attributes);
      if (group === undefined) this.byKey.set(key, section);
      if (linkedTo !== undefined) this.links.set(section, linkedTo);
      group?.keys.push(key);
      group?.members.push(section);
    } else if (attributes.flags) {
      this.checkUnchanged(section, attributes);
    }
    return section;
  }

  private lookUp(key: string, group: Group | undefined): Section | undefined {
    if (group === undefined) return this.byKey.get(key);
    const index = group.keys.indexOf(key);
    return index < 0 ? undefined : group.members[index];
  }

  private create(name: ByteString, { flags = 0, type, entrySize = 0, group }: Attributes): Section {
    const section = this.unit.addSection(name, `${this.unit.sections.length}`);
    const implied = impliedBy(name);
    const impliedType = implied?.[0] ?? ElfType.Progbits;
    const impliedFlags = implied?.[1] ?? 0;
    // Old compilers call the arrays `@progbits`.
    const chosenType = isArrayType(impliedType) ? impliedType : (type ?? impliedType);
    const departs = (flags & ~impliedFlags & (Alloc | Write | Exec | Tls)) !== 0;
    const chosenSize = isArrayType(chosenType) ? this.unit.format.pointerSize : entrySize;
    setElfAttributes(section, chosenType, departs ? flags : flags | impliedFlags, chosenSize);
    section.group = group;
    return section;
  }

  private checkUnchanged(section: Section, { flags = 0, type, entrySize }: Attributes): void {
    const [oldType, oldFlags, oldSize] = [elfTypeOf(section), elfFlagsOf(section), entrySizeOf(section)];
    const sameType = type === undefined || type === oldType || isArrayType(oldType);
    const implied = flags === oldFlags ? 0 : (impliedBy(section.name)?.[1] ?? 0);
    const sameFlags = (flags | implied) === (oldFlags | implied);
    if (sameType && sameFlags && (entrySize ?? oldSize) === oldSize) return;
    this.unit.reporter.report(
      "gnu-section-changed",
      this.unit.at,
      `\`${section.name}\` keeps the attributes that it first had`,
      {
        notes: section.at > 0 ? [{ message: "it is first named here", at: section.at }] : undefined,
        help: "give these contents a section of another name",
      },
    );
  }

  /** Remembers the current section for `.previous`. It must be called before any change of section. */
  leave(): void {
    this.previous = this.unit.section;
  }

  enter(section: Section): void {
    this.leave();
    this.unit.section = section;
  }

  push(): void {
    this.stack.push([this.unit.section, this.previous]);
  }

  pop(): void {
    const saved = this.stack.pop();
    if (saved === undefined) throw new Problem("gnu-unmatched", "`.popsection` has no `.pushsection` before it");
    [this.unit.section, this.previous] = saved;
  }

  swap(): void {
    if (this.previous === undefined) throw new Problem("gnu-unmatched", "`.previous` has no section to go back to");
    this.enter(this.previous);
  }

  /** Reserves a block for `.lcomm`. GNU as puts these blocks after all else in their section. */
  reserveLocal(symbol: Sym, size: number, alignment: number): void {
    symbol.size = size;
    this.localBlocks.push({ symbol, size, alignment, at: this.unit.at });
  }

  /** At the end of the source, places the `.lcomm` blocks and completes the sections. */
  finish(): void {
    const { unit } = this;
    for (const { symbol, size, alignment, at } of this.localBlocks) {
      unit.at = at;
      unit.section = this.find(symbol.isLarge ? ".lbss" : ".bss");
      unit.section.align = Math.max(unit.section.align, alignment);
      unit.data.align(alignment, undefined);
      unit.symbols.defineLabel(symbol);
      unit.data.reserve(size, 1);
    }
    for (const section of unit.sections) if (isMerged(section)) this.padToWholeEntries(section);
    if (unit.settings.executableStack) this.find(".note.GNU-stack").flags |= SectionFlag.Executable;
    unit.afterLayout.push(() => this.linkSections());
    // A name that is only a group's signature must not become an undefined symbol.
    for (const signature of this.groups.keys()) {
      if (!signature.isDefined && !signature.used && signature.binding === Binding.Local)
        signature.inSymbolTable = false;
    }
  }

  /** Linkers merge a section by entries, and may refuse one whose last entry is cut short. */
  private padToWholeEntries(section: Section): void {
    const { unit } = this;
    // As in GNU as, the boundary is the largest power of two that divides the entry size.
    const boundary = (entrySizeOf(section) & -entrySizeOf(section)) >>> 0;
    if (boundary <= 1) return;
    unit.at = section.at;
    unit.section = section;
    unit.data.align(
      boundary,
      section.flags & SectionFlag.Executable ? nopFiller(unit.code.encoder.bits, unit.format) : undefined,
    );
  }

  /** Only after layout does every symbol know its section. */
  private linkSections(): void {
    const { sections, reporter } = this.unit;
    for (const [section, word] of this.links) {
      const { text } = word;
      section.linkedTo =
        this.scope.existing(word)?.section ?? this.named(text) ?? sections.find(({ name }) => name === text);
      if (section.linkedTo !== undefined) continue;
      const message = `\`${section.name}\` goes with \`${text}\`, which is in no section of this file`;
      reporter.report("gnu-bad-argument", section.at, message, { focus: [{ text }] });
    }
  }
}

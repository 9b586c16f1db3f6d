import { codeViewSections } from "../../codeview/sections.js";
import type { Reporter } from "../../diagnostics/reporter.js";
import { type ObjectFile, type ObjectSection, SectionFlag } from "../../object/model.js";
import { makeSection } from "../../object/parts.js";
import type { WriterContext } from "../../object/writer-context.js";
import { type ByteString, fromByteString } from "../../primitives/bytes.js";
import {
  ASSOCIATIVE,
  alignmentOf,
  CoffFileAttributes,
  comdatOf,
  kindOf,
  LINKER_OPTIONS_SECTION,
  MAX_ALIGN,
  NO_DUPLICATES,
  reportLargeAlignment,
  type SectionKind,
} from "./attributes.js";
import { NAME_SIZE } from "./string-table.js";
import { Machine, type Target } from "./targets.js";

/** The `IMAGE_SCN_…` bits. */
export const enum Characteristic {
  Code = 0x20,
  InitializedData = 0x40,
  UninitializedData = 0x80,
  LinkerInfo = 0x200,
  LinkerRemoves = 0x800,
  Comdat = 0x1000,
  ManyRelocations = 0x100_0000,
  Discardable = 0x200_0000,
  Execute = 0x2000_0000,
  Read = 0x4000_0000,
  Write = 0x8000_0000,
}

const ALIGN_SHIFT = 20;

const CONTENTS: Readonly<Record<SectionKind, number>> = {
  code: Characteristic.Code,
  data: Characteristic.InitializedData,
  rdata: Characteristic.InitializedData,
  bss: Characteristic.UninitializedData,
  info: Characteristic.LinkerInfo | Characteristic.LinkerRemoves,
};

/** A section of the object, with what its header and its symbol say of it. */
export class CoffSection {
  /** The `IMAGE_COMDAT_SELECT_…` number, or 0 if it is no COMDAT section. */
  selection = 0;
  /** For an associative section, the one that it goes with. */
  associate: CoffSection | undefined = undefined;
  /** The relocation entries, as the file has them. */
  relocations: Uint8Array = new Uint8Array(0);

  constructor(
    readonly source: ObjectSection,
    readonly name: ByteString,
    /** Sections count from 1. */
    readonly number: number,
    public characteristics: number,
  ) {}
}

/** The sections that the file has: those of the source, and those that its directives and the settings ask for. */
export class SectionTable {
  readonly all: CoffSection[] = [];
  /** The table of safe exception handlers. It is filled in once the symbols have their indexes. */
  readonly handlers: ObjectSection | undefined = undefined;
  private readonly bySource = new Map<ObjectSection | undefined, CoffSection>();

  constructor(
    object: ObjectFile,
    private readonly target: Target,
    private readonly context: WriterContext,
  ) {
    const { exports, exceptionHandlers } = fileAttributesOf(object);
    const options = fromByteString(exports.map((text) => `-export:${text} `).join(""));
    const own = options.length === 0 ? undefined : object.sections.find(takesLinkerOptions);
    for (const section of object.sections) {
      this.bySource.set(section, this.add(section === own ? withMoreOptions(section, options) : section));
    }
    if (options.length > 0 && own === undefined) this.add(makeSection(LINKER_OPTIONS_SECTION, options));
    if (exceptionHandlers.length > 0) {
      this.handlers = makeSection(".sxdata", new Uint8Array(4 * exceptionHandlers.length));
      this.add(this.handlers).characteristics = Characteristic.LinkerInfo;
    }
    if (context.settings.debug && target.isWindows) {
      const isDroppable = (section: ObjectSection): boolean => comdatOf(section) !== undefined;
      for (const section of codeViewSections(object, context, target.machine === Machine.Amd64, isDroppable))
        this.add(section);
    }
    this.linkComdats(context.reporter);
  }

  of(section: ObjectSection | undefined): CoffSection {
    return this.bySource.get(section) as CoffSection;
  }

  /** Whether the linker may keep `user`, and yet drop `section` for another object's copy of it. */
  mayReplace(section: ObjectSection, user: ObjectSection): boolean {
    const leader = leaderOf(this.of(section));
    if (leader.selection === 0 || leader.selection === NO_DUPLICATES) return false;
    return leader !== leaderOf(this.of(user));
  }

  private add(source: ObjectSection): CoffSection {
    // A source's `align` line is checked where it stands, but the builder chooses its format only at the end.
    if (source.align > MAX_ALIGN) reportLargeAlignment(this.context.reporter, source.at, source.align);
    const characteristics = characteristicsOf(source, this.target);
    const section = new CoffSection(source, this.nameOf(source), this.all.length + 1, characteristics);
    this.all.push(section);
    this.bySource.set(source, section);
    return section;
  }

  private nameOf({ name, at }: ObjectSection): ByteString {
    if (this.target.isWindows || name.length <= NAME_SIZE) return name;
    const short = name.slice(0, NAME_SIZE);
    const message = `DJGPP's COFF has ${NAME_SIZE} characters for a section's name, so this one becomes \`${short}\``;
    this.context.reporter.report("section-name-cut", at, message, { focus: [{ text: name }] });
    return short;
  }

  private linkComdats(reporter: Reporter): void {
    const bySymbol = new Map<string, CoffSection>();
    for (const section of this.all) {
      const comdat = comdatOf(section.source);
      section.selection = comdat?.selection ?? 0;
      if (comdat === undefined || comdat.selection === ASSOCIATIVE || bySymbol.has(comdat.symbol)) continue;
      bySymbol.set(comdat.symbol, section);
    }
    for (const section of this.all) {
      const { name, at, linkedTo } = section.source;
      const comdat = comdatOf(section.source);
      if (comdat?.selection === ASSOCIATIVE) {
        section.associate = bySymbol.get(comdat.symbol);
        if (section.associate === undefined) {
          const message = `\`${name}\` goes with \`${comdat.symbol}\`, but no COMDAT section has that symbol`;
          reporter.report("missing-comdat", at, message, { focus: [{ text: comdat.symbol }] });
        }
      } else if (linkedTo !== undefined && this.of(linkedTo).selection !== 0) {
        // The linker drops no other sections than COMDAT ones, so only a link to one of those needs recording.
        section.selection = ASSOCIATIVE;
        section.associate = this.of(linkedTo);
      }
      if (section.selection !== 0) section.characteristics |= Characteristic.Comdat;
    }
  }
}

/** The section with which this one is kept or dropped. */
const leaderOf = (section: CoffSection): CoffSection => section.associate ?? section;

export const fileAttributesOf = ({ native }: ObjectFile): CoffFileAttributes =>
  native instanceof CoffFileAttributes ? native : new CoffFileAttributes();

const takesLinkerOptions = (section: ObjectSection): boolean =>
  section.name === LINKER_OPTIONS_SECTION && !section.isZeroFilled && comdatOf(section) === undefined;

const SPACE = 0x20;

/** A space is added if the source's own options end without one, so that the last does not run into the next. */
function withMoreOptions(section: ObjectSection, more: Uint8Array): ObjectSection {
  const { name, flags, align, native, relocations, size, at } = section;
  const start = section.bytes[size - 1] > SPACE ? size + 1 : size;
  const bytes = new Uint8Array(start + more.length).fill(SPACE, size);
  bytes.set(section.bytes);
  bytes.set(more, start);
  return makeSection(name, bytes, { flags, align, native, relocations, at });
}

function characteristicsOf(section: ObjectSection, target: Target): number {
  const { flags } = section;
  const kind = kindOf(section);
  const align = alignmentOf(section, target);
  const common = CONTENTS[kind] | (align === undefined ? 0 : (Math.log2(align) + 1) << ALIGN_SHIFT);
  if (!target.isWindows || kind === "info") return common;
  return (
    common |
    Characteristic.Read |
    (flags & SectionFlag.Writable ? Characteristic.Write : 0) |
    (flags & SectionFlag.Executable ? Characteristic.Execute : 0) |
    (flags & SectionFlag.Loaded ? 0 : Characteristic.Discardable)
  );
}

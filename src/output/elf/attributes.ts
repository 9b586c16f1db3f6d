import { type SectionAttributes, SectionFlag } from "../../object/model.js";

/** The `SHT_…` numbers that have a name in either dialect. A source may also give any other number. */
export const enum ElfType {
  Progbits = 1,
  Note = 7,
  Nobits = 8,
  InitArray = 14,
  FiniArray = 15,
  PreinitArray = 16,
}

/** The `SHF_…` bits. */
export const enum ElfFlag {
  Write = 0x1,
  Alloc = 0x2,
  Exec = 0x4,
  Merge = 0x10,
  Strings = 0x20,
  LinkOrder = 0x80,
  Tls = 0x400,
  Retain = 0x20_0000,
  Large = 0x1000_0000,
  Exclude = 0x8000_0000,
}

export const GNU_OS_ABI = 3;

/** An object's `native`: what the file header says of the operating system. */
export class ElfFileAttributes {
  constructor(readonly osAbi: number) {}
}

/** A section's `native`: the parts of its header that the object model has no words for. */
class ElfSectionAttributes {
  constructor(
    readonly type: number,
    readonly flags: number,
    readonly entrySize: number,
  ) {}
}

const PLAIN = new ElfSectionAttributes(ElfType.Progbits, 0, 0);
const MODELLED_FLAGS = ElfFlag.Alloc | ElfFlag.Write | ElfFlag.Exec | ElfFlag.Tls;

const nativeOf = ({ native }: Readonly<SectionAttributes>): ElfSectionAttributes =>
  native instanceof ElfSectionAttributes ? native : PLAIN;

/** Describes a section by the fields of its ELF header. */
export function setElfAttributes(section: SectionAttributes, type: number, flags: number, entrySize: number): void {
  section.isZeroFilled = type === ElfType.Nobits;
  section.flags =
    (flags & ElfFlag.Alloc ? SectionFlag.Loaded : 0) |
    (flags & ElfFlag.Write ? SectionFlag.Writable : 0) |
    (flags & ElfFlag.Exec ? SectionFlag.Executable : 0) |
    (flags & ElfFlag.Tls ? SectionFlag.ThreadLocal : 0);
  const ownType = section.isZeroFilled ? ElfType.Progbits : type;
  const ownFlags = flags & ~MODELLED_FLAGS;
  const isPlain = ownType === ElfType.Progbits && ownFlags === 0 && entrySize === 0;
  section.native = isPlain ? undefined : new ElfSectionAttributes(ownType, ownFlags, entrySize);
}

export function elfTypeOf(section: Readonly<SectionAttributes>): number {
  return section.isZeroFilled ? ElfType.Nobits : nativeOf(section).type;
}

export function elfFlagsOf(section: Readonly<SectionAttributes>): number {
  const { flags } = section;
  const modelled =
    (flags & SectionFlag.Loaded ? ElfFlag.Alloc : 0) |
    (flags & SectionFlag.Writable ? ElfFlag.Write : 0) |
    (flags & SectionFlag.Executable ? ElfFlag.Exec : 0) |
    (flags & SectionFlag.ThreadLocal ? ElfFlag.Tls : 0);
  return (modelled | nativeOf(section).flags) >>> 0;
}

export const entrySizeOf = (section: Readonly<SectionAttributes>): number => nativeOf(section).entrySize;

/** Whether the linker may merge the section's equal entries. */
export const isMerged = (section: Readonly<SectionAttributes>): boolean =>
  (nativeOf(section).flags & ElfFlag.Merge) !== 0;

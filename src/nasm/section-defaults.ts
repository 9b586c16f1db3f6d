import { SectionFlag, SectionType } from "../object/model.js";
import type { ByteString } from "../primitives/bytes.js";
import { type Format, pointerSize } from "../settings/settings.js";
import type { Section } from "../unit/section.js";

const POINTER = 0;

type Defaults = readonly [type: SectionType, flags: number, align: number];

const KNOWN: ReadonlyMap<ByteString, Defaults> = new Map([
  [".text", [SectionType.Progbits, SectionFlag.Alloc | SectionFlag.Exec, 16]],
  [".rodata", [SectionType.Progbits, SectionFlag.Alloc, 4]],
  [".lrodata", [SectionType.Progbits, SectionFlag.Alloc, 4]],
  [".data", [SectionType.Progbits, SectionFlag.Alloc | SectionFlag.Write, 4]],
  [".ldata", [SectionType.Progbits, SectionFlag.Alloc | SectionFlag.Write, 4]],
  [".bss", [SectionType.Nobits, SectionFlag.Alloc | SectionFlag.Write, 4]],
  [".lbss", [SectionType.Nobits, SectionFlag.Alloc | SectionFlag.Write, 4]],
  [".tdata", [SectionType.Progbits, SectionFlag.Alloc | SectionFlag.Write | SectionFlag.Tls, 4]],
  [".tbss", [SectionType.Nobits, SectionFlag.Alloc | SectionFlag.Write | SectionFlag.Tls, 4]],
  [".comment", [SectionType.Progbits, 0, 1]],
  [".preinit_array", [SectionType.PreinitArray, SectionFlag.Alloc, POINTER]],
  [".init_array", [SectionType.InitArray, SectionFlag.Alloc, POINTER]],
  [".fini_array", [SectionType.FiniArray, SectionFlag.Alloc, POINTER]],
  [".note", [SectionType.Note, 0, 4]],
]);

/** Gives a new section the attributes that NASM gives to its name. */
export function applyDefaults(section: Section, format: Format): Section {
  if (format === "bin") {
    section.placement = {};
    if (section.name === ".bss") section.type = SectionType.Nobits;
    return section;
  }
  const [type, flags, align] = KNOWN.get(section.name) ?? [SectionType.Progbits, SectionFlag.Alloc, 1];
  section.type = type;
  section.flags = flags;
  section.align = align === POINTER ? pointerSize(format) : align;
  return section;
}

import type { OpenSection, SectionIdentity, SectionLine, SectionRules } from "../../object/directives.js";
import { SectionFlag } from "../../object/model.js";
import { ownNative } from "../../object/parts.js";
import type { ByteString } from "../../primitives/bytes.js";
import { MachOFlag, MachOSectionAttributes } from "./attributes.js";
import { splitSectionName } from "./section-names.js";

type Contents = "data" | "code" | "mixed" | "bss";

const CONTENTS: ReadonlyMap<string, Contents> = new Map([
  ["data", "data"],
  ["code", "code"],
  ["text", "code"],
  ["mixed", "mixed"],
  ["bss", "bss"],
  ["zerofill", "bss"],
]);

const FLAGS: ReadonlyMap<string, MachOFlag> = new Map([
  ["no_dead_strip", MachOFlag.NoDeadStrip],
  ["live_support", MachOFlag.LiveSupport],
  ["strip_static_syms", MachOFlag.StripStaticSymbols],
  ["debug", MachOFlag.Debug],
]);

/** Reads `section` lines as NASM does for Mach-O. */
export const MACHO_SECTION_RULES: SectionRules = {
  startsWithText: true,
  codeAttribute: "code",

  /** `.data` and `__DATA,__data` are one section, which messages call by the name that the source used first. */
  identify: (name: ByteString): SectionIdentity => ({ name, key: splitSectionName(name).join() }),

  applyDefaults(section: OpenSection): void {
    const [segment, name] = splitSectionName(section.name);
    const isWritable = segment !== "__TEXT" && section.name !== ".rodata";
    section.flags = isWritable ? SectionFlag.Loaded | SectionFlag.Writable : SectionFlag.Loaded;
    setContents(section, name === "__text" ? "code" : name === "__bss" ? "bss" : "data");
  },

  applyLine(section: OpenSection, line: SectionLine): void {
    const native = ownNative(section, MachOSectionAttributes);
    native.namesSegment ||= line.writtenName.includes(",");
    let contents = contentsOf(section);
    for (const attribute of line.attributes) {
      const { word, hasValue } = attribute;
      if (word === "align") {
        const value = attribute.valueAfter("=");
        if (value.number() !== 0) section.align = Math.max(section.align, value.alignment());
      } else if (hasValue || !(CONTENTS.has(word) || FLAGS.has(word))) {
        line.reportUnknown(attribute, "a Mach-O", [...CONTENTS.keys(), ...FLAGS.keys(), "align"]);
      } else {
        contents = CONTENTS.get(word) ?? contents;
        native.flags |= FLAGS.get(word) ?? 0;
      }
    }
    if (line.isFirst) setContents(section, contents);
    else if (contents !== contentsOf(section)) line.reportRedeclared();
  },
};

function contentsOf(section: OpenSection): Contents {
  if (section.isZeroFilled) return "bss";
  if ((section.flags & SectionFlag.Executable) === 0) return "data";
  return ownNative(section, MachOSectionAttributes).isMixed ? "mixed" : "code";
}

function setContents(section: OpenSection, contents: Contents): void {
  const isExecutable = contents === "code" || contents === "mixed";
  section.flags = isExecutable ? section.flags | SectionFlag.Executable : section.flags & ~SectionFlag.Executable;
  section.isZeroFilled = contents === "bss";
  ownNative(section, MachOSectionAttributes).isMixed = contents === "mixed";
}
